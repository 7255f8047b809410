package service

import (
	"fmt"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/scanner"
)

// faultTally counts the triggers that show one fault of one sensor. It has the first one's detail.
type faultTally struct {
	registry.Warning
	Triggers int       `json:"triggers"`
	First    time.Time `json:"first"`
	Last     time.Time `json:"last"`
}

func (f faultTally) sameFault(g faultTally) bool { return f.Sensor == g.Sensor && f.Code == g.Code }

// addFault adds f, which is later than all the others.
func addFault(faults []faultTally, f faultTally) []faultTally {
	i := slices.IndexFunc(faults, f.sameFault)
	if i < 0 {
		return append(faults, f)
	}
	faults[i].Triggers, faults[i].Last = faults[i].Triggers+f.Triggers, f.Last
	return faults
}

// faultWarnings names the sensors whose faults recur.
func faultWarnings(tallies []chunkTally) (warnings []registry.Warning) {
	var faults []faultTally
	for _, t := range tallies {
		for _, f := range t.Faults {
			faults = addFault(faults, f)
		}
	}
	for _, f := range faults {
		if f.recurs(tallies) {
			f.Detail = fmt.Sprintf("%d triggers from %s to %s show this fault, which can keep events from being attributed; at the first, %s",
				f.Triggers, f.First.UTC().Format(time.RFC3339), f.Last.UTC().Format(time.RFC3339), f.Detail)
			warnings = append(warnings, f.Warning)
		}
	}
	return warnings
}

// recurs tells a fault from chance. It weighs only the chunks from the first
// that shows it to the last, so that a long scan does not hide a spell of it.
func (f faultTally) recurs(tallies []chunkTally) bool {
	const (
		leastTriggers = 3
		perAttributed = 0.5
		perFault      = 0.1 // of any sensor: a faulty one casts some doubt on the sound ones

		// Waves from elsewhere, which are never attributed, can look like a wrong clock.
		clockPerTrigger = 1.0 / 3
	)
	first, last := slices.IndexFunc(tallies, f.isIn), len(tallies)-1
	for !f.isIn(tallies[last]) {
		last--
	}
	var attributed, triggers, faults int
	for _, t := range tallies[first : last+1] {
		attributed, triggers = attributed+t.Attributed, triggers+t.Detections
		for _, n := range t.Screened {
			triggers += n
		}
		for _, other := range t.Faults {
			faults += other.Triggers
		}
	}
	least := max(leastTriggers, perAttributed*float64(attributed), perFault*float64(faults))
	if f.Code == string(field.WrongClock) {
		least = max(least, clockPerTrigger*float64(triggers))
	}
	return float64(f.Triggers) >= least
}

func (f faultTally) isIn(t chunkTally) bool { return slices.ContainsFunc(t.Faults, f.sameFault) }

// slowSensors returns, by canonical id, the rate of each sensor that has data too slowly sampled for the top band.
func slowSensors(sc *scanner.Scanner, traces []wave.Trace) map[string]float64 {
	slow, top := map[string]float64{}, topHz(sc)
	for _, t := range traces {
		if id := wave.CanonicalID(t.ID); t.SampleRateHz <= 2*top {
			slow[id] = max(slow[id], t.SampleRateHz)
		}
	}
	return slow
}

func topHz(sc *scanner.Scanner) float64 { return slices.Max(sc.Bank.Plan().Frequencies()) }

// silenceWarnings keep a scan that could not listen from passing for one that heard nothing.
func (r *scanResult) silenceWarnings(sc *scanner.Scanner, tallies []chunkTally) (warnings []registry.Warning) {
	if r.ScannedS == 0 {
		warnings = append(warnings, registry.Warning{Code: "nothing_scanned", Detail: fmt.Sprintf(
			"at no time did %d of the recipe's %d sensors have sound data for two windows on end; check that the uploads hold every channel, at a rate over twice the top band",
			sc.Bank.Plan().MinLive(), len(sc.SensorIDs()))})
	}
	for _, id := range sc.SensorIDs() {
		if r.LiveS[id] > 0 {
			continue
		}
		slowHz, canonical := 0.0, wave.CanonicalID(id)
		for _, t := range tallies {
			slowHz = max(slowHz, t.SlowHz[canonical])
		}
		if slowHz > 0 {
			warnings = append(warnings, registry.Warning{Code: "never_live", Sensor: id, Detail: fmt.Sprintf(
				"the band at %g Hz is at or over its Nyquist frequency of %g Hz; lower the recipe's max_hz, or send data at a higher rate", topHz(sc), slowHz/2)})
		} else if r.ScannedS > 0 {
			warnings = append(warnings, registry.Warning{Code: "never_live", Sensor: id, Detail: "it had no sound data at any time that was scanned"})
		}
	}
	return warnings
}
