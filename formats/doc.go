// Package formats reads waveforms and station files, which it recognises by
// their content. Its subpackages each read or write one format.
//
// Any input may be gzipped, or be several files, concatenated or as the parts of a
// MIME multipart body. Errors are written for whoever sent the input: they name the
// file, the record or line, and the cause. Those that come from a Limits match
// ErrTooLarge, and an error from the caller's own reader or callback is wrapped.
package formats
