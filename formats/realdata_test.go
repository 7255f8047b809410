package formats_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/testdata"
)

// summary is a trace as ObsPy reads it.
type summary struct {
	ID           string
	Start        time.Time
	SampleRateHz float64 `json:"sample_rate_hz"`
	Count        int
	Sum          float64
}

func TestLibmseedFilesReadAsInObsPy(t *testing.T) {
	var expected map[string][]summary
	if err := json.Unmarshal(testdata.Read(t, "formats", "expected.json"), &expected); err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(testdata.Path(t, "formats"), "*.mseed[23]"))
	if len(paths) <= len(expected) {
		t.Fatalf("found %d files for %d expectations", len(paths), len(expected))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, ok := expected[strings.Replace(filepath.Base(path), ".mseed3", ".mseed2", 1)]
			body, err := os.ReadFile(path)
			if err != nil || !ok {
				t.Fatalf("expected: %t; %v", ok, err)
			}
			got := readBothWays(t, body, formats.WaveformOptions{}).Traces
			if len(got) != len(want) {
				t.Fatalf("%d traces, want %d", len(got), len(want))
			}
			for i, w := range want {
				g := summary{got[i].ID, got[i].Start.Round(time.Microsecond), got[i].SampleRateHz, len(got[i].Samples), 0}
				for _, v := range got[i].Samples {
					g.Sum += v
				}
				if g.ID != w.ID || !g.Start.Equal(w.Start) || g.SampleRateHz != w.SampleRateHz || g.Count != w.Count || math.Abs(g.Sum-w.Sum) > 1e-4 {
					t.Errorf("got %+v, want %+v", g, w)
				}
			}
		})
	}
}

func TestVersion3KeepsNanoseconds(t *testing.T) {
	w := readBothWays(t, testdata.Read(t, "formats", "reference-testdata-nsec.mseed3"), formats.WaveformOptions{})
	if got := w.Traces[0].Start.Nanosecond(); got != 123456789 {
		t.Errorf("the start has %d ns", got)
	}
}

// concatenate returns the files of a folder of recordings that match a pattern, as one.
func concatenate(t testing.TB, folder, pattern string) []byte {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(testdata.Path(t, folder), pattern))
	var files [][]byte
	for _, path := range paths {
		files = append(files, testdata.Read(t, folder, filepath.Base(path)))
	}
	return bytes.Join(files, nil)
}

func TestRecordingsGiveOneTracePerSensor(t *testing.T) {
	for _, c := range []struct {
		folder, pattern, firstID string
		sensors                  int
		rateHz, lengthS          float64
	}{
		{"yka", "*.mseed", "CN.YKB0..SHZ", 18, 20, 3600},
		{"brp", "*.SAC", "YJ.BRP1..EDF", 4, 100, 1200},
		{"rutford", "6L.A*0..GHZ.mseed", "6L.A000..GHZ", 1, 1000, 1800},
	} {
		t.Run(c.folder, func(t *testing.T) {
			w := readBothWays(t, concatenate(t, c.folder, c.pattern), formats.WaveformOptions{})
			if len(w.Traces) != c.sensors || w.Traces[0].ID != c.firstID || len(w.Warnings) > 0 {
				t.Fatalf("%d traces of %v, with warnings %q", len(w.Traces), w.IDs, w.Warnings)
			}
			for _, trace := range w.Traces {
				if trace.SampleRateHz != c.rateHz || math.Abs(float64(len(trace.Samples))/c.rateHz-c.lengthS) > 5 {
					t.Errorf("%s has %d samples at %v Hz", trace.ID, len(trace.Samples), trace.SampleRateHz)
				}
			}
		})
	}
}

func TestRutfordTables(t *testing.T) {
	sensors, warnings, err := formats.ReadStations(testdata.Read(t, "rutford", "sensors.csv"), formats.StationOptions{})
	if err != nil || warnings != nil || len(sensors) != 10 || sensors[0].Position.LongitudeDeg != -83.9369028595 {
		t.Errorf("%d sensors, %q, %v", len(sensors), warnings, err)
	}
	picks, rejected, err := table.ReadPicks(testdata.Read(t, "rutford", "arrivals.csv"))
	if err != nil || rejected != nil || len(picks) != 396 || picks[0].Source != "f02" {
		t.Errorf("%d picks, %v, %v", len(picks), rejected, err)
	}
}
