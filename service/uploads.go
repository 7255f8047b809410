package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/service/internal/packer"
	"github.com/matchfield/matchfield/store"
)

const (
	defaultKeep    = 7 * 24 * time.Hour
	sweepInterval  = time.Minute
	discardTimeout = 5 * time.Second

	// maxExpansion is how many bytes, or samples, one byte of a long upload may become.
	// Recordings stay far below it; only a decompression bomb does not.
	maxExpansion = 100
)

// Stream is a waveform body that is read as it arrives.
type Stream struct {
	Reader      io.Reader
	Size        int64  // in bytes, or not positive if unknown
	ContentType string // only for a multipart boundary
}

// UploadSpec describes an upload to store.
type UploadSpec struct {
	Name        string
	Keep        time.Duration // zero for a week
	SkipDamaged bool          // leave a gap for a damaged record, instead of failing
}

// CreateUpload stores a stream's data of the array's sensors. It holds a connection only
// while it writes a batch. If it fails, nothing is left.
func (s *Service) CreateUpload(ctx context.Context, array string, spec UploadSpec, body Stream) (saved Saved[registry.Upload], err error) {
	a, err := s.currentArray(ctx, array)
	if err != nil {
		return saved, err
	}
	if body.Size > s.limits.UploadBytes {
		return saved, fault.TooLarge.New("too_large", "the body is over the limit of %d bytes for an upload; send it as several", s.limits.UploadBytes)
	}
	if err := admit.Grow(ctx, packer.Bytes(len(a.Sensors))); err != nil {
		return saved, err
	}
	id := newID()
	if err := s.store.BeginUpload(ctx, array, registry.Upload{ID: id, Name: spec.Name, CreatedBy: actor(ctx)}); err != nil {
		return saved, err
	}
	contents, warnings, err := s.receive(ctx, a, id, spec, body)
	if err == nil {
		saved.Value, err = s.store.CompleteUpload(ctx, array, id, contents, cmp.Or(spec.Keep, defaultKeep))
	}
	if err != nil {
		s.discardUpload(ctx, id)
		return saved, err
	}
	saved.Created, saved.Warnings = true, warnings
	return saved, nil
}

// receive decodes a stream into the pieces of an upload.
func (s *Service) receive(ctx context.Context, a *catalog.Array, id string, spec UploadSpec, body Stream) (registry.Contents, []field.Warning, error) {
	var storeErr error // kept apart, since it is not the body's fault
	p := packer.New(func(pieces []wave.Trace) error {
		if storeErr = s.scanning.batches.Acquire(ctx, 1); storeErr == nil {
			defer s.scanning.batches.Release(1)
			storeErr = s.store.AddPieces(ctx, id, pieces)
		}
		return storeErr
	})
	in, samples := &countingReader{Reader: body.Reader}, int64(0)
	options := formats.WaveformOptions{ContentType: body.ContentType, Limits: s.limits.streaming(ctx, body.Size), Want: a.Has, SkipDamaged: spec.SkipDamaged}
	w, err := formats.StreamWaveform(in, options, func(t wave.Trace) error {
		if samples += int64(len(t.Samples)); samples > max(int64(s.limits.Samples), maxExpansion*in.bytes) {
			return fault.TooLarge.New("too_large", "%d bytes expand to %d samples, over the limit of %d to a byte; send them without gzip", in.bytes, samples, maxExpansion)
		}
		return p.Add(t)
	})
	if err := cmp.Or(storeErr, ctx.Err(), readFault("invalid_waveform", err)); err != nil {
		return registry.Contents{}, nil, err
	}
	contents, err := p.Close()
	if err == nil && contents.Samples == 0 {
		err = fault.Invalid.New("no_matching_traces", "the waveform holds no samples of array %q: it has %s, and the array has %s",
			a.Name, cmp.Or(abridge(w.IDs), "no channel"), abridge(idsOfSensors(a)))
	}
	warnings := fileWarnings(w.Warnings)
	if dropped := slices.DeleteFunc(w.IDs, a.Has); len(dropped) > 0 {
		warnings = append(warnings, field.Warning{Code: "channels_dropped", Detail: fmt.Sprintf("the array has no %s", abridge(dropped))})
	}
	return contents, warnings, err
}

func idsOfSensors(a *catalog.Array) []string {
	ids := make([]string, len(a.Sensors))
	for i, sensor := range a.Sensors {
		ids[i] = sensor.ID
	}
	return ids
}

// streaming returns the limits for reading an upload of the given size, if that is known.
func (l Limits) streaming(ctx context.Context, size int64) formats.Limits {
	limits := formats.Limits{Bytes: l.UploadBytes, Samples: math.MaxInt, Depth: l.Nesting}
	if size > 0 {
		limits.Bytes = min(limits.Bytes, max(l.RequestBytes, maxExpansion*size))
	}
	var held int64 // the reader holds one trace at a time, so only the largest counts
	limits.Reserve = func(bytes int64) error {
		if bytes/8 > int64(l.Samples) {
			return fault.TooLarge.New("too_large", "a trace that must be held whole has over the limit of %d samples; send shorter traces, or miniSEED", l.Samples)
		}
		more := bytes - held
		held = max(held, bytes)
		return admit.Grow(ctx, more)
	}
	return limits
}

type countingReader struct {
	io.Reader
	bytes int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.bytes += int64(n)
	return n, err
}

// discardUpload removes an upload that no job holds, even if ctx has ended. What it leaves, the sweep takes.
func (s *Service) discardUpload(ctx context.Context, id string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), discardTimeout)
	defer cancel()
	err := s.store.HideUpload(ctx, id)
	if err == nil {
		err = s.store.PurgeUpload(ctx, id)
	}
	if err != nil {
		s.log.Info("an upload is left for the sweep", "upload", id, "error", err)
	}
}

// sweepUploads deletes the uploads that have expired or been abandoned.
func (s *Service) sweepUploads(ctx context.Context) error {
	ids, err := s.store.ExpiredUploads(ctx)
	for _, id := range ids {
		err = errors.Join(err, s.store.PurgeUpload(ctx, id))
	}
	return err
}

// Upload returns one upload.
func (s *Service) Upload(ctx context.Context, array, id string) (registry.Upload, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Upload, error) { return namedUpload(ctx, q, array, id, store.NoLock) })
}

func namedUpload(ctx context.Context, q store.Queries, array, id string, lock store.Lock) (registry.Upload, error) {
	found, err := q.NamedUploads(ctx, array, []string{id}, lock)
	if err != nil {
		return registry.Upload{}, err
	}
	return found[0], nil
}

// Uploads lists an array's uploads, newest first.
func (s *Service) Uploads(ctx context.Context, array string, p registry.Paging) (registry.Page[registry.Upload], error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Page[registry.Upload], error) { return q.Uploads(ctx, array, p) })
}

// DeleteUpload deletes an upload that no unfinished job reads.
func (s *Service) DeleteUpload(ctx context.Context, array, id string) error {
	err := s.edit(ctx, func(e *edit) error {
		if _, err := e.Array(ctx, array, store.NoLock); err != nil {
			return err
		}
		u, err := namedUpload(ctx, e.Queries, array, id, store.Delete)
		if err != nil {
			return err
		}
		users, err := e.UploadUsers(ctx, id)
		if err != nil {
			return err
		}
		if len(users) > 0 {
			return inUse("upload", id, users, "cancel them or let them finish first")
		}
		if err := e.HideUpload(ctx, id); err != nil {
			return err
		}
		return e.record(ctx, "deleted", "upload", array, u.ID, u.Name)
	})
	if err == nil {
		s.discardUpload(ctx, id)
	}
	return err
}

// contentsOf sums up several uploads.
func contentsOf(uploads []registry.Upload) (c registry.Contents) {
	for _, u := range uploads {
		c.SensorIDs, c.Span, c.Samples = append(c.SensorIDs, u.SensorIDs...), c.Span.Union(u.Span), c.Samples+u.Samples
		c.MinRateHz, c.MaxRateHz = min(cmp.Or(c.MinRateHz, u.MinRateHz), u.MinRateHz), max(c.MaxRateHz, u.MaxRateHz)
	}
	slices.Sort(c.SensorIDs)
	c.SensorIDs = slices.Compact(c.SensorIDs)
	return c
}
