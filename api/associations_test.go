package api_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// learn creates an array, stores arrivals that reach it after a delay, and builds a template of each source and phase.
func learn(c *apitest.Client, array string, sensors []geo.Sensor, r recipe.Recipe, traces []wave.Trace, arrivals []sequence.Arrival, delay time.Duration) {
	c.T.Helper()
	c.PutArray(array, sensors)
	c.Do("PUT /v1/arrays/"+array+"/recipes/default", r).Want(http.StatusOK)
	templates := map[string]object{}
	for _, a := range arrivals {
		onset := a.Onset.Add(delay)
		apitest.As[client.Source](c.Do("PUT /v1/sources/"+a.Source, nil))
		c.Do("POST /v1/arrays/"+array+"/arrivals?source="+a.Source+"&phase="+a.Phase+"&onset="+apitest.Time(onset),
			wave.Cut(traces, wave.Span{From: onset.Add(-10 * time.Second), To: onset.Add(30 * time.Second)})).Want(http.StatusCreated)
		templates[a.Source+"-"+strings.ToLower(a.Phase)] = object{"source": a.Source, "phase": a.Phase}
	}
	for name, in := range templates {
		c.Do("PUT /v1/arrays/"+array+"/templates/"+name, in).Want(http.StatusCreated)
	}
}

func ringArray(prefix string) []geo.Sensor {
	return slices.Concat(simulate.Ring(prefix+"A", 0.7, 3, 0), simulate.Ring(prefix+"B", 2, 6, 30))
}

// wantPairs checks that most events have two picks, this far apart.
func wantPairs(t *testing.T, a client.Association, least int, apartS float64) {
	t.Helper()
	pairs := 0
	for _, e := range a.Events {
		if len(e.Picks) == 2 {
			pairs++
			near(t, "the time between an event's picks", e.Picks[1].Onset.Sub(e.Picks[0].Onset).Seconds(), apartS, 1.5)
		}
	}
	if pairs < least {
		t.Errorf("%d of %d events have two picks, want %d; the offsets are %+v", pairs, len(a.Events), least, a.Offsets)
	}
}

func TestTwoArrays(t *testing.T) {
	t.Parallel()
	const learnt, scanned, delay = 30, 12, 20 * time.Second
	s, first, second := apitest.New(t), ringArray("M"), ringArray("Z")
	record := sequence.Pair(1, []sequence.Station{
		{Sensors: first, AzimuthDeg: 142, BackazimuthDeg: 325},
		{Sensors: second, AzimuthDeg: 41, BackazimuthDeg: 226, DelayS: delay.Seconds()},
	}, learnt+scanned)
	later := "?from=" + apitest.Time(record.Arrivals[learnt].Onset.Add(-5*time.Second))

	t.Run("as one", func(t *testing.T) {
		c, both, delayed := s.For(t), slices.Concat(first, second), recipe.Default()
		delayed.DelaysS = map[string]float64{}
		for i := range second {
			both[len(first)+i].Offset.NorthKm += 800
			delayed.DelaysS[second[i].ID] = delay.Seconds()
		}
		learn(c, "both", both, delayed, record.Traces, record.Arrivals[:learnt], 0)
		found := runScan(c, "both", later, record.Traces)
		if detected, right := found.recall(record.Arrivals[learnt:], time.Second); detected < scanned-1 || right < scanned*3/4 || found.Attributed != right {
			t.Errorf("of %d blasts %d are detected and %d attributed rightly; %d are attributed in all", scanned, detected, right, found.Attributed)
		}
	})

	t.Run("associated", func(t *testing.T) {
		c, blasts := s.For(t), slices.Clone(record.Arrivals[:learnt])
		for i := range blasts {
			blasts[i].Source = "mine" // neither array alone tells the pits apart
		}
		learn(c, "first", first, recipe.Default(), record.Traces, blasts, 0)
		learn(c, "second", second, recipe.Default(), record.Traces, blasts, delay)
		scans := []string{runScan(c, "first", later, record.Traces).id, runScan(c, "second", later, record.Traces).id}
		associate := func(in object) client.Association {
			return apitest.As[client.Association](c.Do("POST /v1/associations", in))
		}
		offsets := func(secondS float64) []client.PhaseOffset {
			return []client.PhaseOffset{
				{Source: "mine", Array: "first", Phase: sequence.PhaseP, ToleranceS: 1.5},
				{Source: "mine", Array: "second", Phase: sequence.PhaseP, OffsetS: secondS, ToleranceS: 1.5},
			}
		}

		given := associate(object{"scans": scans, "offsets": offsets(20)})
		wantPairs(t, given, scanned*2/3, 20)
		wantPairs(t, associate(object{"scans": scans, "max_offset_s": 22, "tolerance_s": 1}), scanned*2/3, 20)
		if wrong := associate(object{"scans": scans, "offsets": offsets(5)}); slices.ContainsFunc(wrong.Events, func(e client.Event) bool { return len(e.Picks) > 1 }) {
			t.Error("a wrong offset made an event")
		}
		if twice := associate(object{"scans": append(scans, runScan(c, "first", later, record.Traces).id), "offsets": offsets(20)}); len(twice.Events) != len(given.Events) {
			t.Errorf("with an array scanned twice there are %d events, not %d", len(twice.Events), len(given.Events))
		}
		c.Do("POST /v1/associations", object{"scans": scans, "offsets": append(offsets(20), offsets(5)...)}).
			WantProblem(http.StatusUnprocessableEntity, "invalid_parameter", "twice")
		c.Do("POST /v1/associations", object{"scans": []string{"none"}}).WantProblem(http.StatusNotFound, "scan_not_found")
	})
}

func TestAssociatePAndS(t *testing.T) {
	t.Parallel()
	const events, sLessP = 10, 17 * time.Second
	s, array := apitest.New(t), simulate.Array{Sensors: ringArray("K"), RateHz: 40}
	traces := array.Noise(1, wave.Span{From: recordStart, To: recordStart.Add((events + 1) * 6 * time.Minute)}, 10)
	var arrivals []sequence.Arrival
	for n := range events {
		origin := recordStart.Add(time.Duration(n+1)*6*time.Minute - time.Duration(n*n%23)*time.Second)
		for i, phase := range []string{"P", "S"} {
			e := simulate.Event{Onset: origin.Add(time.Duration(i) * sLessP), Amplitude: 800, CornerHz: 6, Slowness: geo.NewSlowness(160, 8-3.4*float64(i))}
			array.Add(traces, nil, e)
			arrivals = append(arrivals, sequence.Arrival{Source: "zone", Phase: phase, Onset: e.Onset})
		}
	}
	learn(s.Client, "ring", array.Sensors, recipe.Default(), traces, arrivals[:10], 0)
	in := object{"scans": []string{runScan(s.Client, "ring", "?from="+apitest.Time(arrivals[10].Onset.Add(-5*time.Second)), traces).id}}

	a := apitest.As[client.Association](s.Do("POST /v1/associations", in))
	wantPairs(t, a, 4, sLessP.Seconds())
	exported := readQuakeML(t, s.Do("POST /v1/associations?format=quakeml", in))
	i := slices.IndexFunc(exported, func(e quakeEvent) bool { return len(e.Picks) == 2 })
	if len(exported) != len(a.Events) || i < 0 || exported[i].Picks[0].Phase != "P" || exported[i].Picks[1].Phase != "S" {
		t.Fatalf("QuakeML holds %+v", exported)
	}
	near(t, "the slowness of S in s/deg", exported[i].Picks[1].Slowness, 111.195/4.6, 1)
}
