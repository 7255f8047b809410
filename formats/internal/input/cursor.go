// Package input holds what the readers of all formats share: a cursor that
// looks ahead, the error for input over a limit, and checks of times and text.
package input

import "io"

const minBuffer = 32 << 10

// Cursor reads with look-ahead from a stream, or without copying from memory,
// so that one parser serves both.
type Cursor struct {
	unread []byte
	buffer []byte    // backs unread when there is a source
	source io.Reader // nil when reading from memory
	err    error
	offset int64
}

// FromBytes returns a cursor over data.
func FromBytes(data []byte) *Cursor {
	return &Cursor{unread: data, err: io.EOF}
}

// From returns a cursor over r, which is r itself if that is one already.
func From(r io.Reader) *Cursor {
	if c, ok := r.(*Cursor); ok {
		return c
	}
	return &Cursor{source: r}
}

// InMemory reports whether the slices that c returns stay valid. Otherwise the
// next call of Peek, Ahead or Read may overwrite them.
func (c *Cursor) InMemory() bool { return c.source == nil }

// Offset returns the number of bytes consumed.
func (c *Cursor) Offset() int64 { return c.offset }

// Peek returns the next n bytes without consuming them, or fewer if the input ends or fails.
func (c *Cursor) Peek(n int) []byte {
	b := c.Ahead(n)
	return b[:min(n, len(b))]
}

// Ahead is Peek that also returns whatever else is already at hand.
func (c *Cursor) Ahead(n int) []byte {
	if len(c.unread) < n && c.err == nil {
		c.fill(n)
	}
	return c.unread
}

// fill grows the buffer only as bytes arrive, so a header that lies about a length costs nothing.
func (c *Cursor) fill(n int) {
	have := copy(c.buffer, c.unread)
	for have < n && c.err == nil {
		if have == len(c.buffer) {
			grown := make([]byte, max(minBuffer, min(2*have, n)))
			copy(grown, c.buffer)
			c.buffer = grown
		}
		var got int
		got, c.err = c.source.Read(c.buffer[have:])
		have += got
	}
	c.unread = c.buffer[:have]
}

// Skip consumes n bytes that Peek or Ahead returned.
func (c *Cursor) Skip(n int) {
	c.unread = c.unread[n:]
	c.offset += int64(n)
}

// Read implements io.Reader.
func (c *Cursor) Read(p []byte) (int, error) {
	b := c.Ahead(1)
	if len(b) == 0 {
		return 0, c.err
	}
	n := copy(p, b)
	c.Skip(n)
	return n, nil
}

// ErrOr returns the source's error if it has failed, and otherwise err. Input
// that ends early because a connection broke is thus not blamed on its format.
func (c *Cursor) ErrOr(err error) error {
	if c.err != nil && c.err != io.EOF { //nolint:errorlint // only the bare EOF is a proper end
		return c.err
	}
	return err
}
