package simulate

import (
	"math"
	"reflect"
	"testing"

	"github.com/matchfield/matchfield/compute/geo"
)

func TestKolaCatalogue(t *testing.T) {
	s := Kola(1)
	blasts := s.Catalogue()
	if len(blasts) != 549 || len(s.Sensors) != 17 || len(s.Sources) != 10 {
		t.Fatalf("%d blasts, %d sensors, %d mines", len(blasts), len(s.Sensors), len(s.Sources))
	}
	for i, b := range blasts {
		if b.Pick.Year() != 2020 || i > 0 && !b.Pick.After(blasts[i-1].Pick) {
			t.Fatalf("blast %d at %v is out of order or outside 2020", i, b.Pick)
		}
	}
	for _, source := range s.Sources {
		if b := s.Blast(source, source.Blasts); b.Pick.Year() != 2021 {
			t.Errorf("the first unseen blast of %s is at %v", source.Name, b.Pick)
		}
	}
}

func TestSeedDecidesTheRecording(t *testing.T) {
	record := func(seed uint64) any {
		s := Kola(seed)
		return s.Record(s.Blast(s.Sources[3], 5))
	}
	first := record(1)
	if !reflect.DeepEqual(first, record(1)) {
		t.Error("one seed gave two recordings")
	}
	if reflect.DeepEqual(first, record(2)) {
		t.Error("two seeds gave one recording")
	}
}

func TestBlastsTakePitsAndMechanismsInTurn(t *testing.T) {
	s := Kola(1)
	source := Source{Name: "m", Pits: []geo.Offset{{}, {EastKm: 3}}, MechanismsDeg: []float64{0, 45, 90}, Blasts: 6}
	for n := range source.Blasts {
		b := s.Blast(source, n)
		if b.Pit != n%2 || b.Event.Position.EastKm != float64(3*(n%2)) || b.Event.MechanismDeg != float64(45*(n%3)) {
			t.Errorf("blast %d: %+v", n, b)
		}
	}
}

// The oracle is Vincenty's line from Flinders Peak to Buninyong.
func TestDestination(t *testing.T) {
	got := destination(geo.Point{LatitudeDeg: -37.95103342, LongitudeDeg: 144.42486789}, 54.972271, 306.86815833)
	if math.Abs(got.LatitudeDeg+37.65282114) > 1e-5 || math.Abs(got.LongitudeDeg-143.92649553) > 1e-5 {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkRecord(b *testing.B) {
	s := Kola(1)
	blasts := s.Catalogue()
	for i := 0; b.Loop(); i++ {
		s.Record(blasts[i%len(blasts)])
	}
}
