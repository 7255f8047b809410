package cli

import (
	"crypto/rand"
	"errors"
	"io"
	"mime/multipart"
	"os"
	"path/filepath"
	"sync"

	"github.com/schollz/progressbar/v3"
)

const (
	binaryType = "application/octet-stream"
	jsonType   = "application/json"
)

// fileBody is a request body that streams files: one as it is, several as multipart.
// It holds one file open at a time, and a buffer's worth of it in memory.
type fileBody struct {
	*io.PipeReader
	files    []input
	boundary string // "" for one file
	bar      *progress
	start    func()
}

// body returns the content type and body that send files, with a bar for their progress.
func (c *call) body(files ...input) (contentType string, _ io.ReadCloser) {
	var total int64
	for _, f := range files {
		total += f.bytes
	}
	b := &fileBody{files: files, bar: c.startProgress("Sending "+count(len(files), "file"), total, progressbar.OptionShowBytes(true))}
	if contentType = binaryType; len(files) > 1 {
		b.boundary = rand.Text()
		contentType = "multipart/form-data; boundary=" + b.boundary
	}
	first, _ := b.again() // which cannot fail
	return contentType, first
}

// again returns the body from its start. Nothing runs until it is read.
func (b *fileBody) again() (io.ReadCloser, error) {
	r, w := io.Pipe()
	next := &fileBody{PipeReader: r, files: b.files, boundary: b.boundary, bar: b.bar}
	next.start = sync.OnceFunc(func() { go func() { w.CloseWithError(next.write(w)) }() })
	return next, nil
}

func (b *fileBody) Read(p []byte) (int, error) {
	b.start()
	return b.PipeReader.Read(p)
}

// length returns the body's size, by which the service can refuse it before it is sent.
func (b *fileBody) length() int64 {
	var m meter
	_ = b.frame(&m, func(f input, _ io.Writer) error { m.bytes += f.bytes; return nil }) // a meter takes everything
	return m.bytes
}

func (b *fileBody) write(w io.Writer) error {
	return b.frame(io.MultiWriter(w, &meter{bar: b.bar}), input.copyTo)
}

// frame writes what surrounds the files, and leaves each file to content.
func (b *fileBody) frame(w io.Writer, content func(input, io.Writer) error) error {
	if b.boundary == "" {
		return content(b.files[0], w)
	}
	parts := multipart.NewWriter(w)
	if err := parts.SetBoundary(b.boundary); err != nil {
		return err
	}
	for _, f := range b.files {
		part, err := parts.CreateFormFile("file", clean(filepath.Base(f.name)))
		if err == nil {
			err = content(f, part)
		}
		if err != nil {
			return err
		}
	}
	return parts.Close()
}

// copyTo copies as much as the file held when it was found, since a recorder may be adding to it.
func (in input) copyTo(w io.Writer) error {
	f, err := os.Open(in.path)
	if err == nil {
		defer f.Close()
		_, err = io.CopyN(w, f, in.bytes)
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("it became shorter while it was being sent")
	}
	if err != nil {
		return in.fail(err)
	}
	return nil
}

// meter advances a bar by the bytes written to it.
type meter struct {
	bar   *progress
	bytes int64
}

func (m *meter) Write(p []byte) (int, error) {
	m.bytes += int64(len(p))
	m.bar.set(m.bytes)
	return len(p), nil
}
