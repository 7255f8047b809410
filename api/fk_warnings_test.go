package api_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestFKWarnsOfPeaksThatMeanLittle(t *testing.T) {
	t.Parallel()
	r := newRing(apitest.New(t).Client)
	record := r.record(110, 0, 1)
	codes := func(array string, at time.Time) (codes []string) {
		for _, w := range apitest.As[client.FKResult](r.Do("POST /v1/arrays/"+array+"/fk?onset="+apitest.Time(at), record)).Warnings {
			codes = append(codes, w.Code)
		}
		return codes
	}
	if got := codes("ring", minute(0)); len(got) > 0 {
		t.Errorf("an arrival gave %v", got)
	}
	if got := codes("ring", minute(0).Add(-20*time.Second)); !slices.Contains(got, "no_coherent_wave") {
		t.Errorf("noise gave %v", got)
	}
	line := slices.Clone(r.Sensors)
	for i := range line {
		line[i].Offset.NorthKm = 0
	}
	if r.PutArray("line", line); !slices.Contains(codes("line", minute(0)), "collinear_sensors") {
		t.Errorf("a line gave %v", codes("line", minute(0)))
	}
}

func TestFKFitsWhatIsLeftOpenToTheGridLimit(t *testing.T) {
	t.Parallel()
	r := newRing(apitest.New(t, func(c *apitest.Config) { c.Service.Limits.GridPoints = 100 }).Client)
	record, request := r.record(110, 0, 1), "POST /v1/arrays/ring/fk?grid=true&onset="+apitest.Time(minute(0))
	for _, query := range []string{"", "&max_slowness_s_km=0.3", "&step_s_km=0.003"} {
		got := apitest.As[client.FKResult](r.Do(request+query, record))
		if n := len(got.Grid.AxisSKm); n != 99 {
			t.Errorf("%q: %d points a side", query, n)
		}
		near(t, fmt.Sprintf("%q: backazimuth", query), *got.PlaneWave.BackazimuthDeg, 110, 5)
	}
	r.Do(request+"&max_slowness_s_km=0.3&step_s_km=0.003", record).WantProblem(422, "invalid_grid", "limit is 100")
}
