package stationxml

import (
	"encoding/xml"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/matchfield/matchfield/formats/internal/input"
)

// maxTokenBytes bounds a tag or a run of text, which encoding/xml holds whole.
const maxTokenBytes = 1 << 20

// tokens walks a document's elements within limits.
type tokens struct {
	decoder         *xml.Decoder
	source          io.Reader
	tokenBytes      int
	depth, maxDepth int
	namespace       string // the root's
}

// newTokens ignores the declared encoding, which is often wrong. Only codes and
// numbers are read, and those are ASCII in everything but UTF-16 and UTF-32.
func newTokens(r io.Reader, maxDepth int) *tokens {
	in := input.From(r)
	from := input.WideEncoding(in.Peek(4))
	if from == nil {
		from = unicode.UTF8BOM
	}
	t := &tokens{source: from.NewDecoder().Reader(in), maxDepth: maxDepth}
	t.decoder = xml.NewDecoder(t)
	t.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return t
}

// Read feeds the decoder.
func (t *tokens) Read(p []byte) (int, error) {
	if t.tokenBytes > maxTokenBytes {
		return 0, input.TooLarge("a tag or text is longer than the limit of %d bytes", maxTokenBytes)
	}
	n, err := t.source.Read(p)
	t.tokenBytes += n
	return n, err
}

func (t *tokens) line() int {
	line, _ := t.decoder.InputPos()
	return line
}

// walk reads to the end of the current element. It gives text its character data, and
// child each element in it, to read to its end. Extensions in other namespaces are skipped.
func (t *tokens) walk(child func(xml.StartElement) error, text func([]byte)) error {
	for {
		t.tokenBytes = 0
		token, err := t.decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			err = t.enter(token, child)
		case xml.EndElement:
			t.depth--
			return nil
		case xml.CharData:
			if text != nil {
				text(token)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (t *tokens) enter(e xml.StartElement, child func(xml.StartElement) error) error {
	if t.depth == 0 {
		t.namespace = e.Name.Space
	}
	if t.depth++; t.depth > t.maxDepth {
		return input.TooLarge("elements are nested deeper than the limit of %d", t.maxDepth)
	}
	if child == nil || e.Name.Space != t.namespace {
		return t.skip()
	}
	return child(e)
}

func (t *tokens) children(child func(xml.StartElement) error) error { return t.walk(child, nil) }

func (t *tokens) skip() error { return t.walk(nil, nil) }

// within is children for those of one name.
func (t *tokens) within(name string, child func(xml.StartElement) error) error {
	return t.children(func(e xml.StartElement) error {
		if e.Name.Local != name {
			return t.skip()
		}
		return child(e)
	})
}

func (t *tokens) text() (string, error) {
	var text strings.Builder
	err := t.walk(nil, func(b []byte) {
		if text.Len() < maxTokenBytes {
			text.Write(b)
		}
	})
	return strings.TrimSpace(text.String()), err
}
