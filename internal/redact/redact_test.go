package redact_test

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/matchfield/matchfield/internal/redact"
)

func TestQuotedConnectionStringsAreMasked(t *testing.T) {
	for dsn, want := range map[string]string{
		"postgres://u:pw@h:5432/db?sslmode=disable":       "postgres://u:xxxxx@h:5432/db?sslmode=disable",
		"postgres://u:p@s/s?#@h/db":                       "postgres://u:xxxxx@h/db",
		"u:pw@h/db":                                       "u:xxxxx@h/db",
		"postgres://h/db?password=pw&sslpassword=k&x=1":   "postgres://h/db?password=xxxxx&sslpassword=xxxxx&x=1",
		"postgres://u:pw@h/db?password=a@b":               "postgres://u:xxxxx@xxxxx",
		"postgres://me@corp:pw@h/db":                      "postgres://me@corp:xxxxx@h/db",
		"host=h password=pw user=u":                       "host=h password=xxxxx user=u",
		`password = 'a \' b' host=h`:                      "password = xxxxx host=h",
		`host=h password=a\ b user=u`:                     "host=h password=xxxxx user=u",
		"host=h password='never closed":                   "host=h password=xxxxx",
		"postgres://u@h:5432/db":                          "postgres://u@h:5432/db",
		"postgres:///db?host=/run/postgresql&passfile=/p": "postgres:///db?host=/run/postgresql&passfile=/p",
		"": "",
	} {
		if got := redact.Error(errors.New(dsn), dsn).Error(); got != want {
			t.Errorf("%q became %q, want %q", dsn, got, want)
		}
	}
}

// Each string is malformed, so that parsers quote it or pieces of it. Nothing connects.
func TestErrorsOfParsers(t *testing.T) {
	for _, dsn := range []string{
		"postgres://u:SECRET@localhost:port/db",
		"postgres://u:SECRET/SECRET2@localhost/db?sslmode=wrong",
		"postgres://u:SECRET#SECRET2@localhost/db?sslmode=wrong",
		"postgres://u:SECRET@SECRET2@localhost/db?sslmode=wrong",
		`postgres://u:SECRET"%zz@localhost/db`,
		"postgres://localhost/db?password=SECRET%20SECRET2&sslmode=wrong",
		"postgres//u:SECRET@localhost/db",
		"host=localhost password = 'SECRET SECRET2' port=x",
		"host=localhost password='SECRET",
	} {
		_, fromPgx := pgconn.ParseConfig(dsn)
		if fromPgx == nil {
			t.Fatalf("%s parses", dsn)
		}
		_, fromURL := url.Parse(dsn)
		got := redact.Error(errors.Join(fromPgx, fromURL, fmt.Errorf("open %q", dsn)), dsn)
		if strings.Contains(got.Error(), "SECRET") || !errors.Is(got, fromPgx) {
			t.Errorf("%s: %v", dsn, got)
		}
	}
}

func TestErrorStaysReadable(t *testing.T) {
	const dsn = "postgres://u:a@h/db"
	if got := redact.Error(errors.New("bad database "+dsn), dsn).Error(); got != "bad database postgres://u:xxxxx@h/db" {
		t.Errorf("got %q", got)
	}
	if err := redact.Error(nil, dsn); err != nil {
		t.Errorf("Error(nil) = %v", err)
	}
}
