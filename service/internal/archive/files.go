package archive

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/matchfield/matchfield/internal/fault"
)

const (
	// maxExpansion is how many times its size an archive may expand to, beyond Limits.SpareBytes.
	maxExpansion = 100
	// jsonExpansion is how many times its size JSON may take in memory once it is parsed.
	jsonExpansion = 32
)

// Limits bounds what reading may spend. An archive may be of any length.
type Limits struct {
	SpareBytes  int64 // that gzip may expand to, beyond maxExpansion times what was read
	Samples     int   // of one waveform
	MemoryBytes int64 // for one file

	// Hold is told how much memory a file will take, before it is spent.
	Hold func(bytes int64) error
}

// files is a tar stream with one file of look-ahead.
type files struct {
	limits  Limits
	in      *expander
	tar     *tar.Reader
	next    *tar.Header // nil at the end
	current string      // the file to blame for an error
}

func openFiles(r io.Reader, limits Limits) (*files, error) {
	in := &expander{packed: counter{r: r}, spare: limits.SpareBytes}
	var err error
	if in.zip, err = gzip.NewReader(&in.packed); errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("it is not gzip; send the .tar.gz file as it was exported, as with curl --upload-file FILE")
	} else if err != nil {
		return nil, err
	}
	f := &files{limits: limits, in: in, tar: tar.NewReader(in)}
	return f, f.advance()
}

// advance moves on to the next file.
func (f *files) advance() (err error) {
	for {
		switch f.next, err = f.tar.Next(); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		case f.next.Typeflag == tar.TypeReg:
			return nil
		case f.next.Typeflag != tar.TypeDir:
			return fmt.Errorf("%.200q is not a plain file", f.next.Name)
		}
	}
}

// damaged says that the stream is at fault, unless err is a fault already.
func damaged(err error) error {
	if _, isFault := errors.AsType[*fault.Error](err); isFault {
		return err
	}
	return fault.Malformed.New("invalid_archive", "the archive is damaged or cut off (%v); copy or export it again", err)
}

// read returns the next file, which must have this name. It will take so many times its size in memory.
func (f *files) read(name string, expansion float64) ([]byte, error) {
	switch f.current = name; {
	case f.next == nil:
		return nil, errors.New("it is missing, so the archive is cut off; export it again")
	case f.next.Name != name:
		return nil, fmt.Errorf("it is missing, or out of order: %.200q stands in its place", f.next.Name)
	}
	if err := f.hold(expansion * float64(f.next.Size)); err != nil {
		return nil, err
	}
	data, err := io.ReadAll(f.tar) // grows with what is there, whatever the header claims
	if err != nil {
		return nil, damaged(err)
	}
	return data, f.advance()
}

func (f *files) hold(bytes float64) error {
	if bytes > float64(f.limits.MemoryBytes) {
		return fault.TooLarge.New("too_large", "reading it would take about %.0f MiB, and the limit is %d MiB", bytes/(1<<20), f.limits.MemoryBytes>>20)
	}
	return f.limits.Hold(int64(bytes))
}

// readDocument reads the next file, which must have this name and no field that T lacks.
func readDocument[T any](f *files, name string) (document T, err error) {
	text, err := f.read(name, jsonExpansion)
	if err != nil {
		return document, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&document); err != nil {
		return document, fmt.Errorf("its JSON cannot be read: %w", err)
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return document, errors.New("it goes on after its JSON value")
	}
	return document, nil
}

// close reads to the end of the stream, where gzip checks its checksum.
func (f *files) close() error {
	if f.next != nil {
		return fmt.Errorf("it must be the last file, but %.200q follows", f.next.Name)
	}
	if _, err := io.Copy(io.Discard, f.in); err != nil {
		return damaged(err)
	}
	return nil
}

type counter struct {
	r     io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

// expander decompresses, and stops at what only a bomb expands to.
type expander struct {
	zip             *gzip.Reader
	packed          counter
	expanded, spare int64
}

func (e *expander) Read(p []byte) (int, error) {
	n, err := e.zip.Read(p)
	if e.expanded += int64(n); e.expanded-e.spare > maxExpansion*e.packed.bytes {
		return 0, fault.TooLarge.New("too_large", "the archive expands to more than %d bytes plus %d times its size", e.spare, maxExpansion)
	}
	return n, err
}
