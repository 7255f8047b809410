// Package admit bounds the memory and the work in flight, and refuses the excess
// with fault.Busy.
//
// A request takes a [Lease] and grows it before it allocates; it then waits briefly
// for a [Slot] to compute in. Memory is never waited for, since requests that each
// hold some could wait on one another for ever. Both keep room for small requests,
// so that large ones cannot shut them out.
package admit

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/matchfield/matchfield/internal/fault"
)

const (
	defaultMemoryBytes = 1 << 30

	// Queue lengths, for each of Config.Slots, and the longest waits.
	lightWaiters = 128
	heavyWaiters = 16
	lightWait    = 2 * time.Second
	heavyWait    = 5 * time.Second
)

// Config sets the limits. A field that is not positive takes its default.
type Config struct {
	// MemoryBytes is the budget for all leases: 1 GiB by default. See [Lease.Grow].
	MemoryBytes int64
	// Slots is how many light requests compute at once: GOMAXPROCS by default.
	// Heavy ones have slots of their own, one fewer but at least one.
	Slots int
}

// Controller admits requests. It is safe for concurrent use.
type Controller struct {
	memory  memory
	lanes   [2]lane
	refused atomic.Uint64
}

// New returns a controller with nothing in flight.
func New(cfg Config) *Controller {
	if cfg.MemoryBytes <= 0 {
		cfg.MemoryBytes = defaultMemoryBytes
	}
	if cfg.Slots <= 0 {
		cfg.Slots = runtime.GOMAXPROCS(0)
	}
	return &Controller{
		memory: memory{budget: cfg.MemoryBytes},
		lanes: [...]lane{
			Light: {slots: make(chan struct{}, cfg.Slots), maxWaiting: lightWaiters * int64(cfg.Slots), maxWait: lightWait},
			Heavy: {slots: make(chan struct{}, max(cfg.Slots-1, 1)), maxWaiting: heavyWaiters * int64(cfg.Slots), maxWait: heavyWait},
		},
	}
}

// Stats is a reading of the controller's gauges.
type Stats struct {
	MemoryBytes      int64 // held by leases
	MemoryLimitBytes int64
	Running          int    // requests that hold a slot
	Waiting          int    // requests that wait for one
	Refused          uint64 // since the start
}

// Stats reads the gauges.
func (c *Controller) Stats() Stats {
	s := Stats{MemoryBytes: c.memory.held(), MemoryLimitBytes: c.memory.budget, Refused: c.refused.Load()}
	for i := range c.lanes {
		s.Running += len(c.lanes[i].slots)
		s.Waiting += int(c.lanes[i].waiting.Load())
	}
	return s
}

func (c *Controller) refuse(what string) error {
	c.refused.Add(1)
	return fault.Busy.New("busy", "the service has too much %s in flight; try again shortly", what)
}
