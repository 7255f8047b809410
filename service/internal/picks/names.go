package picks

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

const maxLabelBytes = 1000

// unaccented spells the Latin letters that Unicode does not take apart into a letter and a mark.
var unaccented = strings.NewReplacer("æ", "ae", "œ", "oe", "ø", "o", "ß", "ss", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ı", "i", "'", "", "’", "")

// isBlank reports whether a label is one of the ways in which a spreadsheet says that there is none.
func isBlank(label string) bool {
	return slices.Contains([]string{"", "-", "?", "n/a", "#n/a"}, strings.ToLower(label))
}

// plain returns a label without the differences that are surely not meant: case, and spacing by blanks or hyphens.
func plain(label string) string {
	words := strings.FieldsFunc(norm.NFC.String(strings.ToLower(label)), func(r rune) bool { return unicode.IsSpace(r) || r == '-' })
	return strings.Join(words, "-")
}

// sourceName returns the name that a label stands for: "Kirovsk Mine" is kirovsk-mine.
// It refuses another script, since what is left without those letters would not tell sources apart.
func sourceName(label string) (string, error) {
	lower := strings.ToLower(label)
	if registry.CheckName("source", lower) == nil {
		return lower, nil
	}
	if strings.ContainsFunc(label, unicode.IsControl) {
		return "", fault.Invalid.New("invalid_name", "%.100q holds a tab, a line break or another control character; remove it", label)
	}
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, unaccented.Replace(strings.ToLower(norm.NFKD.String(label))))
	words := strings.FieldsFunc(bare, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' && r != '_' })
	for i, word := range words {
		words[i] = strings.Trim(word, "._")
	}
	name := strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), "-")
	if registry.CheckName("source", name) != nil || len(label) > maxLabelBytes {
		return "", fault.Invalid.New("invalid_name", "%.100q cannot be made a source's name; write it in up to 100 Latin letters and digits", label)
	}
	return name, nil
}
