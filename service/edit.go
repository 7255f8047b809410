package service

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// refreshTimeout bounds the wait for an instance's own write to reach its catalog.
const refreshTimeout = 30 * time.Second

// edit is a transaction that keeps the history and the catalogs in step with what it writes.
type edit struct {
	store.Queries
	service *Service
	actor   string
	touched []store.Notice
}

// edit runs work in one transaction. When it returns nil, this instance already answers from the result.
func (s *Service) edit(ctx context.Context, work func(*edit) error) error {
	e := &edit{service: s, actor: actor(ctx)}
	err := s.store.Write(ctx, func(q store.Queries) error {
		e.Queries = q
		if err := work(e); err != nil {
			return err
		}
		for _, n := range e.touched {
			if err := q.Notify(ctx, n); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil || len(e.touched) == 0 {
		return err
	}
	// The write stands whatever happens now, and its notice or a resynchronisation makes up for a failure.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), refreshTimeout)
	defer cancel()
	for _, n := range e.touched {
		if err := s.apply(ctx, n); err != nil {
			s.log.Warn("a write has not reached the templates in memory yet", "array", n.Array, "error", err)
		}
	}
	return nil
}

// touch marks a template as changed or, if that is empty, anything of the array.
func (e *edit) touch(array, template string) {
	for i, n := range e.touched {
		if n.Array == array {
			if n.Template != template {
				e.touched[i].Template = "" // so that the changes appear together
			}
			return
		}
	}
	e.touched = append(e.touched, store.Notice{Kind: store.BankNotice, Array: array, Template: template})
}

// record adds a change to the history.
func (e *edit) record(ctx context.Context, action, kind, array, name, detail string) error {
	return e.Record(ctx, registry.Change{Actor: e.actor, Action: action, Kind: kind, Array: array, Name: name, Detail: detail})
}

func actor(ctx context.Context) string {
	p, _ := access.From(ctx)
	return p.Name
}

func putAction(created bool) string {
	if created {
		return "created"
	}
	return "replaced"
}

// History lists changes, newest first.
func (s *Service) History(ctx context.Context, f registry.ChangeFilter, p registry.Paging) (registry.Page[registry.Change], error) {
	return s.store.History(ctx, f, p)
}

// inUse is the conflict of a change to something that others rest on.
func inUse(kind, name string, users []string, remedy string) error {
	return fault.Conflict.New(kind+"_in_use", "%s %q is in use by %s: %s", kind, name, abridge(users), remedy)
}

// abridge lists the first few items and counts the rest.
func abridge(items []string) string {
	const most = 10
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:most], ", ") + " and " + strconv.Itoa(len(items)-most) + " more"
}

// Precondition keeps a write from replacing what its sender has not seen. The zero value allows any write.
type Precondition struct {
	Exists    bool    // the thing must exist
	Revisions []int64 // and, unless this is nil, be at one of these
	Absent    bool    // it must not exist
}

// check tests a thing's revision, which is zero if it does not exist.
func (p Precondition) check(kind, name string, revision int64) error {
	switch {
	case p.Absent && revision != 0:
		return fault.Stale.New("precondition_failed", "%s %q exists already; choose another name", kind, name)
	case p.Exists && revision == 0:
		return fault.Stale.New("precondition_failed", "%s %q does not exist, or has been deleted since it was read", kind, name)
	case p.Revisions != nil && !slices.Contains(p.Revisions, revision):
		return fault.Stale.New("precondition_failed", "%s %q has changed since it was read; read it again and redo the change", kind, name)
	}
	return nil
}

// within runs a read that concerns an array, and reports the array's absence in place of an empty answer.
func within[T any](ctx context.Context, s *Service, array string, read func(store.Queries) (T, error)) (result T, err error) {
	err = s.store.Read(ctx, func(q store.Queries) error {
		if _, err := q.Array(ctx, array, store.NoLock); err != nil {
			return err
		}
		result, err = read(q)
		return err
	})
	return result, err
}
