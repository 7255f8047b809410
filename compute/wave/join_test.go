package wave_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/wave"
)

var origin = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// trace returns samples at 10 Hz that start some seconds after origin.
func trace(startS float64, samples ...float64) wave.Trace {
	return wave.Trace{ID: "S1", Start: origin.Add(wave.Seconds(startS)), SampleRateHz: 10, Samples: samples}
}

func TestJoin(t *testing.T) {
	faster := wave.Trace{ID: "S1", Start: origin.Add(time.Millisecond), SampleRateHz: 20, Samples: []float64{7}}
	type traces = []wave.Trace
	for name, c := range map[string]struct{ pieces, want traces }{
		"late by a hundredth of a sample": {traces{trace(0, 1, 2), trace(0.201, 3)}, traces{trace(0, 1, 2, 3)}},
		"late by a tenth":                 {traces{trace(0, 1, 2), trace(0.21, 3)}, traces{trace(0, 1, 2), trace(0.21, 3)}},
		"early by most of a sample":       {traces{trace(0, 1, 2), trace(0.12, 3)}, traces{trace(0, 1, 2), trace(0.12, 3)}},
		"overlap off the grid":            {traces{trace(0, 1, 2, 3), trace(0.13, 2, 3, 4), trace(0.2, 3, 4, 5)}, traces{trace(0, 1, 2, 3), trace(0.33, 4), trace(0.4, 5)}},
		"repeat off the grid":             {traces{trace(0, 1, 2), trace(0.03, 1, 2)}, traces{trace(0, 1, 2)}},
		"one sample missing":              {traces{trace(0, 1, 2), trace(0.3, 4)}, traces{trace(0, 1, 2), trace(0.3, 4)}},
		"years apart":                     {traces{trace(1e9, 2), trace(0, 1)}, traces{trace(0, 1), trace(1e9, 2)}},
		"overlap fills a NaN":             {traces{trace(0, 1, math.NaN()), trace(0.1, 2, 3)}, traces{trace(0, 1, 2, 3)}},
		"empty":                           {traces{trace(0)}, traces{}},
		"two rates at once":               {traces{trace(0, 1), faster, trace(0.1, 2)}, traces{trace(0, 1, 2), faster}},
		"drift does not add up": {
			traces{trace(0, 1, 2), trace(0.2015, 3, 4), trace(0.403, 5, 6), trace(0.6045, 7)},
			traces{trace(0, 1, 2, 3, 4), trace(0.403, 5, 6, 7)},
		},
	} {
		got, conflicts := wave.JoinChecked(c.pieces)
		if diff := cmp.Diff(c.want, got); diff != "" || conflicts != nil {
			t.Errorf("%s: conflicts %v\n%s", name, conflicts, diff)
		}
	}
}

func TestJoinReportsDisagreement(t *testing.T) {
	got, conflicts := wave.JoinChecked([]wave.Trace{trace(0.1, 2, 9, 4), trace(0, 1, 2, 3)})
	if diff := cmp.Diff([]wave.Trace{trace(0, 1, 2, 3, 4)}, got); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]wave.Conflict{{ID: "S1", Span: trace(0.2, 9).Span()}}, conflicts); diff != "" {
		t.Error(diff)
	}
}

func TestJoinKeepsSlightlyDifferentRatesApartOnceTheyDrift(t *testing.T) {
	for length, want := range map[int]int{1000: 1, 100_000: 2} {
		next := trace(0.1, make([]float64, length)...)
		next.SampleRateHz = 10.0001
		if got := wave.Join([]wave.Trace{trace(0, 1), next}); len(got) != want {
			t.Errorf("with %d samples: %d traces, want %d", length, len(got), want)
		}
	}
}

func TestJoinUndoesAnySplitting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		whole := wave.Trace{ID: "S1", Start: origin, SampleRateHz: 0.1 + 999*random.Float64(), Samples: make([]float64, 200)}
		for i := range whole.Samples {
			whole.Samples[i] = random.NormFloat64()
		}
		var pieces []wave.Trace
		for from := 0; from < 200; {
			to := min(200, from+1+random.IntN(40))
			piece := wave.Cut([]wave.Trace{whole}, wave.Span{From: whole.TimeAt(from - random.IntN(2)*5), To: whole.TimeAt(to)})[0]
			piece.ID, piece.Samples = "s1 ", slices.Clone(piece.Samples)
			pieces, from = append(pieces, slices.Repeat([]wave.Trace{piece}, 1+random.IntN(2))...), to
		}
		random.Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
		if got := wave.Join(pieces); len(got) != 1 || !got[0].Start.Equal(origin) || !slices.Equal(got[0].Samples, whole.Samples) {
			t.Fatalf("%d pieces at %v Hz gave %d traces, or the wrong samples", len(pieces), whole.SampleRateHz, len(got))
		}
	}
}

func TestJoinAllowsForTheRoundingOfStamps(t *testing.T) {
	for late, want := range map[time.Duration]int{100 * time.Microsecond: 1, 200 * time.Microsecond: 2} {
		first := wave.Trace{ID: "S1", Start: origin, SampleRateHz: 1000, Samples: []float64{1, 2}}
		next := first
		next.Start = first.Span().To.Add(late)
		if got := wave.Join([]wave.Trace{first, next}); len(got) != want || !first.Abuts(next) {
			t.Errorf("%v late: %d traces, want %d that abut", late, len(got), want)
		}
	}
}

func TestJoinKeepsEverySampleOnceWhateverTheClock(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		var pieces []wave.Trace
		all := make([]float64, 200)
		for i := range all {
			all[i] = float64(i)
		}
		for range 1 + random.IntN(3) { // copies of the data, each in records of its own
			for from := 0; from < len(all); {
				to := min(len(all), from+2+random.IntN(40))
				pieces, from = append(pieces, trace(float64(from)/10+0.009*random.Float64(), all[from:to]...)), to
			}
		}
		joined, conflicts := wave.JoinChecked(pieces)
		var got []float64
		for i, piece := range joined {
			if got = append(got, piece.Samples...); i > 0 && !joined[i-1].Abuts(piece) {
				t.Fatalf("%v does not abut %v", joined[i-1], piece)
			}
		}
		if !slices.Equal(got, all) || conflicts != nil {
			t.Fatalf("samples %v, conflicts %v", got, conflicts)
		}
	}
}

func TestJoinWritesToNoPiece(t *testing.T) {
	memory := []float64{1, math.NaN(), 77, 77}
	wave.Join([]wave.Trace{trace(0, memory[:2]...), trace(0.1, 2, 3)})
	if !math.IsNaN(memory[1]) || memory[2] != 77 {
		t.Errorf("the first piece's memory is now %v", memory)
	}
}

func TestCut(t *testing.T) {
	whole := []wave.Trace{trace(0, 0, 1, 2, 3, 4)}
	for _, c := range []struct {
		fromS, toS float64
		want       []wave.Trace
	}{
		{0.1, 0.3, []wave.Trace{trace(0.1, 1, 2)}},
		{0.11, 0.31, []wave.Trace{trace(0.2, 2, 3)}},
		{-9e9, 9e9, whole},
		{0.41, 1, nil},
		{0.3, 0.1, nil},
	} {
		got := wave.Cut(whole, wave.Span{From: trace(c.fromS).Start, To: trace(c.toS).Start})
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%v to %v s:\n%s", c.fromS, c.toS, diff)
		}
	}
}

func TestExtent(t *testing.T) {
	want := wave.Span{From: origin, To: origin.Add(5100 * time.Millisecond)}
	if got := wave.Extent([]wave.Trace{trace(5, 1), trace(0, 1)}); got != want || !wave.Extent(nil).IsZero() {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExampleJoin() {
	start := time.Date(2007, 6, 30, 6, 30, 0, 0, time.UTC)
	for _, t := range wave.Join([]wave.Trace{
		{ID: "no.ara0.--.shz", Start: start.Add(50 * time.Millisecond), SampleRateHz: 40, Samples: []float64{3, 4}},
		{ID: "FDSN:NO_ARA0__S_H_Z", Start: start, SampleRateHz: 40, Samples: []float64{1, 2, 3}},
	}) {
		fmt.Println(t.ID, t.Samples)
	}
	// Output: NO.ARA0..SHZ [1 2 3 4]
}
