package api_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

// ring is a simulated array of nine sensors, of which the first three lie close together.
type ring struct {
	*apitest.Client
	simulate.Array
}

var ringMedium = simulate.NewMedium(1, simulate.Scattering{Rays: 16, EqualHz: 12, Exponent: 2, SpreadSKm: 0.08, DelayS: 0.3})

func newRing(c *apitest.Client) ring {
	r := ring{c, simulate.Array{Sensors: slices.Concat(simulate.Ring("A", 0.2, 3, 0), simulate.Ring("B", 1.5, 6, 20)), RateHz: 40}}
	c.PutArray("ring", r.Sensors)
	return r
}

func minute(n int) time.Time { return recordStart.Add(time.Duration(n) * time.Minute) }

// record returns noise with an event from a backazimuth at each of so many minutes from the first.
func (r ring) record(backazimuthDeg float64, first, count int) []wave.Trace {
	traces := r.Noise(1, wave.Span{From: minute(first).Add(-30 * time.Second), To: minute(first + count).Add(-30 * time.Second)}, 10)
	for n := range count {
		r.Add(traces, ringMedium, simulate.Event{
			Onset: minute(first + n), Slowness: geo.NewSlowness(backazimuthDeg, 8), Amplitude: 2000, CornerHz: 6,
			Charges: []simulate.Charge{{Amplitude: 1}, {DelayS: 0.1 + 0.03*float64((first+n)%11), Amplitude: 0.6}},
		})
	}
	return traces
}

// learn builds a source's template from events on the first few sensors.
func (r ring) learn(source string, backazimuthDeg float64, sensors int) {
	r.Do("PUT /v1/sources/"+source, client.SourceInput{})
	for n := range 8 {
		at := -int(backazimuthDeg)*10 - n
		r.Do("POST /v1/arrays/ring/arrivals?source="+source+"&onset="+apitest.Time(minute(at)), r.record(backazimuthDeg, at, 1)[:sensors]).Want(http.StatusCreated)
	}
	r.Do("PUT /v1/arrays/ring/templates/"+source, client.TemplateInput{Source: source}).Want(http.StatusCreated)
}

func TestPartialTemplateTakesOnlyItsOwnEvents(t *testing.T) {
	t.Parallel()
	for _, statistic := range []string{"band_mean", "likelihood"} {
		t.Run(statistic, func(t *testing.T) {
			t.Parallel()
			r := newRing(apitest.New(t).Client)
			r.Do("PUT /v1/arrays/ring/recipes/default", object{"statistic": statistic}).Want(http.StatusOK)
			r.learn("whole", 110, 9)
			r.learn("partial", 125, 3)
			other := map[string]string{"whole": "partial", "partial": "whole"}
			for source, backazimuthDeg := range map[string]float64{"whole": 110, "partial": 125} {
				const events = 10
				record, count := r.record(backazimuthDeg, 0, events), map[string]int{}
				for n := range events {
					query := "?onset=" + apitest.Time(minute(n))
					c := apitest.As[client.Classification](r.Do("POST /v1/arrays/ring/classify"+query, record))
					if c.Source != nil {
						count["classify "+*c.Source]++
					}
					if warned, moved := hasWarning(c.Warnings, "partial_template", ""), c.Candidates[0].Score < c.Candidates[1].Score; warned != moved {
						t.Errorf("candidates %+v have the warnings %+v", c.Candidates, c.Warnings)
					}
					count["fk "+apitest.As[client.FKResult](r.Do("POST /v1/arrays/ring/fk"+query, record)).Templates[0].Source]++
				}
				for _, d := range runScan(r.Client, "ring", "", record).detections {
					if d.Source != nil {
						count["scan "+*d.Source]++
					}
				}
				if count["classify "+other[source]]+count["scan "+other[source]] > 0 ||
					min(count["classify "+source], count["fk "+source], count["scan "+source]) < events-2 {
					t.Errorf("%d events of %s went to %v", events, source, count)
				}
			}
		})
	}
}
