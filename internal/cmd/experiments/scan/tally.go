package scan

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// tally counts what became of some arrivals.
type tally struct {
	arrivals, triggered, detected int
	bestRight                     int       // detections whose best template is the arrival's source
	right, wrong                  int       // detections attributed to that source, and to another
	errorsS                       []float64 // detections' onsets less the arrivals'
}

// add matches each arrival with the nearest trigger, and returns the triggers that match none.
func (t *tally) add(arrivals []sequence.Arrival, triggers []detect.Trigger, toleranceS float64) []detect.Trigger {
	rest := slices.Clone(triggers)
	for _, a := range arrivals {
		t.arrivals++
		i := nearest(len(rest), func(i int) time.Time { return rest[i].Onset }, a.Onset, toleranceS)
		if i < 0 {
			continue
		}
		t.count(a, rest[i])
		rest = slices.Delete(rest, i, i+1)
	}
	return rest
}

func (t *tally) count(a sequence.Arrival, trigger detect.Trigger) {
	t.triggered++
	if trigger.Screened != "" {
		return
	}
	t.detected++
	t.errorsS = append(t.errorsS, trigger.Onset.Sub(a.Onset).Seconds())
	best := trigger.Template.Source == a.Source
	if best {
		t.bestRight++
	}
	switch {
	case !attributed(trigger):
	case best:
		t.right++
	default:
		t.wrong++
	}
}

func (t *tally) print(w io.Writer) {
	fmt.Fprintf(w, "triggered\t%s\ndetected\t%s\n", share(t.triggered, t.arrivals), share(t.detected, t.arrivals))
	fmt.Fprintf(w, "attributed rightly\t%s\nattributed wrongly\t%d\n", share(t.right, t.arrivals), t.wrong)
	if sorted := slices.Sorted(slices.Values(t.errorsS)); len(sorted) > 0 {
		n := len(sorted)
		fmt.Fprintf(w, "onset error, 5%% / median / 95%%\t%+.3f / %+.3f / %+.3f s\n", sorted[n/20], sorted[n/2], sorted[n-1-n/20])
	}
}

// nearest returns the index of the time nearest at, or -1 if none is within toleranceS.
func nearest(n int, timeOf func(i int) time.Time, at time.Time, toleranceS float64) int {
	best := -1
	for i := range n {
		if apartS := math.Abs(timeOf(i).Sub(at).Seconds()); apartS <= toleranceS {
			best, toleranceS = i, apartS
		}
	}
	return best
}

func attributed(t detect.Trigger) bool {
	return t.Screened == "" && t.Verdict.Kind == verdict.Attributed
}

// census counts triggers that match no arrival.
type census struct{ triggers, detections, attributed int }

func (c *census) add(triggers []detect.Trigger) {
	for _, t := range triggers {
		c.triggers++
		if t.Screened == "" {
			c.detections++
		}
		if attributed(t) {
			c.attributed++
		}
	}
}

func (c census) String() string {
	return fmt.Sprintf("%d triggers, %d detections, %d attributed", c.triggers, c.detections, c.attributed)
}

// partition splits arrivals into those that pass a test and the rest.
func partition(arrivals []sequence.Arrival, test func(sequence.Arrival) bool) (pass, rest []sequence.Arrival) {
	for _, a := range arrivals {
		if test(a) {
			pass = append(pass, a)
		} else {
			rest = append(rest, a)
		}
	}
	return pass, rest
}
