package verdict

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

func observe(t *testing.T, plan *spectral.Plan, traces []wave.Trace, onset time.Time) *field.Observation {
	t.Helper()
	o, _, err := plan.Observe(traces, onset)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func blasts(t *testing.T, plan *spectral.Plan, count int) (members []field.Member) {
	t.Helper()
	scene := simulate.Kola(1)
	for n := range count {
		b := scene.Blast(scene.Sources[0], n)
		members = append(members, field.Member{Observation: observe(t, plan, scene.Record(b), b.Pick), Weight: float64(1 + n%2)})
	}
	return members
}

func template(t *testing.T, members []field.Member, rank int) *field.Template {
	t.Helper()
	ensemble, err := field.NewEnsemble(members, 0)
	if err != nil {
		t.Fatal(err)
	}
	template, err := ensemble.Template(rank)
	if err != nil {
		t.Fatal(err)
	}
	return template
}

// The oracle is a template built afresh from the other members.
func TestLeaveOneOutMatchesRebuilding(t *testing.T) {
	for _, statistic := range statistics {
		plan := newPlan(t, func(r *recipe.Recipe) { r.Statistic = statistic })
		members := blasts(t, plan, 5)
		v, err := LeaveOneOut(t.Context(), plan, members, 2)
		if err != nil || len(v.Scores) != len(members) {
			t.Fatalf("%+v, %v", v, err)
		}
		for i, m := range members {
			others := template(t, slices.Delete(slices.Clone(members), i, i+1), 2)
			score, offset := others.Score(m.Observation, plan.Recipe()).Total, fk.New(plan).Offset(m.Observation, others).Slowness.SKm()
			if math.Abs(v.Scores[i]-score) > 1e-4 || math.Abs(v.OffsetsSKm[i]-offset) > 1e-4 || v.Sensors[i] != 17 {
				t.Errorf("%s, member %d: got %v and %v, want %v and %v", statistic, i, v.Scores[i], v.OffsetsSKm[i], score, offset)
			}
		}
	}
}

func TestOneMemberGivesNoValues(t *testing.T) {
	plan := newPlan(t, nil)
	members := blasts(t, plan, 2)
	members[1].Weight = 0
	if v, err := LeaveOneOut(t.Context(), plan, members, 1); err != nil || len(v.Scores) != 0 {
		t.Errorf("%+v, %v", v, err)
	}
}

func TestLeaveOneOutStopsWithItsContext(t *testing.T) {
	plan := newPlan(t, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := LeaveOneOut(ctx, plan, blasts(t, plan, 2), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The offset is given as zero and the template has no evidence, so the score alone must refuse the noise.
func TestWhiteNoiseIsUnknown(t *testing.T) {
	scene := simulate.Kola(1)
	for _, statistic := range statistics {
		plan := newPlan(t, func(r *recipe.Recipe) { r.Statistic = statistic })
		judge, members := NewJudge(plan, nil), blasts(t, plan, 4)
		for _, rank := range []int{1, 3} {
			learnt := template(t, members, rank)
			for i := range 60 {
				onset := time.Unix(int64(1000*i), 0)
				noise := scene.Noise(1, plan.Span(onset), 1)[:3+i%15]
				score := learnt.Score(observe(t, plan, noise, onset), plan.Recipe())
				if v := judge.Decide([]Candidate{{"a", Summary{rank: rank}, score.Total, 0, score.Sensors}}); v.Kind != Unknown {
					t.Errorf("%s, rank %d, %d sensors: %s", statistic, rank, len(noise), v.Reason())
				}
			}
		}
	}
}
