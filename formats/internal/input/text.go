package input

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// HasUTF16Mark reports whether b starts with a UTF-16 byte-order mark.
func HasUTF16Mark(b []byte) bool {
	return bytes.HasPrefix(b, []byte{0xff, 0xfe}) || bytes.HasPrefix(b, []byte{0xfe, 0xff})
}

// WideEncoding returns the UTF-16 or UTF-32 encoding of text that starts with head,
// or nil if it has neither. Without a mark, the zeros of two ASCII characters tell.
func WideEncoding(head []byte) encoding.Encoding {
	switch {
	case len(head) < 4:
		return nil
	case string(head[:4]) == "\xff\xfe\x00\x00" || string(head[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case HasUTF16Mark(head) || head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Text returns data as UTF-8 with no byte-order mark, and with \n ending its lines.
// What is not Unicode is read as Windows-1252, and guessed is then true.
func Text(data []byte) (text string, guessed bool, err error) {
	from := WideEncoding(data)
	if guessed = from == nil && !utf8.Valid(data); guessed {
		from, data = charmap.Windows1252, bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", false, err
		}
	}
	return lineEnds.Replace(strings.TrimRight(string(data), "\x1a\x00")), guessed, nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")
