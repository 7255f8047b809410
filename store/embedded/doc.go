// Package embedded runs a real PostgreSQL server in a data folder, for as long
// as the calling process lives.
//
// The server listens on a private Unix socket and never on TCP. It uses
// installed binaries where there are any, and otherwise downloads a release
// whose checksum is pinned. Under root it runs as an unprivileged account.
// Signals from the terminal do not reach it; it is started again if it dies,
// and shut down cleanly if the caller does. No data is ever deleted or
// initialised over.
//
// It needs a Unix system. Elsewhere [Start] returns an error that wraps
// [errors.ErrUnsupported].
package embedded
