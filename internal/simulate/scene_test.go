package simulate

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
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

func TestKolaCoordinatesGiveItsGeometry(t *testing.T) {
	s := Kola(1)
	located := slices.Clone(s.Sensors)
	centroid, _ := geo.Locate(located)
	for n, sensor := range located {
		if want := s.Sensors[n].Offset; math.Hypot(sensor.Offset.EastKm-want.EastKm, sensor.Offset.NorthKm-want.NorthKm) > 1e-4 {
			t.Errorf("%s lies at %+v, not %+v", sensor.ID, sensor.Offset, want)
		}
	}
	for i, m := range kolaMines {
		if km, deg := geo.Path(centroid, s.Sources[i].Location); math.Abs(km-m.distanceKm) > 0.1 || math.Abs(deg-m.backazimuthDeg) > 0.01 {
			t.Errorf("%s lies %.2f km away at %.3f°", m.name, km, deg)
		}
	}
}

func TestScatteringGrowsWithFrequency(t *testing.T) {
	s := Kola(1)
	plan, err := spectral.NewPlan(s.Recipe, s.Sensors)
	if err != nil {
		t.Fatal(err)
	}
	b := s.Blast(s.Sources[0], 0)
	b.Event.Charges = nil // ripple firing leaves notches that hold only noise
	direct := field.Template{SensorIDs: plan.SensorIDs(), Vectors: field.PlaneWave(plan.Offsets(), plan.Frequencies(), b.Event.Slowness)}
	capture := func(traces []wave.Trace) (low, high float64) {
		o, warnings, err := plan.Observe(traces, b.Pick)
		if err != nil || len(warnings) > 0 {
			t.Fatal(warnings, err)
		}
		bands := direct.Score(o, s.Recipe).Bands
		return stat.Mean(bands[:5], nil), stat.Mean(bands[24:], nil)
	}
	if low, high := capture(s.Record(b)); low < 0.8 || high > 0.3 {
		t.Errorf("the direct wave holds %.2f of a blast below 4 Hz and %.2f from 10 Hz", low, high)
	}
	if low, high := capture(s.PlaneWave(b.Pick, b.Event.Slowness)); min(low, high) < 0.9 {
		t.Errorf("it holds %.2f and %.2f of a plane wave", low, high)
	}
}

func BenchmarkRecord(b *testing.B) {
	s := Kola(1)
	blasts := s.Catalogue()
	for i := 0; b.Loop(); i++ {
		s.Record(blasts[i%len(blasts)])
	}
}
