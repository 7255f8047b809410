package archive

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

var (
	then   = time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC)
	limits = Limits{SpareBytes: 1 << 20, Samples: 1 << 20, MemoryBytes: 32 << 20, Hold: func(int64) error { return nil }}
	array  = registry.Array{Name: "a", Sensors: []geo.Sensor{{ID: "XX.A..BHZ", Gain: 1}, {ID: "XX.B..BHZ", Gain: -2}}, CreatedAt: then}
)

func idOf(n int) string { return fmt.Sprintf("00000000-0000-7000-8000-%012x", n+1) }

func arrivalOf(n int) registry.Arrival {
	sum := sha256.Sum256([]byte(idOf(n)))
	return registry.Arrival{Label: registry.Label{Source: "s", Phase: "P", Weight: 1}, ID: idOf(n), Fingerprint: sum[:], Onset: then, CreatedAt: then}
}

// smallest returns an archive with one record of each kind.
func smallest(t testing.TB) []byte {
	var b bytes.Buffer
	w, ids := NewWriter(&b, then), []string{"XX.A..BHZ", "XX.B..BHZ"}
	traces := []wave.Trace{{ID: ids[0], Start: then, SampleRateHz: 40, Samples: []float64{1, 2}}}
	err := errors.Join(
		w.Array(array),
		w.Recipe(registry.Recipe{Name: "default", Settings: recipe.Default()}),
		w.Source(registry.Source{Name: "s", Position: &geo.Point{LatitudeDeg: 1}, VelocitiesKmS: map[string]float64{"P": 6}, CreatedAt: then}),
		w.Arrival(arrivalOf(0), traces),
		w.Template(Template{Name: "t", State: registry.Active, Current: 1, Versions: []int{1}}),
		w.Version("t", Version{
			Version: registry.Version{
				Number: 1, Source: "s", Phase: "P", Recipe: "default", Rank: 1, LabelOrigin: registry.Fitted, CreatedAt: then,
				Members: []registry.Member{{Arrival: idOf(0), Weight: 1}},
			},
			Learnt: registry.Learnt{
				Field: field.Template{
					SensorIDs: ids, Eigenvalues: []float64{1, 0},
					Ensemble: field.Covariance{Bands: 1, Sensors: 2, Data: []complex128{0.36, -0.48i, 0.48i, 0.64}},
					Vectors:  field.Vectors{Bands: 1, Rank: 1, Sensors: 2, Data: []complex128{0.6, 0.8i}},
				},
				Calibration: registry.Calibration{Scores: []float64{0.9}, OffsetsSKm: []float64{0.01}, Sensors: []float64{2}},
			},
		}),
		w.Attribution(registry.Attribution{
			ID: idOf(1), State: registry.Pending, Onset: then, CreatedAt: then,
			Answer: registry.Answer{Recipe: "default", Verdict: "unknown", Candidates: []registry.Candidate{{Source: "s", Template: "t", Phase: "P"}}},
		}, traces),
		w.Changes([]registry.Change{{At: then, Action: "created", Kind: "source", Name: "s"}}),
		w.Close())
	if err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// onArrival is a Sink of archives that hold only arrivals.
type onArrival struct {
	Sink
	visit func([]wave.Trace)
}

func (onArrival) Array(registry.Array) error { return nil }

func (s onArrival) Arrival(_ registry.Arrival, traces []wave.Trace) error {
	s.visit(traces)
	return nil
}

func writeArrivals(to io.Writer, n int, tracesOf func(i int) []wave.Trace) error {
	w := NewWriter(to, then)
	_ = w.Array(array) // Close returns the first error
	for i := range n {
		_ = w.Arrival(arrivalOf(i), tracesOf(i))
	}
	return w.Close()
}

func TestWaveformsComeBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	ids := []string{"XX.A..BHZ", "A0", "LONGNET.STATION12.00.BHZ", "XX.Ø..BHZ", strings.Repeat("Ø", 200)}
	rates := []float64{40, 1000, 0.1, 19.99987654321, 1e5, 1.0 / 3, 2e6}
	samples := []func() float64{
		func() float64 { return float64(random.IntN(2000) - 1000) },
		func() float64 { return float64(int32(random.Uint32())) },
		func() float64 { return float64(float32(random.NormFloat64())) },
		func() float64 { return []float64{math.NaN(), math.Inf(1), 1e300, random.NormFloat64()}[random.IntN(4)] },
	}
	sent := make([][]wave.Trace, 200)
	for i := range sent {
		next := wave.Trace{
			ID: wave.CanonicalID(ids[random.IntN(len(ids))]), SampleRateHz: rates[random.IntN(len(rates))],
			Start: then.Add(time.Duration(random.IntN(2) * random.IntN(1e9))),
		}
		for range 1 + random.IntN(3) {
			next.Samples = make([]float64, 1+random.IntN(1500))
			sample := samples[random.IntN(len(samples))]
			for j := range next.Samples {
				next.Samples[j] = sample()
			}
			sent[i] = append(sent[i], next)
			next.Start = next.TimeAt(len(next.Samples) + random.IntN(3) - 1) // they overlap, meet or leave a gap
		}
	}
	var b bytes.Buffer
	if err := writeArrivals(&b, len(sent), func(i int) []wave.Trace { return sent[i] }); err != nil {
		t.Fatal(err)
	}
	var got [][]wave.Trace
	if _, err := Read(&b, limits, onArrival{visit: func(traces []wave.Trace) { got = append(got, traces) }}); err != nil {
		t.Fatal(err)
	}
	bits := cmp.Comparer(func(a, b []float64) bool { return fmt.Sprint(a) == fmt.Sprint(b) })
	if diff := cmp.Diff(sent, got, bits); diff != "" {
		t.Errorf("(-sent +got):\n%.3000s", diff)
	}
}

func TestMemoryIsFlat(t *testing.T) {
	const arrivals = 250 // of 80 kB each, once decoded
	random, traces := rand.New(rand.NewPCG(1, 2)), []wave.Trace{{ID: "XX.A..BHZ", Start: then, SampleRateHz: 40, Samples: make([]float64, 10_000)}}
	for i := range traces[0].Samples {
		traces[0].Samples[i] = float64(random.IntN(1 << 28))
	}
	r, w := io.Pipe()
	defer r.Close()
	go func() { w.CloseWithError(writeArrivals(w, arrivals, func(int) []wave.Trace { return traces })) }()
	var heaps []int64
	seen := 0
	_, err := Read(r, limits, onArrival{visit: func([]wave.Trace) {
		if seen++; seen == 10 || seen == arrivals {
			var m runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&m)
			heaps = append(heaps, int64(m.HeapAlloc))
		}
	}})
	if err != nil || heaps[1]-heaps[0] > 2<<20 {
		t.Errorf("the heap after 10 and %d arrivals: %v bytes; error: %v", arrivals, heaps, err)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	whole := smallest(t)
	for keep := 0; keep < len(whole); keep += min(7, max(1, (len(whole)-keep)/8)) {
		if _, err := rewrite(whole[:keep]); !fault.Malformed.Is(err) && !fault.Invalid.Is(err) {
			t.Fatalf("%d of %d bytes: %v", keep, len(whole), err)
		}
	}
}

func rewrite(archive []byte) ([]byte, error) {
	var b bytes.Buffer
	w := NewWriter(&b, then)
	if _, err := Read(bytes.NewReader(archive), limits, w); err != nil {
		return nil, err
	}
	err := w.Close()
	return b.Bytes(), err
}

func TestRewritingChangesNothing(t *testing.T) {
	if again, err := rewrite(smallest(t)); err != nil || !bytes.Equal(again, smallest(t)) {
		t.Errorf("the archive differs after it is read and written; error: %v", err)
	}
}

// FuzzRead replaces one file of an archive, since gzip and tar would refuse nearly every change to their own bytes.
func FuzzRead(f *testing.F) {
	zip, err := gzip.NewReader(bytes.NewReader(smallest(f)))
	if err != nil {
		f.Fatal(err)
	}
	var names []string
	var contents [][]byte
	r := tar.NewReader(zip)
	for header, err := r.Next(); err == nil; header, err = r.Next() {
		content, _ := io.ReadAll(r)
		f.Add(uint8(len(names)), header.Name, content)
		names, contents = append(names, header.Name), append(contents, content)
	}
	f.Fuzz(func(t *testing.T, place uint8, name string, content []byte) {
		var b bytes.Buffer
		w := &Writer{zip: gzip.NewWriter(&b)}
		w.tar = tar.NewWriter(w.zip)
		for i := range names {
			if i == int(place)%len(names) {
				w.file(name, content, nil)
			} else {
				w.file(names[i], contents[i], nil)
			}
		}
		if errors.Join(w.err, w.tar.Close(), w.zip.Close()) != nil {
			t.Skip("tar cannot hold the name")
		}
		once, err := rewrite(b.Bytes())
		if err != nil {
			if _, isFault := errors.AsType[*fault.Error](err); !isFault {
				t.Fatalf("the error is no fault: %v", err)
			}
			return
		}
		if twice, err := rewrite(once); err != nil || !bytes.Equal(once, twice) {
			t.Fatalf("what was accepted does not survive being written and read; error: %v", err)
		}
	})
}
