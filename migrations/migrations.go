// Package migrations holds the database schema as golang-migrate files.
// A released file is never edited: a change is a new file.
package migrations

import "embed"

// FS holds the migration files.
//
//go:embed *.sql
var FS embed.FS
