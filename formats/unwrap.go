package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"regexp"
	"strings"

	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/sac"
)

const (
	// headBytes is enough to tell any format.
	headBytes = sac.HeaderBytes

	// maxWrappers allows a gzip file in a multipart body that is itself gzipped, and one more.
	maxWrappers = 4
)

var (
	gzipMagic = []byte{0x1f, 0x8b, 0x08}

	// firstBoundary matches a line of two dashes and a boundary, followed by a part's header.
	firstBoundary = regexp.MustCompile(`^(?:\r?\n)*--([!-~](?:[ -~]{0,198}[!-~])?)[ \t]*\r?\n(?:\r?\n|(?i:content-))`)
)

// unwrapper opens gzip and multipart wrappers, and calls visit for each file within.
type unwrapper struct {
	limits Limits
	visit  func(in *input.Cursor, name string) error // name is empty outside multipart

	expanded int64
	parts    int
}

func (u *unwrapper) open(in *input.Cursor, name, contentType string, depth int) error {
	head := in.Peek(headBytes)
	if mseed.Detect(head) || sac.Detect(head) {
		return u.visit(in, name)
	}
	zipped, boundary := bytes.HasPrefix(head, gzipMagic), findBoundary(head, contentType)
	switch {
	case !zipped && boundary == "":
		return u.visit(in, name)
	case depth == maxWrappers:
		return input.TooLarge("gzip and multipart are nested deeper than the limit of %d; send the files themselves", maxWrappers)
	case zipped:
		return u.open(input.From(u.gunzip(in)), name, contentType, depth+1)
	default:
		return u.openParts(in, boundary, depth+1)
	}
}

// findBoundary returns the multipart boundary that the content shows, or else
// the one that its type gives, or "" if it is not multipart.
func findBoundary(head []byte, contentType string) string {
	if bytes.HasPrefix(bytes.TrimLeft(head, "\r\n"), []byte("--")) {
		if m := firstBoundary.FindSubmatch(head); m != nil {
			return string(m[1])
		}
	}
	if contentType == "" || contentType[0]|0x20 != 'm' {
		return ""
	}
	_, params, err := mime.ParseMediaType(contentType)
	if err != nil {
		return ""
	}
	return params["boundary"]
}

func (u *unwrapper) openParts(in *input.Cursor, boundary string, depth int) error {
	// The multipart reader takes an end within a part's header for the proper one. So it
	// is shown no end but an unexpected one, after a newline to finish the last boundary.
	newline := "\r\n"
	if bytes.Contains(in.Peek(headBytes), []byte(boundary+"\n")) {
		newline = "\n"
	}
	parts := multipart.NewReader(io.MultiReader(in, strings.NewReader(newline), unexpectedEnd{}), boundary)
	for number := 1; ; number++ {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF means that the body is cut off
			return in.ErrOr(nil)
		}
		if err != nil {
			return in.ErrOr(fmt.Errorf("the multipart body is cut off or malformed at part %d (boundary %s): %w", number, input.Quote(boundary), err))
		}
		if u.parts++; u.parts > u.limits.Traces {
			return input.TooLarge("there are more files than the limit of %d; send fewer at a time", u.limits.Traces)
		}
		name := partName(part, number)
		err = u.open(input.From(part), name, part.Header.Get("Content-Type"), depth)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return in.ErrOr(fmt.Errorf("%s: cut off: %w", name, err))
		} else if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
}

type unexpectedEnd struct{}

func (unexpectedEnd) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

func partName(part *multipart.Part, number int) string {
	switch {
	case part.FileName() != "":
		return "file " + input.Quote(part.FileName())
	case part.FormName() != "":
		return "form field " + input.Quote(part.FormName())
	default:
		return fmt.Sprintf("part %d", number)
	}
}

func (u *unwrapper) gunzip(in *input.Cursor) io.Reader {
	return meter{r: &gzipReader{in: in}, used: &u.expanded, limit: u.limits.Bytes, what: "the gzip data expand to"}
}

// gzipReader decompresses, with errors that say that gzip is at fault.
type gzipReader struct {
	in *input.Cursor
	z  *gzip.Reader
}

func (g *gzipReader) Read(p []byte) (n int, err error) {
	if g.z == nil {
		g.z, err = gzip.NewReader(g.in)
	}
	if err == nil {
		n, err = g.z.Read(p)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = g.in.ErrOr(fmt.Errorf("the gzip data are damaged or incomplete (%w); fetch the file again", err))
	}
	return n, err
}

// Gunzip returns what body expands to, or body itself if it is not gzip. It
// measures first, so it spends no memory on a body that is over limits.Bytes.
func Gunzip(body []byte, limits Limits) ([]byte, error) {
	if !bytes.HasPrefix(body, gzipMagic) {
		return body, nil
	}
	u := unwrapper{limits: limits.withDefaults()}
	size, err := io.Copy(io.Discard, u.gunzip(input.FromBytes(body)))
	if err == nil {
		err = limits.reserve(int(size))
	}
	if err != nil {
		return nil, err
	}
	expanded := make([]byte, size)
	_, err = io.ReadFull(&gzipReader{in: input.FromBytes(body)}, expanded)
	return expanded, err
}

// describe says what the start of a file that cannot be read looks like.
func describe(head []byte) string {
	for _, known := range []struct {
		at          int
		magic, what string
	}{
		{0, "PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"},
		{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
		{0, "BZh", "bzip2 data; unpack them, or use gzip"},
		{0, "\xfd7zXZ", "xz data; unpack them, or use gzip"},
		{0, "\x28\xb5\x2f\xfd", "zstd data; unpack them, or use gzip"},
		{257, "ustar", "a tar archive; send its files as multipart, or concatenated"},
		{0, "@", "a file's name; with curl, use --data-binary @FILE"},
		{0, "<", "XML or HTML"},
	} {
		if len(head) > known.at && bytes.HasPrefix(head[known.at:], []byte(known.magic)) {
			return "it looks like " + known.what
		}
	}
	if bytes.Count(head, []byte("-12345")) > 3 {
		return "it looks like alphanumeric SAC; write it as binary"
	}
	return "it starts with " + input.Quote(string(head[:min(len(head), 24)]))
}
