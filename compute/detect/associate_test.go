package detect_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/compute/detect"
)

var mineOffsets = []detect.Offset{
	{Source: "mine", Array: "far", Phase: "P", OffsetS: 20, ToleranceS: 1},
	{Source: "mine", Array: "near", Phase: "P", OffsetS: 0, ToleranceS: 1},
	{Source: "mine", Array: "near", Phase: "S", OffsetS: 45, ToleranceS: 2},
}

func minePick(array, phase string, s float64) detect.Pick {
	return detect.Pick{Source: "mine", Array: array, Phase: phase, Onset: at(s)}
}

func TestAssociate(t *testing.T) {
	cases := []struct {
		name  string
		picks []detect.Pick
		want  [][]int
	}{
		{"none", nil, nil},
		{"interleaved events", []detect.Pick{
			minePick("near", "P", 0), minePick("near", "P", 10), minePick("far", "P", 20.3),
			minePick("far", "P", 29.8), minePick("near", "S", 46), minePick("near", "S", 54),
		}, [][]int{{0, 2, 4}, {1, 3, 5}}},
		{"the first phase missed", []detect.Pick{minePick("far", "P", 20), minePick("near", "S", 46.5)}, [][]int{{0, 1}}},
		{"beyond the tolerance", []detect.Pick{minePick("near", "P", 0), minePick("far", "P", 21.1)}, [][]int{{0}, {1}}},
		{"the better fit takes a shared pick", []detect.Pick{
			minePick("near", "P", 0), minePick("near", "P", 0.9), minePick("far", "P", 20.8),
		}, [][]int{{0}, {1, 2}}},
		{"no chaining through a loose phase", []detect.Pick{
			minePick("near", "P", 0), minePick("near", "S", 46), minePick("far", "P", 22.5),
		}, [][]int{{0, 1}, {2}}},
		{"another source, and a phase without an offset", []detect.Pick{
			minePick("near", "P", 0), {Source: "pit", Array: "far", Phase: "P", Onset: at(20)}, minePick("far", "Lg", 0.1),
		}, [][]int{{0}, {2}, {1}}},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			var got [][]int
			for _, e := range must(detect.Associate(c.picks, mineOffsets)) {
				got = append(got, e.Picks)
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestAssociateUsesEveryPickOnceWhateverTheOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var picks []detect.Pick
	for range 600 { // so dense that groups compete
		o := mineOffsets[random.IntN(3)]
		picks = append(picks, minePick(o.Array, o.Phase, 400*random.Float64()))
	}
	events := must(detect.Associate(picks, mineOffsets))
	var used []int
	for _, e := range events {
		used = append(used, e.Picks...)
		if spread := slices.Max(e.ResidualsS) - slices.Min(e.ResidualsS); len(e.Picks) > 3 || spread > 2 {
			t.Errorf("event %+v breaks its offsets", e)
		}
	}
	if slices.Sort(used); len(used) != len(picks) || len(slices.Compact(used)) != len(picks) || len(events) > 400 {
		t.Errorf("%d events use %d of %d picks", len(events), len(used), len(picks))
	}
	slices.Reverse(picks)
	sameTime := func(a, b detect.Event) bool { return a.Time.Sub(b.Time).Abs() < 10 && len(a.Picks) == len(b.Picks) }
	if !slices.EqualFunc(events, must(detect.Associate(picks, mineOffsets)), sameTime) {
		t.Error("the order of the picks changed the events")
	}
}

func TestLearnOffsets(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var arrivals []detect.Pick
	for n := range 60 { // events overlap, and each phase is labelled for most of them only
		originS := 3000 * random.Float64()
		for i, o := range mineOffsets {
			if n%4 != i {
				arrivals = append(arrivals, minePick(o.Array, o.Phase, originS+o.OffsetS+0.1*random.NormFloat64()))
			}
		}
		arrivals = append(arrivals, minePick("unrelated", "P", 3000*random.Float64()))
	}
	arrivals = append(arrivals, detect.Pick{Source: "lone", Array: "near", Phase: "P", Onset: at(5)})
	want := slices.Clone(mineOffsets)
	want[2].ToleranceS = 1
	if diff := cmp.Diff(want, must(detect.LearnOffsets(arrivals, 120, 1)), cmpopts.EquateApprox(0, 0.1)); diff != "" {
		t.Error(diff)
	}
}

func TestLearnOffsetsFromOneEvent(t *testing.T) {
	arrivals := []detect.Pick{minePick("near", "S", 145), minePick("near", "P", 100)}
	if got := must(detect.LearnOffsets(arrivals, 120, 1)); len(got) != 2 || got[0].OffsetS != 0 || got[1].OffsetS != 45 {
		t.Errorf("got %+v, want P at 0 and S at 45", got)
	}
	if got := must(detect.LearnOffsets(append(arrivals, minePick("near", "P", 110)), 120, 1)); got != nil {
		t.Errorf("got %+v from an S wave that either of two P waves could own", got)
	}
}

func TestAssociationRefusesBadOptions(t *testing.T) {
	associate := func(offsets ...detect.Offset) error { return errorOf(detect.Associate(nil, offsets)) }
	wantOptionError(t, associate(mineOffsets[0], mineOffsets[0]), "offsets")
	wantOptionError(t, associate(detect.Offset{OffsetS: math.NaN(), ToleranceS: 1}), "offset_s")
	wantOptionError(t, associate(detect.Offset{}), "tolerance_s")
	wantOptionError(t, errorOf(detect.LearnOffsets(nil, -1, 1)), "max_offset_s")
	wantOptionError(t, errorOf(detect.LearnOffsets(nil, 10, 11)), "tolerance_s")
}

func errorOf[T any](_ T, err error) error { return err }

func wantOptionError(t *testing.T, err error, field string) {
	t.Helper()
	if e, ok := errors.AsType[*detect.OptionError](err); !ok || e.Field != field {
		t.Errorf("got error %v, want one about %s", err, field)
	}
}
