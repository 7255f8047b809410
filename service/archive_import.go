package service

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"reflect"
	"strings"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/archive"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
)

// Editions start at firstEdition and only rise, so a version given pastEdition is outdated for good.
const (
	pastEdition  = 0
	firstEdition = 1
)

// ArchiveSummary tells what an archive held.
type ArchiveSummary struct {
	archive.Counts
	Warnings []field.Warning
}

// ImportArchive creates an array from an archive: all of it, or nothing.
func (s *Service) ImportArchive(ctx context.Context, name string, from io.Reader) (summary ArchiveSummary, err error) {
	if err := registry.CheckName("array", name); err != nil {
		return summary, err
	}
	limits := archive.Limits{SpareBytes: s.limits.RequestBytes, Samples: s.limits.Samples, MemoryBytes: s.limits.MemoryBytes, Hold: peakHolder(ctx)}
	err = s.edit(ctx, func(e *edit) error {
		if err := takeArchiveTurn(ctx, e.Queries); err != nil {
			return err
		}
		if created, err := e.CreateArray(ctx, name); err != nil || !created {
			return cmp.Or(err, fault.Conflict.New("array_exists", "array %q exists already; import under another name, or delete it first", name))
		}
		r := &restorer{ctx: ctx, s: s, e: e, array: registry.Array{Name: name}, shelves: map[string]*catalog.Shelf{}, sources: map[string]restoredSource{}}
		if summary.Counts, err = archive.Read(from, limits, r); err != nil {
			return err
		}
		if r.shelves[registry.DefaultRecipe] == nil {
			return fault.Invalid.New("invalid_archive", "recipes/%s.json is missing, and every array has that recipe", registry.DefaultRecipe)
		}
		summary.Warnings = r.warnings
		e.touch(name, "")
		return e.record(ctx, "imported", "array", name, name,
			fmt.Sprintf("from an archive of %s: %d arrival(s), %d template(s)", r.formerName, summary.Arrivals, summary.Templates))
	})
	return summary, err
}

// restorer is the archive.Sink that stores an archive, and checks what its records refer to.
type restorer struct {
	ctx        context.Context
	s          *Service
	e          *edit
	array      registry.Array
	formerName string
	shelves    map[string]*catalog.Shelf // empty ones, by recipe
	sources    map[string]restoredSource
	warnings   []field.Warning
}

type restoredSource struct {
	created bool
	edition int // the stored source's where it lies as the archive says, or else pastEdition
}

func notInArchive(kind, name string) error {
	return fault.Invalid.New("invalid_archive", "it refers to the %s %.100q, which the archive lacks", kind, name)
}

func (r *restorer) Array(a registry.Array) (err error) {
	r.formerName = a.Name
	if r.array, err = r.s.layOut(r.array.Name, ArraySpec{Description: &a.Description, Place: a.Centroid, Sensors: a.Sensors}); err != nil {
		return err
	}
	r.array.SensorEdition = firstEdition
	if err := r.e.UpdateArray(r.ctx, r.array); err != nil {
		return err
	}
	return r.e.BackdateArray(r.ctx, r.array.Name, a.CreatedAt)
}

func (r *restorer) Recipe(recipe registry.Recipe) (err error) {
	if err := r.s.checkRecipe(recipe.Settings); err != nil {
		return err
	}
	if r.shelves[recipe.Name], err = catalog.NewShelf(recipe, r.array.Sensors); err != nil {
		return fault.Invalid.New("invalid_recipe", "%v", err)
	}
	return r.e.PutRecipe(r.ctx, r.array.Name, recipe)
}

func (r *restorer) Source(s registry.Source) error {
	created, err := r.e.CreateSource(r.ctx, s.Name)
	if err != nil {
		return err
	}
	if !created {
		return r.keepSource(s)
	}
	s.LocationEdition = firstEdition
	r.sources[s.Name] = restoredSource{created: true, edition: firstEdition}
	if err := r.e.UpdateSource(r.ctx, s); err != nil {
		return err
	}
	return r.e.BackdateSource(r.ctx, s.Name, s.CreatedAt)
}

// keepSource leaves a source that exists as it is, and warns if the archive's differs.
func (r *restorer) keepSource(s registry.Source) error {
	kept, err := r.e.Source(r.ctx, s.Name, store.NoLock)
	if err != nil {
		return err
	}
	var differences []string
	differs := func(what string, same bool) bool {
		if !same {
			differences = append(differences, what)
		}
		return !same
	}
	moved := differs("coordinates", reflect.DeepEqual(kept.Position, s.Position))
	if differs("velocities", maps.Equal(kept.VelocitiesKmS, s.VelocitiesKmS)) || moved {
		kept.LocationEdition = pastEdition
	}
	differs("depth", reflect.DeepEqual(kept.DepthKm, s.DepthKm))
	differs("description", kept.Description == s.Description)
	if r.sources[s.Name] = (restoredSource{edition: kept.LocationEdition}); len(differences) > 0 {
		r.warnings = append(r.warnings, field.Warning{Code: "source_kept",
			Detail: fmt.Sprintf("source %q exists and is kept as it is, though the archive's differs in: %s", s.Name, strings.Join(differences, ", "))})
	}
	return nil
}

func (r *restorer) Arrival(a registry.Arrival, traces []wave.Trace) error {
	if _, ok := r.sources[a.Source]; !ok && a.Source != "" {
		return notInArchive("source", a.Source)
	}
	stored, created, err := r.e.CreateArrival(r.ctx, r.array.Name, a, traces)
	if err == nil && !created {
		return fault.Invalid.New("invalid_archive", "it has the fingerprint of arrival %s", stored.ID)
	}
	return err
}

func (r *restorer) Template(t archive.Template) error {
	return r.e.PutTemplate(r.ctx, r.array.Name, t.Name, t.State, t.Current)
}

func (r *restorer) Version(template string, v archive.Version) error {
	source, ok := r.sources[v.Source]
	if !ok {
		return notInArchive("source", v.Source)
	}
	if err := r.checkScorable(template, v); err != nil {
		return err
	}
	ids := make([]string, len(v.Members))
	for i, m := range v.Members {
		ids[i] = m.Arrival
	}
	if err := r.checkArrivals(ids...); err != nil {
		return err
	}
	v.SensorEdition, v.LocationEdition = firstEdition, source.edition
	if v.SensorsMoved {
		v.SensorEdition = pastEdition
	}
	if v.SourceMoved {
		v.LocationEdition = pastEdition
	}
	return r.e.CreateVersion(r.ctx, r.array.Name, template, v.Version, v.Learnt)
}

// checkScorable loads a version as the catalog would. Any version may be made the current one, so each must load.
func (r *restorer) checkScorable(template string, v archive.Version) error {
	shelf := r.shelves[v.Recipe]
	if shelf == nil {
		return notInArchive("recipe", v.Recipe)
	}
	if _, err := shelf.Bank.With(shelf.Entries([]store.Scorable{{Name: template, Version: v.Version, Learnt: v.Learnt}})...); err != nil {
		return fault.Invalid.New("invalid_archive", "%v", err)
	}
	return nil
}

func (r *restorer) checkArrivals(ids ...string) error {
	_, err := namedArrivals(r.ctx, r.e.Queries, r.array.Name, ids)
	return err
}

func (r *restorer) Attribution(a registry.Attribution, traces []wave.Trace) error {
	if a.Arrival != "" {
		if err := r.checkArrivals(a.Arrival); err != nil {
			return err
		}
	}
	return r.e.CreateAttribution(r.ctx, r.array.Name, a, traces)
}

// Changes passes over the history of a source that was kept, which has its own.
func (r *restorer) Changes(changes []registry.Change) error {
	for _, c := range changes {
		if c.Array != "" {
			c.Array = r.array.Name
		} else if !r.sources[c.Name].created {
			continue
		}
		if c.Kind == "array" {
			c.Name = r.array.Name
		}
		if err := r.e.Record(r.ctx, c); err != nil {
			return err
		}
	}
	return nil
}
