package detect

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
)

const (
	defaultHopsPerWindow = 8
	maxHopsPerWindow     = 64
	maxStatistic         = 9 // 10^1 - 1

	chunkBytes     = 48 << 20 // the aim for a chunk's samples and statistic together
	maxBlockBytes  = 128 << 20
	maxChunkBlocks = 8 // short enough for progress to show, and for workers to share a day
)

// Options tune a Detector. The zero value asks for the defaults.
type Options struct {
	// HopS is the step between windows. The default is an eighth of the window.
	HopS float64

	// Threshold is a fixed level for the statistic. By default each template
	// has its own, which follows the statistic's background through the data.
	Threshold float64
}

// Limits are what the verdict knows of a bank's templates.
// The zero value treats each as a template of one event.
type Limits struct {
	Judge   *verdict.Judge // may pool more templates than the bank holds
	Summary func(*bank.Member) verdict.Summary
}

// OptionError reports an option that cannot be used.
type OptionError struct {
	Field  string // in snake_case
	Detail string // the cause and the remedy
}

func (e *OptionError) Error() string { return e.Field + " " + e.Detail }

func optionError(name, format string, args ...any) error {
	return &OptionError{Field: name, Detail: fmt.Sprintf(format, args...)}
}

// within reports whether low <= v <= high, which NaN is not.
func within(v, low, high float64) bool { return v >= low && v <= high }

// Detector scans data for the templates of a bank. It is safe for concurrent use.
type Detector struct {
	bank      *bank.Bank
	plan      *spectral.Plan
	fk        *fk.Analyzer
	limits    Limits
	threshold float32 // zero: from the background
	grid      grid
	delays    []time.Duration // one a sensor
}

// New returns a detector for the templates of b. The error is an *OptionError.
func New(b *bank.Bank, limits Limits, o Options) (*Detector, error) {
	plan := b.Plan()
	r := plan.Recipe()
	if o.HopS == 0 {
		o.HopS = r.WindowS / defaultHopsPerWindow
	}
	switch shortest := max(r.WindowS/maxHopsPerWindow, 1e-9); {
	case b.Len() == 0:
		return nil, optionError("templates", "names none; build a template under this recipe, or scan with plane waves")
	case math.Abs(r.LeadS) > r.WindowS:
		return nil, optionError("recipe", "has a lead_s of %g, which puts its window of %g s far from any onset; scan under a recipe whose lead_s is no longer than its window", r.LeadS, r.WindowS)
	case !within(o.HopS, shortest, r.WindowS):
		return nil, optionError("hop_s", "is %g; for a window of %g s it must be from %g to %g", o.HopS, r.WindowS, shortest, r.WindowS)
	case !within(o.Threshold, 0, maxStatistic):
		return nil, optionError("threshold", "is %g; the statistic peaks between 0 and %d, so give a level between them, or none", o.Threshold, maxStatistic)
	}
	d := &Detector{bank: b, plan: plan, fk: fk.New(plan), limits: limits.filled(plan), threshold: float32(o.Threshold), grid: newGrid(r, o.HopS)}
	if most := maxBlockBytes / (4 * int(d.grid.block()+2*d.grid.tile)); b.Len() > most {
		return nil, optionError("templates", "number %d; at a hop of %g s one scan takes %d, so choose fewer or lengthen hop_s", b.Len(), o.HopS, most)
	}
	for _, id := range plan.SensorIDs() {
		d.delays = append(d.delays, wave.Seconds(r.DelayS(id)))
	}
	return d, nil
}

func (l Limits) filled(plan *spectral.Plan) Limits {
	if l.Summary == nil {
		single := verdict.Summarize(plan, verdict.Values{}, 1)
		l.Summary = func(*bank.Member) verdict.Summary { return single }
	}
	if l.Judge == nil {
		l.Judge = verdict.NewJudge(plan, nil)
	}
	return l
}

// PlaneWave returns a bank entry by which a plane wave stands in for a template. Its source is its name.
// Under the likelihood its ensemble is that of the wave alone, eeᴴ.
func PlaneWave(plan *spectral.Plan, name string, s geo.Slowness) bank.Entry {
	e := field.PlaneWave(plan.Offsets(), plan.Frequencies(), s)
	t := &field.Template{SensorIDs: plan.SensorIDs(), Vectors: e}
	if plan.Recipe().Statistic == recipe.Likelihood {
		alone := field.Observation{Snapshots: field.Snapshots{Bands: e.Bands, Count: 1, Sensors: e.Sensors, Data: e.Data}}
		t.Ensemble = alone.Covariance()
	}
	return bank.Entry{Name: name, Source: name, Template: t}
}

// HopS returns the step between windows.
func (d *Detector) HopS() float64 { return d.grid.hop.Seconds() }

// chunkLength returns how much data, at rates up to rateHz, to scan at a time.
func (d *Detector) chunkLength(rateHz float64) time.Duration {
	g := d.grid
	hopBytes := 8*float64(len(d.delays))*math.Abs(rateHz)*d.HopS() + 4*float64(d.bank.Len())
	length := g.block()
	for length < maxChunkBlocks*g.block() && float64(length+g.block()+2*g.tile)*hopBytes <= chunkBytes {
		length += g.block()
	}
	return time.Duration(length) * g.hop
}

// Chunks divides data that cover span into chunks of a length that suits
// rates up to rateHz: about 50 MB, or the memory of 192 windows where that is
// more. Any other division gives the same triggers,
// with more work at its edges.
func (d *Detector) Chunks(span wave.Span, rateHz float64) []wave.Span {
	if !span.From.Before(span.To) {
		return nil
	}
	early, late := d.delayRange()
	g := d.grid
	all := g.blocks(g.hops(wave.Span{From: span.From.Add(-max(late, 0)), To: span.To.Add(-min(early, 0))}))
	step := int64(d.chunkLength(rateHz) / g.hop)
	var chunks []wave.Span
	for from := all.from; from < all.to; from += step {
		chunks = append(chunks, g.span(hops{from, min(from+step, all.to)}))
	}
	return chunks
}

// Needs returns the span of the data that decide the triggers, or the evidence,
// in chunk. It reaches about 35 windows beyond a chunk that Chunks gave.
func (d *Detector) Needs(chunk wave.Span) wave.Span {
	g := d.grid
	swept := g.span(g.surround(g.blocks(g.hops(chunk))))
	early, late := d.delayRange()
	// No usable sensor is slower than twice the top band.
	slack := g.window + wave.Seconds((cleanReach+2)/(2*d.topHz()))
	return wave.Span{From: swept.From.Add(early - g.before() - slack), To: swept.To.Add(late + g.after() + slack)}
}

func (d *Detector) topHz() float64 {
	hz := d.plan.Frequencies()
	return hz[len(hz)-1]
}

func (d *Detector) delayRange() (early, late time.Duration) {
	return slices.Min(d.delays), slices.Max(d.delays)
}
