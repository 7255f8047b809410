package cli

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"
	"net/http"
	"os"
	"slices"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/mseed"
)

// An excerpt reaches beyond its windows by a few samples, since a window starts at the nearest
// one. One that is to be saved reaches as far as the service keeps: see keep_s in openapi.yaml.
const (
	edgeSamples  = 8
	savedSamples = 2048
	maxEdge      = 10 * time.Minute
)

// cutter takes from waveform files just what the windows of some onsets
// need, so that a day's files cost the service no more than a second's.
type cutter struct {
	*call
	cutOptions
	files   []input
	held    []*formats.Waveform // by file: its ids and span, once it has been read
	sensors []string
	plans   []*spectral.Plan // the recipe's own first
}

// excerpt is miniSEED for one onset, or why there is none.
type excerpt struct {
	data []byte
	err  error
}

// cutOptions say what a cutter's excerpts are for. Nil is the default.
type cutOptions struct {
	recipe            *string
	searchS           *float64
	save, skipDamaged *bool
}

func (c *call) newCutter(array string, files []input, o cutOptions) (*cutter, error) {
	a, err := client.Read[client.Array](c.api.GetArray(c.ctx, array))
	if err != nil {
		return nil, err
	}
	own, err := read[recipe.Recipe](c.api.GetRecipe(c.ctx, array, cmp.Or(value(o.recipe), defaultRecipe)))
	recipes := []*answer[recipe.Recipe]{own}
	if err == nil && value(o.save) { // what is saved serves every recipe
		var others []*answer[recipe.Recipe]
		others, err = list[recipe.Recipe](0, c.recipes(array))
		recipes = append(recipes, others...)
	}
	if err != nil {
		return nil, err
	}

	k := &cutter{call: c, files: files, held: make([]*formats.Waveform, len(files)), cutOptions: o}
	sensors := make([]geo.Sensor, len(a.Sensors))
	for i, s := range a.Sensors {
		sensors[i] = geo.Sensor{ID: s.ID, Gain: s.Gain}
		k.sensors = append(k.sensors, s.ID)
	}
	for _, r := range values(recipes) {
		plan, err := spectral.NewPlan(r, sensors)
		if err != nil {
			return nil, err
		}
		k.plans = append(k.plans, plan)
	}
	return k, nil
}

// span returns what is sent of a trace at the given rate. It is widest for a rate of zero.
func (k *cutter) span(onset time.Time, rateHz float64) (s wave.Span) {
	for _, plan := range k.plans {
		s = s.Union(plan.SpanWithNoise(onset))
	}
	periods := func(n float64) time.Duration { return wave.Seconds(min(n/rateHz, maxEdge.Seconds())) }
	edge := periods(edgeSamples) + wave.Seconds(value(k.searchS))
	if value(k.save) {
		edge += max(s.To.Sub(s.From), periods(savedSamples))
	}
	return wave.Span{From: s.From.Add(-edge), To: s.To.Add(edge)}
}

// cut returns an excerpt for each of the onsets, which are in order, from one pass over the files.
func (k *cutter) cut(onsets ...time.Time) ([]excerpt, error) {
	excerpts := make([]excerpt, len(onsets))
	take := func(piece wave.Trace) (err error) {
		held := piece.Span()
		first, _ := slices.BinarySearchFunc(onsets, held.From, func(onset, from time.Time) int {
			return k.span(onset, piece.SampleRateHz).To.Compare(from)
		})
		for i := first; i < len(onsets) && err == nil; i++ {
			span := k.span(onsets[i], piece.SampleRateHz)
			if !span.From.Before(held.To) {
				break
			}
			excerpts[i].data, err = mseed.Append(excerpts[i].data, wave.Cut([]wave.Trace{piece}, span)...)
		}
		return err
	}
	all := k.span(onsets[0], 0).Union(k.span(onsets[len(onsets)-1], 0))
	for i := range k.files {
		if k.held[i] == nil || k.held[i].Span.Overlaps(all) {
			if err := k.stream(i, all, take); err != nil {
				return nil, err
			}
		}
	}
	for i := range excerpts {
		if len(excerpts[i].data) == 0 {
			excerpts[i].err = k.whyEmpty(onsets[i])
		}
	}
	return excerpts, nil
}

// stream passes the array's traces in one file to take, skipping records outside span.
func (k *cutter) stream(file int, span wave.Span, take func(wave.Trace) error) error {
	in := k.files[file]
	f, err := os.Open(in.path)
	if err != nil {
		return in.fail(err)
	}
	defer f.Close()
	defer context.AfterFunc(k.ctx, func() { f.Close() })() // which ends the reading
	w, err := formats.StreamWaveform(f, formats.WaveformOptions{
		Limits: formats.Limits{Bytes: math.MaxInt64 / 2, Samples: math.MaxInt / 2},
		Span:   span, Want: func(id string) bool { return slices.Contains(k.sensors, id) },
		SkipDamaged: value(k.skipDamaged),
	}, take)
	if err != nil {
		return cmp.Or(k.ctx.Err(), in.fail(err))
	}
	if k.held[file] == nil {
		for _, warning := range w.Warnings {
			k.note("warning: %s: %s", in.name, warning)
		}
	}
	k.held[file] = &w
	return nil
}

// whyEmpty returns the error that the service would have given for the whole files.
func (k *cutter) whyEmpty(onset time.Time) error {
	var sent formats.Waveform
	for _, w := range k.held {
		sent.IDs, sent.Span = append(sent.IDs, w.IDs...), sent.Span.Union(w.Span)
	}
	slices.Sort(sent.IDs)
	code, cause := "window_outside_data", error(&spectral.SpanError{Sent: sent.Span, Needed: k.plans[0].Span(onset)})
	if !slices.ContainsFunc(sent.IDs, func(id string) bool { return slices.Contains(k.sensors, id) }) {
		code, cause = "no_matching_traces", &spectral.NoMatchError{Sent: slices.Compact(sent.IDs), Needed: k.sensors}
	}
	return &client.Problem{Status: http.StatusUnprocessableEntity, Code: code, Detail: cause.Error()}
}

// one returns the excerpt for an onset that is given as a flag.
func (k *cutter) one(onset string) (io.Reader, error) {
	t, err := time.Parse(time.RFC3339Nano, onset)
	if err != nil {
		return nil, err
	}
	excerpts, err := k.cut(t)
	if err != nil {
		return nil, err
	}
	return bytes.NewReader(excerpts[0].data), excerpts[0].err
}
