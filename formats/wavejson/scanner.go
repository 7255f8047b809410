package wavejson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/matchfield/matchfield/formats/internal/input"
)

const (
	maxStringBytes = 1 << 20
	maxNumberBytes = 512
)

// scanner reads JSON's tokens and structure.
type scanner struct {
	in              *input.Cursor
	depth, maxDepth int
}

func isSpace(c byte) bool {
	return c == ' ' || c == '\n' || c == '\r' || c == '\t'
}

// peek skips white space and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for b := s.in.Ahead(1); len(b) > 0; b = s.in.Ahead(1) {
		for i, c := range b {
			if !isSpace(c) {
				s.in.Skip(i)
				return c
			}
		}
		s.in.Skip(len(b))
	}
	return 0
}

// accept consumes c if it comes next.
func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.in.Skip(1)
	return true
}

func (s *scanner) unexpected(want string) error {
	found := "the end: it is cut off"
	if b := s.in.Peek(16); len(b) > 0 {
		found = input.Quote(string(b))
	}
	return s.in.ErrOr(fmt.Errorf("expected %s at byte %d, found %s", want, s.in.Offset(), found))
}

// sequence reads the brackets and commas of an object or array, and calls item between them.
func (s *scanner) sequence(opener, closer byte, item func() error) error {
	if !s.accept(opener) {
		return s.unexpected(string(opener))
	}
	if s.depth++; s.depth > s.maxDepth {
		return input.TooLarge("nested deeper than the limit of %d levels at byte %d", s.maxDepth, s.in.Offset())
	}
	for first := true; !s.accept(closer); first = false {
		if !first && !s.accept(',') {
			return s.unexpected(", or " + string(closer))
		}
		if err := item(); err != nil {
			return err
		}
	}
	s.depth--
	return nil
}

// object calls member to read the value of each key.
func (s *scanner) object(member func(key string) error) error {
	return s.sequence('{', '}', func() error {
		key, err := s.text()
		if err != nil {
			return err
		}
		if !s.accept(':') {
			return s.unexpected(":")
		}
		return member(key)
	})
}

func (s *scanner) text() (string, error) {
	if s.peek() != '"' {
		return "", s.unexpected("a string")
	}
	plain := true
	for i := 1; i < maxStringBytes; i++ {
		b := s.in.Ahead(i + 1)
		switch {
		case len(b) <= i:
			s.in.Skip(len(b))
			return "", s.unexpected("a closing quote")
		case b[i] == '"':
			return s.unquote(b[:i+1], plain)
		case b[i] == '\\':
			plain = false
			i++
		case b[i] < ' ' || b[i] >= utf8.RuneSelf:
			plain = false
		}
	}
	return "", input.TooLarge("the string at byte %d is longer than the limit of %d bytes", s.in.Offset(), maxStringBytes)
}

func (s *scanner) unquote(quoted []byte, plain bool) (string, error) {
	if plain {
		s.in.Skip(len(quoted))
		return string(quoted[1 : len(quoted)-1]), nil
	}
	var text string
	if err := json.Unmarshal(quoted, &text); err != nil {
		return "", fmt.Errorf("the string at byte %d: %w", s.in.Offset(), err)
	}
	s.in.Skip(len(quoted))
	return text, nil
}

// literal consumes one of words if it comes next.
func (s *scanner) literal(words ...string) bool {
	for _, word := range words {
		if bytes.Equal(s.in.Peek(len(word)), []byte(word)) {
			s.in.Skip(len(word))
			return true
		}
	}
	return false
}

// number returns the next number, and its text, which the next read may overwrite.
func (s *scanner) number(want string) (float64, []byte, error) {
	s.peek()
	b := s.in.Peek(maxNumberBytes)
	v, n := parseNumber(b)
	if n == 0 || n == maxNumberBytes {
		return 0, nil, s.unexpected(want)
	}
	s.in.Skip(n)
	return v, b[:n], nil
}

// sample reads a number, or a word for its absence. Python writes the words that JSON lacks.
func (s *scanner) sample() (float64, error) {
	s.peek()
	if s.literal("null", "NaN", "Infinity", "-Infinity") {
		return math.NaN(), nil
	}
	v, _, err := s.number("a number or null")
	return v, err
}

// skip passes over any value.
func (s *scanner) skip() error {
	var err error
	switch c := s.peek(); {
	case c == '{':
		err = s.object(func(string) error { return s.skip() })
	case c == '[':
		err = s.sequence('[', ']', s.skip)
	case c == '"':
		_, err = s.text()
	case !s.literal("true", "false"):
		_, err = s.sample()
	}
	return err
}
