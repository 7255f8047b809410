package wave

import "strings"

// CanonicalID returns the one spelling of a sensor id by which ids are compared:
// upper case, without padding, and with the location "--" left empty. An FDSN
// source identifier such as FDSN:NO_ARA0__S_H_Z becomes NO.ARA0..SHZ. An id of
// another shape, such as S1, is only trimmed and put in upper case.
func CanonicalID(id string) string {
	if isCanonical(id) {
		return id
	}
	id = strings.ToUpper(trimPadding(id))
	codes, ok := sourceIDCodes(id)
	if !ok {
		codes = strings.Split(id, ".")
	}
	for i, code := range codes {
		codes[i] = trimPadding(code)
	}
	if len(codes) == 4 && codes[2] == "--" {
		codes[2] = ""
	}
	return strings.Join(codes, ".")
}

// isCanonical recognises the usual id, which needs no work and no allocation.
func isCanonical(id string) bool {
	for i := range len(id) {
		if c := id[i]; c != '.' && (c < '0' || c > '9') && (c < 'A' || c > 'Z') {
			return false
		}
	}
	return true
}

func trimPadding(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return r <= ' ' || r == '\u00a0' })
}

// sourceIDCodes splits an FDSN source identifier into network, station, location and channel.
func sourceIDCodes(id string) ([]string, bool) {
	scheme, rest, _ := strings.Cut(id, ":")
	if scheme != "FDSN" && scheme != "XFDSN" || strings.Contains(rest, ".") {
		return nil, false
	}
	codes := strings.SplitN(rest, "_", 4)
	if len(codes) != 4 {
		return nil, false
	}
	// Band, source and subsource run together only where each is one character.
	if c := codes[3]; len(c) == 5 && c[1] == '_' && c[3] == '_' {
		codes[3] = c[0:1] + c[2:3] + c[4:5]
	} else if c == "__" {
		codes[3] = ""
	}
	return codes, true
}

// Match reports whether id fits pattern, in which * stands for any run of
// characters, dots included, and ? for any one. Both are made canonical first.
func Match(pattern, id string) bool {
	p, s := []rune(CanonicalID(pattern)), []rune(CanonicalID(id))
	i, j := 0, 0
	star, resume := -1, 0 // the latest *, and where in s its run ends so far
	for j < len(s) {
		switch {
		case i < len(p) && p[i] == '*':
			star, resume = i, j
			i++
		case i < len(p) && (p[i] == '?' || p[i] == s[j]):
			i++
			j++
		case star >= 0:
			resume++
			i, j = star+1, resume
		default:
			return false
		}
	}
	for i < len(p) && p[i] == '*' {
		i++
	}
	return i == len(p)
}
