package detect

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
)

// Reason says why a trigger is not a detection.
type Reason string

// The reasons, in the order in which they are tried.
const (
	// Defective: too few sensors pass the checks of a classified window, as when all clip.
	Defective Reason = "defective_data"
	// OffBeam: the relative-FK peak lies beyond the verdict's limit, so the wave came from elsewhere.
	OffBeam Reason = "relative_fk"
	// NoOnset: the pattern changed but nothing arrived, as happens in a coda.
	NoOnset Reason = "no_onset"
)

const (
	// minSNR is the least rise of the beam's amplitude that is an onset.
	minSNR = 1.5
	// maxSNR stands for the ratio in data without noise.
	maxSNR = 1e9
)

// Trigger is a peak of the statistic. Unless it is screened, it is a detection.
// Its times are those of sensors without a delay.
type Trigger struct {
	At    time.Time // the hop of the peak, where P- ends and P+ starts; unique within a scan
	Onset time.Time // by AR-AIC on the template's beam, at the centre of the live sensors

	// Aligned is the onset whose window was judged: of the first pick and those
	// an eighth of a window either side, the one that matches best. It allows for
	// the habit of the picks that made the template, so it is the one to
	// classify, or to keep as an arrival.
	Aligned time.Time

	Template             *bank.Member // the first ranked, in the window of Aligned
	Statistic, Threshold float64      // that template's, at At
	Score                float64      // under the recipe's statistic
	SNR                  float64      // the beam's rms in the half window after Onset, over that before
	Sensors              []string     // those live in the window of Aligned; none if the trigger is Defective
	Verdict              verdict.Verdict
	Screened             Reason // empty for a detection

	// Faults are those of the sensors that Template shows in the window of Aligned.
	// One trigger's may be chance; those that recur are not.
	Faults []field.Warning
}

// match is one window scored against the bank.
type match struct {
	onset       time.Time
	observation *field.Observation
	ranking     *verdict.Ranking
}

// examine times, attributes and screens a peak.
func (s *sweep) examine(ctx context.Context, p peak) (Trigger, error) {
	here := s.trim(s.coverage.at(p.hop, p.hop+1))
	t := Trigger{At: s.grid.time(p.hop), Template: s.bank.Members()[p.template]}
	t.Onset, t.SNR = s.onset(t.Template, t.At, here)
	m, err := s.align(ctx, t.Onset, here.liveTraces())
	if err != nil {
		return Trigger{}, err
	}
	if m == nil {
		t.Aligned, t.Verdict, t.Screened = t.Onset, s.limits.Judge.Decide(nil), Defective
		t.Statistic, t.Threshold = float64(s.row(p.hop)[p.template]), float64(p.thresholds[p.template])
		return t, nil
	}
	best := m.ranking.Matches[0]
	if best.Member != t.Template {
		t.Template, p.template = best.Member, slices.Index(s.bank.Members(), best.Member)
		t.Onset, t.SNR = s.onset(best.Member, t.At, here)
	}
	t.Statistic, t.Threshold = float64(s.row(p.hop)[p.template]), float64(p.thresholds[p.template])
	t.Aligned, t.Score, t.Sensors, t.Verdict = m.onset, best.Score, liveIDs(m.observation), m.ranking.Verdict()
	t.Faults = s.bank.Template(best.Member).CheckSensors(m.observation, s.plan.Frequencies())
	t.Screened = t.screen()
	return t, nil
}

func (t Trigger) screen() Reason {
	switch {
	case t.Verdict.OffsetSKm > t.Verdict.OffsetLimitSKm:
		return OffBeam
	case t.SNR < minSNR || t.Statistic <= t.Threshold:
		return NoOnset
	}
	return ""
}

// onset picks the arrival that made the statistic peak at a given time. A strong
// one does so as soon as P+ touches it, a weak one when it fills P+.
func (d *Detector) onset(m *bank.Member, at time.Time, here stretch) (onset time.Time, snr float64) {
	g := d.grid
	steering := d.steering(d.bank.Template(m), here)
	beam := steering.beam(wave.Span{From: at.Add(-5 * g.window / 2), To: at.Add(g.after() + 3*g.window/4)})
	x, half := beam.Samples, max(int(math.Round(g.window.Seconds()/2*beam.SampleRateHz)), 1)
	from, to := max(beam.Index(at.Add(-g.window/2)), 1), min(beam.Index(at.Add(g.after())), len(x))
	if from >= to { // a window of very few samples, at the edge of the data
		return at, 0
	}
	k := pickOnset(x, from, to, half/2)
	signal, noise := rms(x[k:min(k+half, len(x))]), rms(x[max(k-3*half, 0):k])
	if signal > 0 {
		snr = min(signal/noise, maxSNR)
	}
	return beam.TimeAt(k), snr
}

func rms(x []float64) float64 { return floats.Norm(x, 2) / math.Sqrt(float64(len(x))) }

// align returns the best match among the windows round an onset, or nil if none has enough sound sensors.
// A window with more sensors is preferred, since fewer match anything better.
func (d *Detector) align(ctx context.Context, onset time.Time, traces []wave.Trace) (*match, error) {
	var best *match
	for _, shift := range []time.Duration{0, -d.grid.window / 8, d.grid.window / 8} {
		m := match{onset: onset.Add(shift)}
		window, err := d.plan.Cut(traces, m.onset)
		if err != nil {
			continue // every error of Cut says that this window lacks data
		}
		m.observation = d.bank.Observe(window)
		scores, err := d.bank.Scores(ctx, m.observation)
		if err != nil {
			return nil, err
		}
		m.ranking = d.limits.Judge.Rank(d.bank, d.limits.Summary, m.observation, scores, 1)
		if len(m.ranking.Matches) > 0 && (best == nil || m.beats(best)) {
			best = &m
		}
	}
	return best, nil
}

func (m match) beats(other *match) bool {
	if mine, theirs := len(liveIDs(m.observation)), len(liveIDs(other.observation)); mine != theirs {
		return mine > theirs
	}
	return m.ranking.Beats(other.ranking)
}

func liveIDs(o *field.Observation) []string {
	var ids []string
	for i, id := range o.SensorIDs {
		if o.Live[i] {
			ids = append(ids, id)
		}
	}
	return ids
}
