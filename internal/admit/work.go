package admit

import (
	"context"
	"sync/atomic"
	"time"
)

// Class is the cost of a request. Each class has its own slots and queue.
type Class int

// The classes.
const (
	Light Class = iota // up to about 20 ms of one core
	Heavy
)

// lane is a semaphore with a bounded queue. A channel serves its waiters in order.
type lane struct {
	slots      chan struct{}
	waiting    atomic.Int64
	maxWaiting int64
	maxWait    time.Duration
}

// Slot is leave to compute.
type Slot struct{ lane *lane }

// Release gives the slot up. It does nothing the second time, or after a refusal.
func (s *Slot) Release() {
	if s.lane != nil {
		<-s.lane.slots
		s.lane = nil
	}
}

// Work waits for a slot. It fails with fault.Busy if the queue is full or the wait
// too long, and with ctx's error if that ends. Call it once the request has been
// read, so that a slow client holds no slot.
func (c *Controller) Work(ctx context.Context, class Class) (Slot, error) {
	if err := ctx.Err(); err != nil {
		return Slot{}, err
	}
	l := &c.lanes[class]
	select {
	case l.slots <- struct{}{}:
		return Slot{l}, nil
	default:
	}

	defer l.waiting.Add(-1)
	if l.waiting.Add(1) > l.maxWaiting {
		return Slot{}, c.refuse("work")
	}
	timeout := time.NewTimer(l.maxWait)
	defer timeout.Stop()
	select {
	case l.slots <- struct{}{}:
		return Slot{l}, nil
	case <-timeout.C:
		return Slot{}, c.refuse("work")
	case <-ctx.Done():
		return Slot{}, ctx.Err()
	}
}
