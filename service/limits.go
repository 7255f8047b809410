package service

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/admit"
)

// Limits bounds what one request may ask for.
type Limits struct {
	RequestBytes int64         // of a body, before and after gunzip
	UploadBytes  int64         // of a body that is streamed into the database, likewise
	Samples      int           // decoded from one body
	Nesting      int           // of JSON and XML
	Sensors      int           // of an array
	Bands        int           // of a recipe
	Window       time.Duration // of a recipe
	GridPoints   int           // along a side of a slowness grid
	Work         time.Duration // estimated time of one core, for a request that is not a job
	MemoryBytes  int64         // of all requests in flight
}

const maxSensors = 256

// DefaultLimits returns the limits that suit a machine with a few GiB to spare.
func DefaultLimits() Limits {
	return Limits{
		RequestBytes: 256 << 20,
		UploadBytes:  16 << 30,
		Samples:      64 << 20,
		Nesting:      32,
		Sensors:      maxSensors,
		Bands:        recipe.MaxBands,
		Window:       recipe.MaxWindowS * time.Second,
		GridPoints:   fk.MaxPoints,
		Work:         30 * time.Second,
		MemoryBytes:  1 << 30,
	}
}

// Validate refuses limits that are not positive, or are beyond what the numerics support.
func (l Limits) Validate() error {
	most := DefaultLimits()
	if min(l.RequestBytes, l.UploadBytes, l.MemoryBytes, int64(min(l.Samples, l.Nesting, l.Sensors, l.Bands, l.GridPoints)), int64(min(l.Window, l.Work))) <= 0 {
		return errors.New("every limit must be positive")
	}
	if l.Sensors > most.Sensors || l.Bands > most.Bands || l.Window > most.Window || l.GridPoints > most.GridPoints {
		return errors.New("the limits on sensors, bands, window and grid can be lowered, but not raised")
	}
	return nil
}

// reading returns the limits for the readers of a body, which draw on the request's lease and stop with it.
func (l Limits) reading(ctx context.Context) formats.Limits {
	return formats.Limits{
		Bytes: l.RequestBytes, Samples: l.Samples, Depth: l.Nesting,
		Reserve: func(bytes int64) error { return cmp.Or(ctx.Err(), admit.Grow(ctx, bytes)) },
	}
}
