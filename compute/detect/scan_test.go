package detect_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
)

func TestEachArrivalGivesOneDetection(t *testing.T) {
	cases := map[string]func(*scene){
		"default":      func(*scene) {},
		"filterbank":   func(s *scene) { s.recipe.Estimator = recipe.Filterbank },
		"energy":       func(s *scene) { s.recipe.Statistic = recipe.Energy },
		"likelihood":   func(s *scene) { s.recipe.Statistic = recipe.Likelihood },
		"lead":         func(s *scene) { s.recipe.LeadS = 1.5 },
		"mixed rates":  func(s *scene) { s.ratesHz = []float64{40, 100, 39.99998, 80} },
		"delays":       func(s *scene) { s.recipe.DelaysS = map[string]float64{"XX.B*..SHZ": 20} },
		"gains":        func(s *scene) { s.sensors[0].Gain, s.sensors[4].Gain = -1, 1e6 },
		"some sensors": func(s *scene) { s.recipe.Sensors = []string{"XX.B*..SHZ"} },
		"band weights": func(s *scene) { s.recipe.BandWeights = append(make([]float64, 4), slices.Repeat([]float64{1}, 15)...) },
	}
	for name, change := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newScene()
			change(&s)
			triggers := scan(s.detector(detect.Options{}), s.record(between(0, 500), threeBlasts...))
			wantOnly(t, triggers, threeBlasts)
			for _, got := range triggers {
				if got.SNR < 10 || got.Statistic <= got.Threshold || len(got.Sensors) != len(s.recipe.Select(s.sensors)) {
					t.Errorf("a strong arrival on sound sensors gave %+v", got)
				}
			}
		})
	}
}

func TestWaveFromElsewhereIsScreened(t *testing.T) {
	s := newScene()
	triggers := scan(s.detector(detect.Options{}), s.record(between(0, 300), blast{"elsewhere", 150}))
	if len(triggers) != 1 || triggers[0].Screened != detect.OffBeam {
		t.Errorf("got %+v, want one trigger screened by relative FK", triggers)
	}
}

func TestPlaneWavesStandInForTemplates(t *testing.T) {
	s := newScene()
	plan := must(spectral.NewPlan(s.recipe, s.sensors))
	b := must(bank.New(plan).With(
		detect.PlaneWave(plan, "east", geo.NewSlowness(90, 7)), detect.PlaneWave(plan, "south", geo.NewSlowness(170, 7))))
	wantOnly(t, scan(must(detect.New(b, detect.Limits{}, detect.Options{})), s.record(between(0, 500), threeBlasts...)), threeBlasts)
}

func TestTriggersDoNotDependOnChunks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := newScene()
	s.ratesHz, s.recipe.DelaysS = []float64{40, 100}, map[string]float64{"XX.A1..SHZ": -7.3}
	var blasts []blast
	for onsetS := 20.0; onsetS < 1500; onsetS += 5 + 60*random.Float64() {
		blasts = append(blasts, blast{[]string{"east", "south", "elsewhere"}[random.IntN(3)], onsetS})
	}
	traces := s.record(between(0, 1500), blasts...)
	for range 30 {
		damaged := traces[random.IntN(len(traces))].Samples
		from := random.IntN(len(damaged) - 2000)
		copy(damaged[from:], slices.Repeat([]float64{[]float64{0, 1e5, math.NaN()}[random.IntN(3)]}, 1<<random.IntN(11)))
	}
	for _, o := range []detect.Options{{}, {HopS: 0.41, Threshold: 0.1}} {
		d := s.detector(o)
		want := scan(d, traces, between(-100, 1600))
		if len(want) < len(blasts)/2 {
			t.Fatalf("only %d triggers for %d blasts", len(want), len(blasts))
		}
		// Cut at triggers, just after them, and anywhere.
		cuts := []time.Time{at(-100), want[3].At, want[9].At.Add(1), want[14].Onset, at(1500 * random.Float64()), at(1600)}
		slices.SortFunc(cuts, time.Time.Compare)
		var chunks []wave.Span
		for i := range cuts[1:] {
			chunks = append(chunks, wave.Span{From: cuts[i], To: cuts[i+1]})
		}
		exactly := cmpopts.EquateComparable(&bank.Member{}, verdict.Verdict{})
		for _, got := range [][]detect.Trigger{scan(d, traces, chunks...), scan(d, traces)} {
			if diff := cmp.Diff(want, got, exactly); diff != "" {
				t.Errorf("options %+v: %s", o, diff)
			}
		}
	}
}

func TestShortRecord(t *testing.T) {
	s := newScene()
	wantOnly(t, scan(s.detector(detect.Options{}), s.record(between(93, 108), threeBlasts[0])), threeBlasts[:1])
}

func TestChunksCoverTheDataInBoundedMemory(t *testing.T) {
	d := newScene().detector(detect.Options{})
	for _, week := range []wave.Span{between(0.3, 7*86400), {From: time.Unix(-300000, 1), To: time.Unix(304800, 0)}} {
		for _, rateHz := range []float64{40, 500} {
			chunks := d.Chunks(week, rateHz)
			if chunks[0].From.After(week.From) || chunks[len(chunks)-1].To.Before(week.To) {
				t.Errorf("chunks do not cover %v", week)
			}
			for i, chunk := range chunks {
				needs := d.Needs(chunk)
				if mb := needs.To.Sub(needs.From).Seconds() * rateHz * 9 * 8 / 1e6; mb > 55 || i > 0 && !chunk.From.Equal(chunks[i-1].To) {
					t.Fatalf("chunk %d at %g Hz is %v and needs %.0f MB", i, rateHz, chunk, mb)
				}
			}
		}
	}
}

func TestScanStopsWhenCancelled(t *testing.T) {
	s := newScene()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.detector(detect.Options{}).Scan(ctx, between(0, 100), s.record(between(0, 100))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}

func TestNewRefusesBadOptions(t *testing.T) {
	s := newScene()
	plan := must(spectral.NewPlan(s.recipe, s.sensors))
	wantOptionError(t, errorOf(detect.New(bank.New(plan), detect.Limits{}, detect.Options{})), "templates")
	b := must(bank.New(plan).With(detect.PlaneWave(plan, "up", geo.Slowness{})))
	for _, bad := range []float64{-1, 10, math.NaN(), math.Inf(1)} {
		wantOptionError(t, errorOf(detect.New(b, detect.Limits{}, detect.Options{HopS: bad})), "hop_s")
		wantOptionError(t, errorOf(detect.New(b, detect.Limits{}, detect.Options{Threshold: bad})), "threshold")
	}
	wantOptionError(t, errorOf(detect.New(b, detect.Limits{}, detect.Options{HopS: 0.001})), "hop_s")

	s.recipe.LeadS = -10
	plan = must(spectral.NewPlan(s.recipe, s.sensors))
	b = must(bank.New(plan).With(detect.PlaneWave(plan, "up", geo.Slowness{})))
	wantOptionError(t, errorOf(detect.New(b, detect.Limits{}, detect.Options{})), "recipe")
}
