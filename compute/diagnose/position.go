package diagnose

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// maxShifts bounds the window positions of one record.
const maxShifts = 201

// Record is a waveform and the onset from which its windows are shifted.
type Record struct {
	Traces []wave.Trace
	Onset  time.Time
}

// ScoreByPosition returns t's score on data with the onset moved by each of
// up to 201 shiftsS, which shows how much an error in a pick costs. A score is
// nil where the window cannot be cut; if none can, the error says why.
func ScoreByPosition(ctx context.Context, plan *spectral.Plan, t *field.Template, data Record, shiftsS []float64) ([]*float64, error) {
	windows, err := data.observe(ctx, plan, shiftsS)
	if err != nil {
		return nil, err
	}
	return scoreEach(t, windows, plan.Recipe()), nil
}

// WindowPositions returns, as [template shift][data shift], the score on each
// window of data of the rank-1 template made from each window of template
// (Ringdal et al. 2010, figure 3). Nil and errors are as in [ScoreByPosition].
func WindowPositions(ctx context.Context, plan *spectral.Plan, template, data Record, shiftsS []float64) ([][]*float64, error) {
	sources, err := template.observe(ctx, plan, shiftsS)
	if err != nil {
		return nil, err
	}
	windows, err := data.observe(ctx, plan, shiftsS)
	if err != nil {
		return nil, err
	}
	scores := make([][]*float64, len(sources))
	for i, o := range sources {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		scores[i] = scoreEach(singleEvent(o), windows, plan.Recipe())
	}
	return scores, nil
}

// observe returns the window at each shift, or nil where it cannot be cut.
func (r Record) observe(ctx context.Context, plan *spectral.Plan, shiftsS []float64) ([]*field.Observation, error) {
	if len(shiftsS) == 0 || len(shiftsS) > maxShifts {
		return nil, fmt.Errorf("there are %d window positions; choose from 1 to %d", len(shiftsS), maxShifts)
	}
	observations := make([]*field.Observation, len(shiftsS))
	var refusal error
	for i, shiftS := range shiftsS {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !(math.Abs(shiftS) <= recipe.MaxDelayS) {
			return nil, fmt.Errorf("a window is shifted by %g s; keep within %d s of the onset", shiftS, recipe.MaxDelayS)
		}
		w, err := plan.Cut(r.Traces, r.Onset.Add(wave.Seconds(shiftS)))
		if refusal = cmp.Or(refusal, err); err == nil {
			observations[i] = plan.Estimate(w)
		}
	}
	if !slices.ContainsFunc(observations, func(o *field.Observation) bool { return o != nil }) {
		return nil, refusal
	}
	return observations, nil
}

// singleEvent returns the template of one window, or nil if there is none or it has no energy.
func singleEvent(o *field.Observation) *field.Template {
	if o == nil {
		return nil
	}
	ensemble, err := field.NewEnsemble([]field.Member{{Observation: o, Weight: 1}}, 0)
	if err != nil {
		return nil
	}
	t, _ := ensemble.Steering(1) // cannot fail with no member left out
	return t
}

func scoreEach(t *field.Template, windows []*field.Observation, r recipe.Recipe) []*float64 {
	scores := make([]*float64, len(windows))
	for i, o := range windows {
		if t != nil && o != nil {
			scores[i] = new(t.Score(o, r).Total)
		}
	}
	return scores
}
