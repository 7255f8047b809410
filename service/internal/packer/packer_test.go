package packer

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
)

var start = time.Date(2021, 3, 4, 5, 0, 0, 0, time.UTC)

func pack(t *testing.T, records []wave.Trace) (pieces []wave.Trace) {
	t.Helper()
	p := New(func(batch []wave.Trace) error {
		pieces = append(pieces, batch...)
		return nil
	})
	for _, r := range records {
		if err := p.Add(r); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := p.Close(); err != nil {
		t.Fatal(err)
	}
	return pieces
}

// Multiplexed records with jitter and gaps become long pieces, each of which alone has the times that wave.Join gives the whole.
func TestPiecesLieOnTheGridOfJoin(t *testing.T) {
	const rateHz, length = 40, 400
	random := rand.New(rand.NewPCG(1, 2))
	var records []wave.Trace
	for n := range 200 {
		for _, id := range []string{"XX.A..BHZ", "XX.B..BHZ"} {
			jitter := time.Duration(random.IntN(5)-2) * 100 * time.Microsecond
			r := wave.Trace{ID: id, Start: start.Add(time.Duration(n)*10*time.Second + jitter), SampleRateHz: rateHz}
			for range length {
				r.Samples = append(r.Samples, random.NormFloat64())
			}
			if n != 77 {
				records = append(records, r)
			}
		}
	}
	pieces, want := pack(t, records), wave.Join(records)
	if !cmp.Equal(wave.Join(pieces), want) || len(pieces) > len(records)/10 {
		t.Fatalf("%d pieces do not join to what their %d records do", len(pieces), len(records))
	}
	for _, piece := range pieces {
		found := false
		for _, cut := range wave.Cut(want, piece.Span()) {
			found = found || cmp.Equal(cut, piece)
		}
		if !found {
			t.Errorf("the piece of %s at %s is off its trace's grid", piece.ID, piece.Start)
		}
	}
}

func TestADriftingClockKeepsItsTimes(t *testing.T) {
	const length, period = 400, 25*time.Millisecond + 250*time.Nanosecond // 10 ppm slow
	var records []wave.Trace
	for n := range 120 {
		records = append(records, wave.Trace{ID: "XX.A..BHZ", Start: start.Add(time.Duration(n*length) * period), SampleRateHz: 40, Samples: make([]float64, length)})
	}
	pieces, before := pack(t, records), 0
	for _, piece := range pieces {
		before += len(piece.Samples)
		if off := piece.Span().To.Sub(start.Add(time.Duration(before) * period)); off.Abs() > period/40 {
			t.Errorf("the piece at %s ends %v from its true time", piece.Start, off)
		}
	}
	if before != length*len(records) || len(pieces) > len(records)/5 || !cmp.Equal(wave.Join(pieces), pieces) {
		t.Errorf("%d samples in %d pieces, which Join must leave as they are", before, len(pieces))
	}
}

func TestSlowChannelsMakeShortPieces(t *testing.T) {
	if pieces := pack(t, []wave.Trace{{ID: "XX.A..VHZ", Start: start, SampleRateHz: 0.1, Samples: make([]float64, 8640)}}); len(pieces) != 24 {
		t.Errorf("a day makes %d pieces, not one an hour", len(pieces))
	}
}

func TestTimesThatCannotBeStoredAreRefused(t *testing.T) {
	for _, r := range []wave.Trace{
		{ID: "XX.A..BHZ", Start: start.AddDate(1000, 0, 0), SampleRateHz: 40, Samples: []float64{1}},
		{ID: "XX.A..BHZ", Start: start, SampleRateHz: 1e-12, Samples: []float64{1}},
	} {
		if err := New(nil).Add(r); !fault.Invalid.Is(err) {
			t.Errorf("%+v: %v", r, err)
		}
	}
}
