package api_test

import (
	"math"
	"net/http"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
)

// reclocked returns miniSEED of a simulated record as digitisers would have sampled it whose clocks
// are off by up to 60 ppm. Each record of 10 s has its true time and the nominal rate.
func reclocked(t *testing.T, traces []wave.Trace) []byte {
	t.Helper()
	const reach = 16 // of the interpolation, in samples
	var records []wave.Trace
	for sensor, trace := range traces {
		step, length := 1+60e-6*math.Cos(float64(sensor)), int(10*trace.SampleRateHz)
		for from := 2 * reach; from+length+2*reach < len(trace.Samples); from += length {
			r := trace
			r.Start, r.Samples = trace.Start.Add(wave.Seconds(float64(from)*step/trace.SampleRateHz)), make([]float64, length)
			for i := range r.Samples {
				position := float64(from+i) * step
				for j := int(position) - reach + 1; j <= int(position)+reach; j++ {
					u := math.Pi*(position-float64(j)) + 1e-12
					r.Samples[i] += trace.Samples[j] * reach * math.Sin(u) * math.Sin(u/reach) / (u * u)
				}
			}
			records = append(records, r)
		}
	}
	data, err := mseed.Append(nil, records...)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryRouteFollowsDriftingClocks(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 4)
	drifting := reclocked(t, record.Traces)
	classify := func(query string, body any) client.Classification {
		return apitest.As[client.Classification](s.Do("POST /v1/arrays/kola/classify"+query, body))
	}
	agree := func(route string, got, want float64) {
		t.Helper()
		if math.Abs(got-want) > 0.01 {
			t.Errorf("%s scores %.4f, and clean data %.4f", route, got, want)
		}
	}
	last := record.Arrivals[3] // of the blasts
	at := "?onset=" + apitest.Time(last.Onset)
	clean := classify(at, record.Traces)
	wantClean := func(route string, body any) {
		t.Helper()
		got := classify(at, body)
		if agree(route, got.Candidates[0].Score, clean.Candidates[0].Score); len(got.Warnings) != len(clean.Warnings) {
			t.Errorf("%s warns %v", route, got.Warnings)
		}
	}
	wantClean("classify", drifting)
	wantClean("decode", s.Do("POST /v1/waveforms/decode", drifting).Want(http.StatusOK).Body)
	agree("a search", classify(at+"&search_s=600", drifting).Candidates[0].Score, classify(at+"&search_s=600", record.Traces).Candidates[0].Score)

	picks := namedFile{"picks.csv", []byte("onset,source\n" + apitest.Time(last.Onset) + "," + last.Source + "-imported\n")}
	s.Finished(postImport(s.Client, "kola", "", picks, namedFile{"data.mseed", drifting}))
	imported := apitest.As[client.ArrivalPage](s.Do("GET /v1/arrays/kola/arrivals?source="+last.Source+"-imported", nil)).Items[0]
	wantClean("an import", s.Do("GET /v1/arrays/kola/arrivals/"+imported.ID+"/waveform", nil).Want(http.StatusOK).Body)
	importArchive(s.Client, "copy", exportArchive(s.Client, "kola"))
	copied := apitest.As[client.ArrivalPage](s.Do("GET /v1/arrays/copy/arrivals?source="+last.Source+"-imported", nil)).Items[0]
	wantClean("an archive", s.Do("GET /v1/arrays/copy/arrivals/"+copied.ID+"/waveform", nil).Want(http.StatusOK).Body)

	got, want := runScan(s.Client, "kola", "", drifting), runScan(s.Client, "kola", "", record.Traces)
	_, right := got.recall(record.Arrivals, time.Second)
	if _, wantRight := want.recall(record.Arrivals, time.Second); right != wantRight || right < 4 || len(got.detections) != len(want.detections) {
		t.Fatalf("%d blasts are attributed among %d detections; clean data give %d among %d", right, len(got.detections), wantRight, len(want.detections))
	}
	for i, d := range got.detections {
		agree("a scan", d.Score, want.detections[i].Score)
	}
	promoted := apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/detections/"+got.detections[3].ID+"/promote", nil))
	wantClean("a promotion", s.Do("GET /v1/arrays/kola/arrivals/"+promoted.ID+"/waveform", nil).Want(http.StatusOK).Body)
}
