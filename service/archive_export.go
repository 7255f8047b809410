package service

import (
	"context"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/archive"
	"github.com/matchfield/matchfield/store"
)

const (
	archivePage  = 200 // records read at a time
	archiveTurns = 3   // archives read or written at once, on all instances
)

// ExportArchive writes an array's archive, from one snapshot. It calls open
// once it knows that there is something to write.
func (s *Service) ExportArchive(ctx context.Context, name string, open func() io.Writer) error {
	return s.store.Read(ctx, func(q store.Queries) (err error) {
		x := &exporter{q: q, hold: peakHolder(ctx), editions: map[string]int{}}
		if x.array, err = q.Array(ctx, name, store.NoLock); err == nil {
			err = takeArchiveTurn(ctx, q)
		}
		if err == nil {
			x.w = archive.NewWriter(open(), time.Now())
			err = x.export(ctx)
		}
		return err
	})
}

func takeArchiveTurn(ctx context.Context, q store.Queries) error {
	taken, err := q.TakeArchiveTurn(ctx, archiveTurns)
	if err == nil && !taken {
		return fault.Busy.New("busy", "%d archives are being exported or imported already; try again when one is done", archiveTurns)
	}
	return err
}

// peakHolder returns a function that keeps the request's lease at the most that it has been asked to hold.
func peakHolder(ctx context.Context) func(bytes int64) error {
	var peak int64
	return func(bytes int64) error {
		more := bytes - peak
		peak = max(peak, bytes)
		return admit.Grow(ctx, more)
	}
}

type exporter struct {
	q        store.Queries
	w        *archive.Writer
	hold     func(bytes int64) error
	array    registry.Array
	bands    map[string]int // by recipe
	editions map[string]int // of the sources' locations
}

func (x *exporter) export(ctx context.Context) error {
	if err := x.w.Array(x.array); err != nil {
		return err
	}
	for _, section := range []func(context.Context) error{x.recipes, x.sources, x.arrivals, x.templates, x.attributions, x.history} {
		if err := section(ctx); err != nil {
			return err
		}
	}
	return x.w.Close()
}

// walk visits the items of a list. It passes next the last item so far, or the zero one, until next returns none.
func walk[T any](next func(last T) ([]T, error), visit func(T) error) error {
	for last := *new(T); ; {
		items, err := next(last)
		if err != nil || len(items) == 0 {
			return err
		}
		for _, last = range items {
			if err := visit(last); err != nil {
				return err
			}
		}
	}
}

func (x *exporter) recipes(ctx context.Context) error {
	page, err := x.q.Recipes(ctx, x.array.Name, registry.Paging{})
	x.bands = map[string]int{}
	for i := 0; i < len(page.Items) && err == nil; i++ {
		x.bands[page.Items[i].Name] = page.Items[i].Settings.Bands()
		err = x.w.Recipe(page.Items[i])
	}
	return err
}

func (x *exporter) sources(ctx context.Context) error {
	sources, err := x.q.NamedSources(ctx, x.array.Name)
	for i := 0; i < len(sources) && err == nil; i++ {
		x.editions[sources[i].Name] = sources[i].LocationEdition
		err = x.w.Source(sources[i])
	}
	return err
}

func (x *exporter) arrivals(ctx context.Context) error {
	return walk(func(last registry.Arrival) ([]registry.Arrival, error) {
		return x.q.ArrivalsByID(ctx, x.array.Name, last.ID, archivePage)
	}, func(a registry.Arrival) error {
		traces, err := x.q.ArrivalWaveform(ctx, x.array.Name, a.ID)
		if err != nil {
			return err
		}
		return x.w.Arrival(a, traces)
	})
}

func (x *exporter) attributions(ctx context.Context) error {
	return walk(func(last registry.Attribution) ([]registry.Attribution, error) {
		return x.q.AttributionsByID(ctx, x.array.Name, last.ID, archivePage)
	}, func(a registry.Attribution) error {
		traces, err := x.q.AttributionWaveform(ctx, x.array.Name, a.ID)
		if err != nil {
			return err
		}
		return x.w.Attribution(a, traces)
	})
}

func (x *exporter) templates(ctx context.Context) error {
	return walk(func(last store.TemplateOutline) ([]store.TemplateOutline, error) {
		return x.q.TemplatesByName(ctx, x.array.Name, last.Name, archivePage)
	}, func(t store.TemplateOutline) error {
		err := x.w.Template(archive.Template(t))
		for i := 0; i < len(t.Versions) && err == nil; i++ {
			err = x.version(ctx, t.Name, t.Versions[i])
		}
		return err
	})
}

func (x *exporter) version(ctx context.Context, template string, number int) (err error) {
	var v archive.Version
	if v.Version, err = x.q.Version(ctx, x.array.Name, template, number); err != nil {
		return err
	}
	const bytesAnElement = 48 // stored, decoded and encoded
	if err := x.hold(int64(bytesAnElement * x.bands[v.Recipe] * len(v.SensorIDs) * len(v.SensorIDs))); err != nil {
		return err
	}
	if v.Learnt, err = x.q.Learnt(ctx, x.array.Name, template, number); err != nil {
		return err
	}
	v.SensorsMoved, v.SourceMoved = v.SensorEdition != x.array.SensorEdition, v.LocationEdition != x.editions[v.Source]
	return x.w.Version(template, v)
}

func (x *exporter) history(ctx context.Context) error {
	sources := slices.Collect(maps.Keys(x.editions))
	for after := int64(0); ; {
		changes, err := x.q.HistoryAfter(ctx, x.array.Name, sources, after, archivePage)
		if err != nil || len(changes) == 0 {
			return err
		}
		if err := x.w.Changes(changes); err != nil {
			return err
		}
		after = changes[len(changes)-1].ID
	}
}
