package scan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

const (
	regionalToleranceS = 2

	// lowThreshold lets through more false alarms than any rate that is compared; the table shows how many.
	lowThreshold = 0.1
)

// The detectors that are compared at equal false-alarm rates.
const (
	empirical = iota
	planeWave
	classical
)

var detectorNames = [...]string{empirical: "empirical template", planeWave: "plane-wave vector", classical: "STA/LTA on the beam"}

// sizes bound the classes of peak amplitude, in counts, by which recall is given.
var sizes = [...]float64{150, 500, 1500, 5000, 200000}

// aftershockResult is a scan of simulated sequences with each mainshock's P wave alone.
type aftershockResult struct {
	hours         float64
	p, s, foreign tally                 // of the whole detector, with its defaults
	bySize        [len(sizes) - 1]tally // the parts of p
	others        census
	curves        [len(detectorNames)]curve // of the bare statistics
}

func (r *aftershockResult) add(ctx context.Context, sensors []geo.Sensor, seed uint64, length time.Duration) error {
	plan, err := spectral.NewPlan(sequence.AftershockRecipe(), sensors)
	if err != nil {
		return err
	}
	record := sequence.Aftershocks(seed, sensors, length)
	reg, err := learn(ctx, plan, record.Arrivals[:1], func(int) []wave.Trace { return record.Traces })
	if err != nil {
		return err
	}
	// The mainshock's own P wave is left out of the scan.
	traces := wave.Cut(record.Traces, wave.Span{From: record.Arrivals[0].Onset.Add(5 * time.Second), To: wave.Extent(record.Traces).To})
	r.hours += traces[0].Span().To.Sub(traces[0].Start).Hours()
	triggers, err := reg.scan(ctx, traces, detect.Options{})
	if err != nil {
		return err
	}
	p, rest := partition(record.Arrivals[1:], func(a sequence.Arrival) bool { return a.Phase == sequence.PhaseP })
	s, foreign := partition(rest, func(a sequence.Arrival) bool { return a.Phase == sequence.PhaseS })
	for size := range r.bySize {
		sized, _ := partition(p, func(a sequence.Arrival) bool { return a.Amplitude >= sizes[size] && a.Amplitude < sizes[size+1] })
		r.bySize[size].add(sized, triggers, regionalToleranceS)
	}
	triggers = r.p.add(p, triggers, regionalToleranceS)
	triggers = r.s.add(s, triggers, regionalToleranceS)
	r.others.add(r.foreign.add(foreign, triggers, regionalToleranceS))

	alarms, err := bareAlarms(ctx, reg, traces)
	for i := range alarms {
		r.curves[i].add(alarms[i], p, rest)
	}
	return err
}

// bareAlarms returns each detector's peaks, unscreened. The rivals are steered by the plane wave that best fits the mainshock.
func bareAlarms(ctx context.Context, reg registry, traces []wave.Trace) (alarms [len(detectorNames)][]alarm, err error) {
	plan := reg.bank.Plan()
	analyzer := fk.New(plan)
	fit, err := analyzer.Fit(ctx, reg.bank.Template(reg.bank.Members()[0]), analyzer.DefaultGrid())
	if err != nil {
		return alarms, err
	}
	plane, err := bank.New(plan).With(detect.PlaneWave(plan, sequence.Zone, fit.Slowness))
	if err != nil {
		return alarms, err
	}
	for i, r := range []registry{empirical: reg, planeWave: {bank: plane}} {
		triggers, err := r.scan(ctx, traces, detect.Options{Threshold: lowThreshold})
		if err != nil {
			return alarms, err
		}
		for _, t := range triggers {
			alarms[i] = append(alarms[i], alarm{t.Onset, t.Statistic})
		}
	}
	alarms[classical] = staLTA(planeBeam(traces, plan.Sensors(), fit.Slowness))
	return alarms, nil
}

// alarm is a peak of some detector's statistic.
type alarm struct {
	onset time.Time
	level float64
}

// curve holds the levels of a detector's alarms, by what caused them.
type curve struct{ targets, otherArrivals, noise []float64 }

func (c *curve) add(alarms []alarm, targets, others []sequence.Arrival) {
	take := func(levels *[]float64, arrivals []sequence.Arrival) {
		for _, a := range arrivals {
			if i := nearest(len(alarms), func(i int) time.Time { return alarms[i].onset }, a.Onset, regionalToleranceS); i >= 0 {
				*levels = append(*levels, alarms[i].level)
				alarms = slices.Delete(alarms, i, i+1)
			}
		}
	}
	take(&c.targets, targets)
	take(&c.otherArrivals, others)
	for _, a := range alarms {
		c.noise = append(c.noise, a.level)
	}
}

// found returns how many targets pass the lowest threshold that at most allowed of the false alarms pass.
func (c curve) found(falseAlarms []float64, allowed int) int {
	if allowed >= len(falseAlarms) {
		return len(c.targets)
	}
	descending := slices.SortedFunc(slices.Values(falseAlarms), func(a, b float64) int { return cmp.Compare(b, a) })
	return len(slices.DeleteFunc(slices.Clone(c.targets), func(level float64) bool { return level <= descending[allowed] }))
}

func (c curve) allFalse() []float64 { return slices.Concat(c.otherArrivals, c.noise) }

func printAftershocks(ctx context.Context, w io.Writer, s Setup) error {
	sensors, err := readSites(s.Data, "KKAR")
	if err != nil {
		return err
	}
	var r aftershockResult
	for _, seed := range s.Seeds {
		if err := r.add(ctx, sensors, seed, 2*time.Hour); err != nil {
			return err
		}
	}
	fmt.Fprintf(w, "SIMULATED aftershocks on KKAR's geometry, scanned with the mainshock's P alone: %.1f hours, seeds %v\n", r.hours, s.Seeds)
	r.p.print(w)
	for size, t := range r.bySize {
		fmt.Fprintf(w, "attributed, of %g to %g counts\t%s\n", sizes[size], sizes[size+1], share(t.right, t.arrivals))
	}
	fmt.Fprintf(w, "S waves\t%d: %d triggered, %d detected, %d attributed\n", r.s.arrivals, r.s.triggered, r.s.detected, r.s.right)
	fmt.Fprintf(w, "foreign events\t%d: %d triggered, %d detected, %d attributed\n", r.foreign.arrivals, r.foreign.triggered, r.foreign.detected, r.foreign.wrong)
	fmt.Fprintf(w, "all else\t%v\n", r.others)
	r.printRecall(w, "every alarm but an aftershock's P is false", curve.allFalse)
	r.printRecall(w, "alarms at S waves and foreign events are forgiven", func(c curve) []float64 { return c.noise })
	return nil
}

func (r *aftershockResult) printRecall(w io.Writer, rule string, falseAlarms func(curve) []float64) {
	fmt.Fprintf(w, "\nRecall of the bare statistics where %s\nfalse alarms an hour\t0.5\t2\t10\tmost on offer\n", rule)
	for i, c := range r.curves {
		fmt.Fprint(w, detectorNames[i])
		for _, rate := range []float64{0.5, 2, 10} {
			fmt.Fprintf(w, "\t%.1f%%", 100*float64(c.found(falseAlarms(c), int(rate*r.hours)))/float64(r.p.arrivals))
		}
		fmt.Fprintf(w, "\t%.0f\n", float64(len(falseAlarms(c)))/r.hours)
	}
}
