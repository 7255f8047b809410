package scan

import (
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/testdata"
)

// data returns the folder of recordings, and lets the test run beside the others.
func data(t *testing.T, needs string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("a trial takes a second or two")
	}
	t.Parallel()
	return filepath.Dir(testdata.Path(t, needs))
}

func TestRutford(t *testing.T) {
	r, err := rutford(t.Context(), data(t, "rutford"), wave.Span{From: rutfordTime(15, 0), To: rutfordTime(30, 0)})
	if err != nil {
		t.Fatal(err)
	}
	if k := r.known; k.arrivals != 215 || 100*k.detected < 95*k.arrivals || 100*k.right < 90*k.arrivals {
		t.Errorf("of %d events, %d detected and %d attributed rightly; want 95%% and 90%% of 215", k.arrivals, k.detected, k.right)
	}
	if r.shifted.attributed > 1 {
		t.Errorf("with sensors shifted: %v; want at most 1 attributed", r.shifted)
	}
}

func TestAftershocks(t *testing.T) {
	sensors, err := readSites(data(t, "array_sites.csv"), "KKAR")
	if err != nil {
		t.Fatal(err)
	}
	var r aftershockResult
	if err := r.add(t.Context(), sensors, 1, time.Hour); err != nil {
		t.Fatal(err)
	}
	if large := r.bySize[len(r.bySize)-1]; large.arrivals == 0 || 10*large.right < 8*large.arrivals {
		t.Errorf("%d of the %d largest aftershocks attributed, want 80%%", large.right, large.arrivals)
	}
	if r.s.arrivals == 0 || r.foreign.arrivals == 0 || r.s.right+r.foreign.wrong > 0 {
		t.Errorf("attributed %d of %d S waves and %d of %d foreign events", r.s.right, r.s.arrivals, r.foreign.wrong, r.foreign.arrivals)
	}
	found := func(detector int) int { return r.curves[detector].found(r.curves[detector].allFalse(), 2) }
	if found(empirical) <= found(classical) {
		t.Errorf("at two false alarms the template finds %d aftershocks and STA/LTA %d", found(empirical), found(classical))
	}
}

func TestTwoArraysSeparateWhatOneConfuses(t *testing.T) {
	var r twoArraysResult
	if err := r.add(t.Context(), data(t, "array_sites.csv"), 1, 20, 30); err != nil {
		t.Fatal(err)
	}
	for i, alone := range r[:2] {
		if alone.detected < 24 || 4*alone.bestRight > 3*alone.detected {
			t.Errorf("%s alone detects %d of 30 blasts and places %d; want it to detect most, and confuse them", arrayNames[i], alone.detected, alone.bestRight)
		}
	}
	if both := r[2]; both.bestRight != both.detected || both.right < 24 {
		t.Errorf("together they detect %d of 30 blasts, place %d and attribute %d rightly", both.detected, both.bestRight, both.right)
	}
}

func TestKola(t *testing.T) {
	if testing.Short() {
		t.Skip("a trial takes a second or two")
	}
	t.Parallel()
	var r kolaResult
	if err := r.add(t.Context(), 1, 8, 10); err != nil {
		t.Fatal(err)
	}
	if r.blasts.triggered != 10 || r.blasts.right < 8 || r.foreign.detected > 0 || r.others.detections > 0 {
		t.Errorf("got %+v; want 10 triggers, 8 of them attributed rightly, and no other detection", r)
	}
}

func TestRecallAtAFalseAlarmCount(t *testing.T) {
	c := curve{targets: []float64{1, 3, 5, 7}, otherArrivals: []float64{6}, noise: []float64{2, 4}}
	var got []int
	for allowed := range 4 {
		got = append(got, c.found(c.allFalse(), allowed))
	}
	if want := []int{1, 2, 3, 4}; !slices.Equal(got, want) {
		t.Errorf("found %v, want %v", got, want)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for trial, want := range map[string]string{"rutfort": "rutford", "rutford": "--data", "two-arrays": "--data"} {
		err := Run(t.Context(), io.Discard, Setup{Data: t.TempDir(), Seeds: []uint64{1}}, []string{trial})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error that mentions %s", trial, err, want)
		}
	}
}
