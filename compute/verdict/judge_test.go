package verdict

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/simulate"
)

var statistics = []recipe.Statistic{recipe.BandMean, recipe.Energy, recipe.Likelihood}

// newPlan returns a plan for 17 sensors, under the default recipe with a change.
func newPlan(t testing.TB, change func(*recipe.Recipe)) *spectral.Plan {
	t.Helper()
	r := recipe.Default()
	if change != nil {
		change(&r)
	}
	plan, err := spectral.NewPlan(r, simulate.Kola(1).Sensors)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// draw makes values that do not follow the judge's model: logit-normal scores and Rayleigh offsets.
func draw(random *rand.Rand, members int, score, offsetSKm float64) Values {
	var v Values
	for range members {
		v.Scores = append(v.Scores, 1/(1+(1/score-1)*math.Exp(0.3*random.NormFloat64())))
		v.OffsetsSKm = append(v.OffsetsSKm, offsetSKm*math.Hypot(random.NormFloat64(), random.NormFloat64()))
		v.Sensors = append(v.Sensors, 17)
	}
	return v
}

func limits(j *Judge, s Summary, sensors int) Verdict {
	return j.Decide([]Candidate{{Summary: s, Sensors: sensors}})
}

func TestKindsAndReasons(t *testing.T) {
	plan := newPlan(t, nil)
	s := Summarize(plan, draw(rand.New(rand.NewPCG(1, 1)), 30, 0.8, 0.002), 1)
	judge := NewJudge(plan, []Summary{s})
	for _, c := range []struct {
		ranked []Candidate
		kind   Kind
		reason string
	}{
		{nil, Unknown, "no template"},
		{[]Candidate{{"a", s, 0.8, 0.002, 17}}, Attributed, "fits a"},
		{[]Candidate{{"a", s, 0.8, 0.002, 17}, {Source: "b", Score: 0.7}}, Attributed, "fits a"},
		{[]Candidate{{"a", s, 0.8, 0.002, 17}, {Source: "b", Score: 0.799}}, Ambiguous, "but b scores"},
		{[]Candidate{{"a", s, 0.5, 0.002, 17}, {Source: "b", Score: 0.499}}, Unknown, "under that template's limit"},
		{[]Candidate{{"a", s, 0.8, 0.02, 17}}, Unknown, "0.02000 s/km off"},
		{[]Candidate{{"a", s, 0.08, 0.002, 17}}, Unknown, "that noise or"},
		{[]Candidate{{"a", s, 1, 0, 1}}, Unknown, "1 usable sensors"},
		{[]Candidate{{"a", Summarize(plan, Values{}, 4), 1, 0, 4}}, Unknown, "4 usable sensors"},
		{[]Candidate{{"a", s, math.NaN(), 0, 17}}, Unknown, "cannot tell"},
	} {
		if v := judge.Decide(c.ranked); v.Kind != c.kind || !strings.Contains(v.Reason(), c.reason) {
			t.Errorf("got %s (%s), want %s (%s)", v.Kind, v.Reason(), c.kind, c.reason)
		}
	}
}

func TestMissRateIsKept(t *testing.T) {
	for _, rate := range []float64{0.05, 0.2} {
		plan, random := newPlan(t, func(r *recipe.Recipe) { r.MissRate = rate }), rand.New(rand.NewPCG(2, 2))
		var summaries []Summary
		var later []Values
		for range 100 {
			score, offset := 0.7+0.2*random.Float64(), 0.002+0.002*random.Float64()
			summaries = append(summaries, Summarize(plan, draw(random, 5+random.IntN(30), score, offset), 1))
			later = append(later, draw(random, 100, score, offset))
		}
		judge, missed := NewJudge(plan, summaries), 0.0
		for i, v := range later {
			for n := range v.Scores {
				verdict := judge.Decide([]Candidate{{"a", summaries[i], v.Scores[n], v.OffsetsSKm[n], 17}})
				if (verdict.Kind == Unknown) != (verdict.PValue < rate) {
					t.Fatalf("%s at p = %v and a miss rate of %v", verdict.Kind, verdict.PValue, rate)
				}
				if verdict.Kind == Unknown {
					missed += 1e-4
				}
			}
		}
		// The limits allow for heavier tails than these values have.
		if missed > rate || missed < rate/8 {
			t.Errorf("missed %.3f at a miss rate of %v", missed, rate)
		}
	}
}

func TestSmallTemplatesBorrowFromTheArray(t *testing.T) {
	plan, random := newPlan(t, nil), rand.New(rand.NewPCG(3, 3))
	array := func(score, offsetSKm float64) *Judge {
		var summaries []Summary
		for range 10 {
			summaries = append(summaries, Summarize(plan, draw(random, 20, score, offsetSKm), 1))
		}
		return NewJudge(plan, summaries)
	}
	sharp, blurred := array(0.9, 0.001), array(0.6, 0.005)
	for _, members := range []int{0, 2} {
		s := Summarize(plan, draw(random, members, 0.7, 0.003), 1)
		a, b := limits(sharp, s, 17), limits(blurred, s, 17)
		if a.ScoreLimit < b.ScoreLimit+0.2 || a.OffsetLimitSKm > b.OffsetLimitSKm/2 || a.OwnValues != members || a.PooledValues != 200 {
			t.Errorf("%d values: %+v in a sharp array, %+v in a blurred one", members, a, b)
		}
	}
}

func TestDefaultsWithoutEvidence(t *testing.T) {
	plan := newPlan(t, nil)
	v := limits(NewJudge(plan, []Summary{{}, {}}), Summary{}, 17)
	excess, beams := (v.ScoreLimit-1.0/17)/(16.0/17), v.OffsetLimitSKm/fk.New(plan).BeamWidthSKm()
	if math.Abs(excess-0.2) > 0.03 || math.Abs(beams-0.25) > 0.03 || v.PooledValues != 0 {
		t.Errorf("the limits are an excess of %.3f and %.3f beam widths, from %d values", excess, beams, v.PooledValues)
	}
}

func TestAMislabelledMemberDoesNotOpenTheLimits(t *testing.T) {
	plan := newPlan(t, nil)
	v := draw(rand.New(rand.NewPCG(4, 4)), 20, 0.8, 0.002)
	alone := func() Verdict {
		s := Summarize(plan, v, 1)
		return limits(NewJudge(plan, []Summary{s}), s, 17)
	}
	clean := alone()
	v.Scores[0], v.OffsetsSKm[0] = 0.1, 0.3
	if got := alone(); got.ScoreLimit < clean.ScoreLimit-0.1 || got.OffsetLimitSKm > 1.6*clean.OffsetLimitSKm {
		t.Errorf("the limits went from %+v to %+v", clean, got)
	}
}

func TestIdenticalMembersLeaveRoom(t *testing.T) {
	plan := newPlan(t, nil)
	s := Summarize(plan, Values{slices.Repeat([]float64{1}, 500), make([]float64, 500), slices.Repeat([]float64{17}, 500)}, 1)
	if v := NewJudge(plan, []Summary{s}).Decide([]Candidate{{"a", s, 0.995, 1e-4, 17}}); v.Kind != Attributed {
		t.Error(v.Reason())
	}
}

func TestFewerSensorsAndHigherRanksRaiseTheScoreLimit(t *testing.T) {
	plan := newPlan(t, nil)
	judge := NewJudge(plan, nil)
	base := limits(judge, Summary{}, 17).ScoreLimit
	if few, wide := limits(judge, Summary{}, 4).ScoreLimit, limits(judge, Summary{rank: 3}, 17).ScoreLimit; few < base+0.1 || wide < base+0.05 {
		t.Errorf("the limit is %.3f, with 4 sensors %.3f, at rank 3 %.3f", base, few, wide)
	}
}

func TestSensorsAtOnePlaceAreJudgedByScore(t *testing.T) {
	plan, err := spectral.NewPlan(recipe.Default(), []geo.Sensor{{ID: "XX.A..BHZ"}, {ID: "XX.A..BHN"}, {ID: "XX.A..BHE"}})
	if err != nil {
		t.Fatal(err)
	}
	s := Summarize(plan, Values{[]float64{0.9, 0.92, 0.94}, []float64{0, 0, 0}, []float64{3, 3, 3}}, 1)
	if v := NewJudge(plan, []Summary{s}).Decide([]Candidate{{"a", s, 0.92, 0, 3}}); v.Kind != Attributed || !(v.PValue > 0.05) {
		t.Errorf("%+v: %s", v, v.Reason())
	}
}

func TestEvidenceIsFiniteForAnyInput(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	number := func() float64 {
		return []float64{0, 1, -1, 4, 1e-300, random.Float64(), random.Float64(), math.NaN(), math.Inf(1)}[random.IntN(9)]
	}
	for _, statistic := range statistics {
		plan := newPlan(t, func(r *recipe.Recipe) { r.Statistic, r.MissRate = statistic, 0 })
		for range 300 {
			var values Values
			for range random.IntN(5) {
				values = Values{append(values.Scores, number()), append(values.OffsetsSKm, number()), append(values.Sensors, float64(random.IntN(18)))}
			}
			s := Summarize(plan, values, random.IntN(4))
			v := NewJudge(plan, []Summary{s}).Decide([]Candidate{{"a", s, number(), number(), random.IntN(18)}, {Score: number()}})
			if !isFinite(v.Score+v.ScoreLimit+v.OffsetSKm+v.OffsetLimitSKm+v.Margin+v.MarginLimit) || !(v.PValue >= 0 && v.PValue <= 1) {
				t.Fatalf("%s, %+v: %+v", statistic, values, v)
			}
		}
	}
}

func TestScoreInvertsContrast(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 1000 {
		s := newScale(statistics[random.IntN(3)], 1+random.IntN(3), 4+random.IntN(20), 1+random.IntN(50))
		if contrast := 2.1*random.Float64() - 0.1; math.Abs(s.contrast(s.score(contrast))-contrast) > 1e-9 {
			t.Fatalf("%+v: contrast %v came back as %v", s, contrast, s.contrast(s.score(contrast)))
		}
	}
}

func BenchmarkJudge(b *testing.B) {
	plan := newPlan(b, nil)
	values := draw(rand.New(rand.NewPCG(7, 7)), 20, 0.8, 0.002)
	summaries := slices.Repeat([]Summary{Summarize(plan, values, 1)}, 10000)
	b.Run("Summarize/20 members", func(b *testing.B) {
		for b.Loop() {
			Summarize(plan, values, 1)
		}
	})
	b.Run("NewJudge/10000 templates", func(b *testing.B) {
		for b.Loop() {
			NewJudge(plan, summaries)
		}
	})
	b.Run("Decide", func(b *testing.B) {
		judge, ranked := NewJudge(plan, summaries), []Candidate{{"a", summaries[0], 0.75, 0.003, 17}, {Score: 0.5}}
		for b.Loop() {
			judge.Decide(ranked)
		}
	})
}
