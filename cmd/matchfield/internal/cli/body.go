package cli

import (
	"cmp"
	"crypto/rand"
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

func (b *fileBody) write(w io.Writer) error {
	meter := &meter{bar: b.bar}
	if b.boundary == "" {
		return b.files[0].copyTo(io.MultiWriter(w, meter))
	}
	parts := multipart.NewWriter(w)
	if err := parts.SetBoundary(b.boundary); err != nil {
		return err
	}
	for _, f := range b.files {
		part, err := parts.CreateFormFile("file", clean(filepath.Base(f.name)))
		if err == nil {
			err = f.copyTo(io.MultiWriter(part, meter))
		}
		if err != nil {
			return err
		}
	}
	return parts.Close()
}

func (in input) copyTo(w io.Writer) error {
	f, err := os.Open(in.path)
	if err == nil {
		_, err = io.Copy(w, f)
		err = cmp.Or(err, f.Close())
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
