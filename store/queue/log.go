package queue

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

const repeatAfter = 30 * time.Second

// quietHandler passes on River's warnings and errors, each message at most once
// in repeatAfter: while the database is away, River reports every failed poll.
type quietHandler struct {
	slog.Handler
	last *sync.Map // message to the time.Time it was last passed on
}

func newQuietHandler(h slog.Handler) quietHandler { return quietHandler{h, new(sync.Map)} }

func (h quietHandler) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func (h quietHandler) Handle(ctx context.Context, r slog.Record) error {
	last, _ := h.last.Load(r.Message)
	if at, ok := last.(time.Time); ok && r.Time.Sub(at) < repeatAfter {
		return nil
	}
	h.last.Store(r.Message, r.Time)
	return h.Handler.Handle(ctx, r)
}

func (h quietHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return quietHandler{h.Handler.WithAttrs(attrs), h.last}
}

func (h quietHandler) WithGroup(name string) slog.Handler {
	return quietHandler{h.Handler.WithGroup(name), h.last}
}
