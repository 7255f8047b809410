package verdict

import (
	"context"
	"errors"
	"math"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/spectral"
)

// Values holds what each member of a template gave against the template of the
// others. They are measurements, free of any model, and so fit to be stored.
// The slices have one length, which is zero for a template of one member.
type Values struct {
	Scores     []float64
	OffsetsSKm []float64
	Sensors    []float64 // how many were live and shared
}

// LeaveOneOut measures a template's members, which were observed under plan.
// It passes over any that has no weight or that the others cannot score.
func LeaveOneOut(ctx context.Context, plan *spectral.Plan, members []field.Member, rank int) (Values, error) {
	r, analyzer := plan.Recipe(), fk.New(plan)
	ensemble, err := field.NewEnsemble(members, r.MinSNR)
	if err != nil {
		return Values{}, err
	}
	v := Values{Scores: []float64{}, OffsetsSKm: []float64{}, Sensors: []float64{}}
	for i, member := range members {
		if err := ctx.Err(); err != nil {
			return Values{}, err
		}
		if member.Weight == 0 {
			continue
		}
		others, err := ensemble.Steering(rank, i)
		if errors.Is(err, field.ErrEmpty) {
			continue
		} else if err != nil {
			return Values{}, err
		}
		if score := others.Score(member.Observation, r); score.Sensors > 1 {
			v.Scores = append(v.Scores, score.Total)
			v.OffsetsSKm = append(v.OffsetsSKm, analyzer.Offset(member.Observation, others).Slowness.SKm())
			v.Sensors = append(v.Sensors, float64(score.Sensors))
		}
	}
	return v, nil
}

// Summary is all that a Judge needs of a template. The zero Summary stands for
// a template of rank one without values, such as a plane wave.
type Summary struct {
	rank          int
	sensors       int    // the most sensors that any value rests on
	score, offset sample // as contrast and as rootOffset
}

// Summarize condenses the values of a template of some rank. It ignores any that are not numbers.
func Summarize(plan *spectral.Plan, v Values, rank int) Summary {
	// The least spread, as a share of the median, against which a value is taken for an outlier.
	const leastScoreSpread, leastOffsetSpread = 0.06, 0.25

	count := min(len(v.Scores), len(v.OffsetsSKm), len(v.Sensors))
	others := max(count-1, 1)
	contrasts, roots := make([]float64, 0, count), make([]float64, 0, count)
	sensors := 0
	for i := range count {
		sensors = max(sensors, int(v.Sensors[i]))
		s := newScale(plan.Recipe().Statistic, rank, int(v.Sensors[i]), others)
		contrast, root := s.contrast(v.Scores[i]), rootOffset(v.OffsetsSKm[i], others)
		if s.informative() && isFinite(contrast) && isFinite(root) {
			contrasts, roots = append(contrasts, contrast), append(roots, root)
		}
	}
	return Summary{rank, sensors, newSample(contrasts, leastScoreSpread), newSample(roots, leastOffsetSpread)}
}

func (s Summary) members() int { return max(s.score.count, 1) }

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
