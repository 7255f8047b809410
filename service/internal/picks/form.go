// Package picks prepares a bulk import: it finds the table among the files of
// a request, turns its rows into labelled onsets, and sums up what became of them.
package picks

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/sac"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/fault"
)

const (
	headBytes     = 4096 // tell a file's format, even through gzip
	maxTableBytes = 32 << 20
	maxFiles      = 100_000

	// A table may take so many times its size in memory, and so much more for each row.
	tableExpansion = 8
	rowBytes       = 512
)

// Limits bounds a request's body.
type Limits struct {
	BodyBytes int64          // after gunzip
	Table     formats.Limits // of which Bytes and Reserve are used
}

// Form is the body of an import. Reading it gives its waveform files as
// multipart, in flat memory; the table is set aside wherever it stands among them.
type Form struct {
	limits Limits
	err    error

	parts   *multipart.Reader // nil once all have been read
	files   int
	out     *multipart.Writer // nil without a waveform file
	framing bytes.Buffer      // of out
	file    *bufio.Reader     // the part being read
	ready   io.Reader         // what to pass on next

	tableName string // empty until it is found
	picks     []table.Pick
	rejected  []table.RowError
}

// OpenForm reads a body up to its first waveform file. Its errors are faults.
func OpenForm(body io.Reader, contentType string, limits Limits) (*Form, error) {
	f := &Form{limits: limits, file: bufio.NewReaderSize(nil, headBytes)}
	f.limits.Table.Bytes = min(limits.Table.Bytes, maxTableBytes)
	in := bufio.NewReaderSize(body, headBytes)
	head, err := peek(in)
	if err != nil {
		return nil, err
	}
	mediaType, params, _ := mime.ParseMediaType(contentType) // any other type is a table's
	if !strings.HasPrefix(mediaType, "multipart/") || params["boundary"] == "" {
		if isWaveform(head) {
			return nil, errNoTable
		}
		return f, f.readTable("the body", in)
	}
	if body = in; isGzip(head) {
		if body, err = gzip.NewReader(in); err != nil {
			return nil, malformed(err)
		}
	}
	// The multipart reader takes an end within a part's header for the proper one, so it is shown none.
	f.parts = multipart.NewReader(io.MultiReader(io.LimitReader(body, limits.BodyBytes), strings.NewReader("\r\n"), cutOff{}), params["boundary"])
	return f, f.advance()
}

var errNoTable = fault.Invalid.New("no_picks", "there is no table of picks; send one with the columns onset and source, alone or as one part of multipart")

type cutOff struct{}

func (cutOff) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

func malformed(err error) error {
	if f, isFault := errors.AsType[*fault.Error](err); isFault {
		return f
	}
	return fault.Malformed.New("invalid_multipart", "the multipart body is cut off or malformed: %v", err)
}

// HasWaveforms reports whether there is anything to read.
func (f *Form) HasWaveforms() bool { return f.out != nil }

// Err returns the fault of the body, if any, that made Read fail.
func (f *Form) Err() error { return f.err }

func (f *Form) Read(p []byte) (n int, err error) {
	for f.err == nil {
		switch n, err = f.ready.Read(p); {
		case err == nil || n > 0 && errors.Is(err, io.EOF):
			return n, nil
		case !errors.Is(err, io.EOF):
			f.err = malformed(err)
		case f.parts == nil:
			return 0, io.EOF
		default:
			f.err = f.advance()
		}
	}
	return 0, f.err
}

// advance makes the next waveform file ready, or else the end of the multipart.
func (f *Form) advance() error {
	for {
		part, err := f.parts.NextPart()
		if err == io.EOF { // a wrapped EOF means that the body is cut off
			if f.parts, f.ready = nil, &f.framing; f.out == nil {
				return nil
			}
			return f.out.Close()
		} else if err != nil {
			return malformed(err)
		}
		if f.files++; f.files > maxFiles {
			return fault.TooLarge.New("too_large", "there are more files than the limit of %d; send them as several uploads", maxFiles)
		}
		f.file.Reset(part)
		switch head, err := peek(f.file); {
		case err != nil:
			return err
		case isWaveform(head):
			return f.passOn(part)
		case len(head) > 0: // a browser sends an empty part where no file was chosen
			if err := f.readTable(f.nameOf(part), f.file); err != nil {
				return err
			}
		}
	}
}

func (f *Form) passOn(part *multipart.Part) error {
	if f.out == nil {
		f.out = multipart.NewWriter(&f.framing)
	}
	name := part.FileName()
	if name == "" {
		name = fmt.Sprintf("part %d", f.files)
	}
	f.ready = io.MultiReader(&f.framing, f.file)
	_, err := f.out.CreateFormFile("waveform", name)
	return err
}

func (f *Form) nameOf(part *multipart.Part) string {
	if name := part.FileName(); name != "" {
		return fmt.Sprintf("file %.200q", name)
	}
	return fmt.Sprintf("part %d", f.files)
}

func (f *Form) readTable(name string, r io.Reader) error {
	limits := f.limits.Table
	data, err := io.ReadAll(io.LimitReader(r, limits.Bytes+1))
	if err != nil {
		return malformed(err)
	}
	if int64(len(data)) > limits.Bytes {
		return fault.TooLarge.New("too_large", "%s is no waveform, and is over a table's limit of %d bytes; import it in parts", name, limits.Bytes)
	}
	if data, err = formats.Gunzip(data, limits); err == nil {
		err = limits.Reserve(int64(tableExpansion*len(data) + rowBytes*max(bytes.Count(data, []byte("\n")), bytes.Count(data, []byte("\r")))))
	}
	if err == nil {
		f.picks, f.rejected, err = table.ReadPicks(data)
	}
	switch _, isFault := errors.AsType[*fault.Error](err); {
	case isFault:
		return err
	case errors.Is(err, formats.ErrTooLarge):
		return fault.TooLarge.New("too_large", "%s: %v", name, err)
	case err != nil:
		return fault.Malformed.New("invalid_picks", "%s is neither a waveform nor a table of picks: %v", name, err)
	case f.tableName != "":
		return fault.Invalid.New("several_tables", "%s and %s are both tables of picks; import one at a time", f.tableName, name)
	}
	f.tableName = name
	return nil
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, malformed(err)
	}
	return head, nil
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1f, 0x8b}) }

// isWaveform tells miniSEED, SAC and JSON, gzipped or not, from all else.
func isWaveform(head []byte) bool {
	if zip, err := gzip.NewReader(bytes.NewReader(head)); err == nil {
		head, _ = io.ReadAll(io.LimitReader(zip, headBytes)) // it ends early, being only the head
	}
	// Before JSON may stand a byte-order mark and space, in UTF-8 or UTF-16.
	first := slices.IndexFunc(head, func(c byte) bool { return c > ' ' && c < 0x80 })
	return first >= 0 && head[first] == '{' || mseed.Detect(head) || sac.Detect(head)
}
