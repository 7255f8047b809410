// Package table reads tables of sensors and of picks as spreadsheets and station
// services write them, and writes CSV that is safe to open in a spreadsheet.
//
// A table may be in UTF-8, UTF-16 or a legacy code page, and be separated by commas,
// semicolons, tabs, bars or spaces. Its header, which may stand under a title, names
// the columns in any order and case. Empty rows and lines that start with # are skipped.
package table
