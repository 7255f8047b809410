package admit

import (
	"context"
	"sync"
)

const (
	smallShare   = 256 // a lease is small up to this fraction of the budget
	reserveShare = 8   // the fraction of the budget that only small leases may use

	// maxLeaseBytes keeps sums from overflowing, whatever length a client claims.
	maxLeaseBytes = 1 << 50
)

// memory accounts for the bytes that leases hold.
type memory struct {
	budget       int64
	mu           sync.Mutex
	small, large int64
}

func (m *memory) held() int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.small + m.large
}

// account returns the total in which a lease of the given size counts.
func (m *memory) account(bytes int64) *int64 {
	if bytes <= m.budget/smallShare {
		return &m.small
	}
	return &m.large
}

// fits reports whether a lease of the given size may join those held.
func (m *memory) fits(bytes int64) bool {
	reserve := m.budget / reserveShare
	if m.account(bytes) == &m.small {
		return m.small+bytes <= max(m.budget-m.large, reserve)
	}
	alone := m.large == 0 && m.small <= reserve
	return alone || m.large+bytes <= m.budget-max(m.small, reserve)
}

// Lease is the memory of one request. It is safe for concurrent use.
type Lease struct {
	c      *Controller
	bytes  int64
	closed bool
}

// Lease returns a lease that holds nothing yet.
func (c *Controller) Lease() *Lease { return &Lease{c: c} }

// Grow adds to the lease, or fails at once with fault.Busy. A negative size, such
// as an unknown Content-Length, adds nothing.
//
// The only large lease may grow past the budget, so that a request within the
// service's own limits always gets through in the end. The total is thus at most
// the budget, or that one request and an eighth of the budget.
//
// A refusal releases the lease, and the request must end: of two that grow
// against each other, one then finishes.
func (l *Lease) Grow(bytes int64) error {
	if bytes <= 0 {
		return nil
	}
	m := &l.c.memory
	m.mu.Lock()
	defer m.mu.Unlock()
	want := min(l.bytes+min(bytes, maxLeaseBytes), maxLeaseBytes)
	l.resize(0)
	if l.closed || !m.fits(want) {
		l.closed = true
		return l.c.refuse("data")
	}
	l.resize(want)
	return nil
}

// Release gives up all that the lease holds, for good. Repeating it is harmless.
func (l *Lease) Release() {
	m := &l.c.memory
	m.mu.Lock()
	defer m.mu.Unlock()
	l.resize(0)
	l.closed = true
}

func (l *Lease) resize(bytes int64) {
	m := &l.c.memory
	*m.account(l.bytes) -= l.bytes
	*m.account(bytes) += bytes
	l.bytes = bytes
}

type leaseKey struct{}

// With returns a context that carries a lease, for [Grow].
func With(ctx context.Context, l *Lease) context.Context {
	return context.WithValue(ctx, leaseKey{}, l)
}

// Grow grows the lease that ctx carries. Without one, as in a job, it does nothing.
func Grow(ctx context.Context, bytes int64) error {
	if l, ok := ctx.Value(leaseKey{}).(*Lease); ok {
		return l.Grow(bytes)
	}
	return nil
}
