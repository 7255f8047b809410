// Package redact keeps database passwords out of logs and messages.
//
// It does not parse a connection string, since one that is malformed is the
// likeliest to be quoted in an error. In doubt it hides too much.
package redact

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const mask = "xxxxx"

// In each pattern the first group is a password.
var (
	// Up to the last @, as the password may hold an unescaped one.
	inUserinfo = regexp.MustCompile(`(?s)^(?:[^:/@=]*://)?[^:=]*:(.*)@`)
	inQuery    = regexp.MustCompile(`(?i)[?&](?:ssl)?password=([^&]*)`)
	inKeywords = regexp.MustCompile(`(?is)(?:^|[\s';])(?:ssl)?password\s*=\s*('(?:\\.|[^'\\])*'?|(?:\\.|\S)*)`)
)

// spans returns the byte ranges of the passwords in dsn, in order of their starts.
func spans(dsn string) [][2]int {
	var found [][2]int
	for _, re := range []*regexp.Regexp{inUserinfo, inQuery, inKeywords} {
		for _, m := range re.FindAllStringSubmatchIndex(dsn, -1) {
			// With no password in the userinfo, the first colon is the scheme's.
			isScheme := re == inUserinfo && strings.HasPrefix(dsn[m[2]:], "//") && !strings.Contains(dsn[:m[2]], "://")
			if m[3] > m[2] && !isScheme {
				found = append(found, [2]int{m[2], m[3]})
			}
		}
	}
	slices.SortFunc(found, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	return found
}

// Error returns err with the passwords of dsn masked wherever they stand in its
// text. The result matches err for errors.Is and errors.As.
func Error(err error, dsn string) error {
	if err == nil {
		return nil
	}
	text := err.Error()
	for _, s := range spellings(dsn) {
		text = maskWord(text, s)
	}
	return &redacted{text, err}
}

// spellings returns the forms in which a message may show the passwords of dsn,
// longest first. They include the pieces that a parser makes of one that is not escaped.
func spellings(dsn string) []string {
	var all []string
	for _, s := range spans(dsn) {
		raw := dsn[s[0]:s[1]]
		forms := []string{raw, strings.NewReplacer(`\\`, `\`, `\'`, `'`).Replace(strings.Trim(raw, "'"))}
		if decoded, err := url.PathUnescape(raw); err == nil {
			forms = append(forms, decoded)
		}
		for _, form := range forms {
			quoted := strconv.Quote(form)
			all = append(all, form, quoted[1:len(quoted)-1])
			all = append(all, strings.FieldsFunc(form, func(r rune) bool { return strings.ContainsRune(`@/?#:&=,' `, r) })...)
		}
	}
	slices.SortFunc(all, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	return slices.DeleteFunc(all, func(s string) bool { return s == "" })
}

// maskWord masks secret except within a longer word, where it is there by chance:
// masking the password "a" must leave "database" readable.
func maskWord(text, secret string) string {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(text, secret)
		b.WriteString(before)
		if !found {
			return b.String()
		}
		if sofar := b.String(); len(secret) < 8 && (isLetter(sofar, len(sofar)-1) || isLetter(after, 0)) {
			b.WriteString(secret)
		} else {
			b.WriteString(mask)
		}
		text = after
	}
}

func isLetter(s string, i int) bool {
	return i >= 0 && i < len(s) && s[i]|0x20 >= 'a' && s[i]|0x20 <= 'z'
}

type redacted struct {
	text  string
	cause error
}

func (e *redacted) Error() string { return e.text }
func (e *redacted) Unwrap() error { return e.cause }
