package simulate

import (
	"math"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
)

// The phase of the Kola scene, and its nominal velocity.
const (
	KolaPhase       = "Pn"
	KolaVelocityKmS = 8.0
)

// district is a group of mines whose waves take much the same path.
type district struct {
	name          string
	refractionDeg float64 // clockwise, as the paper observed; the sizes are ours
	velocityKmS   float64
	spreadKm      float64
}

var (
	olenegorsk = district{name: "olenegorsk", refractionDeg: 5, velocityKmS: 7.7, spreadKm: 0.35}
	khibiny    = district{name: "khibiny", refractionDeg: 7, velocityKmS: 7.9, spreadKm: 0.7}
)

// kolaMines follows Table 1 of Harris and Kværna (2010).
var kolaMines = []struct {
	name                       string
	district                   *district
	distanceKm, backazimuthDeg float64
	blasts                     int
}{
	{"kirovogorsk", &olenegorsk, 341, 114.3, 37},
	{"olenegorsk", &olenegorsk, 346, 112.8, 52},
	{"oktjabrsk", &olenegorsk, 347, 114.3, 18},
	{"bauman", &olenegorsk, 349, 114.5, 35},
	{"komsomolsk", &olenegorsk, 356, 113.4, 29},
	{"kirovsk", &khibiny, 393, 118.0, 114},
	{"rasvumchorr", &khibiny, 400, 118.0, 108},
	{"central", &khibiny, 403, 118.0, 63},
	{"koashva", &khibiny, 406, 117.5, 56},
	{"norpakh", &khibiny, 409, 116.6, 37},
}

var arcesCentre = geo.Point{LatitudeDeg: 69.535, LongitudeDeg: 25.506}

// KolaScattering returns the scattering of the Kola scene. It and the mines'
// spreads are fitted to the paper's energy capture and eigenvalue
// concentration, not to its accuracy: see docs/simulation.md.
func KolaScattering() Scattering {
	return Scattering{
		Rays: 64, EqualHz: 6.2, Exponent: 3, SpreadSKm: 0.08, DelayS: 0.3,
		WanderS: 0.05, MinScaleKm: 0.4, MaxScaleKm: 4,
	}
}

// Kola returns a scene after the experiment of Harris and Kværna (2010): 549
// ripple-fired blasts at ten mines, seen as Pn on 17 sensors laid out like the
// ARCES array, with the paper's recipe. The seed draws the medium and the blasts.
func Kola(seed uint64) *Scene {
	s := &Scene{
		Array:  Array{Sensors: arces(), RateHz: 40},
		Medium: NewMedium(seed, KolaScattering()),
		Recipe: recipe.Recipe{
			Estimator: recipe.Filterbank, WindowS: 4, MinHz: 2.5, MaxHz: 12.5, StepHz: 0.3125,
			TimeBandwidth: 2, Tapers: 3, Statistic: recipe.Energy, MinSNR: 2, MissRate: recipe.Default().MissRate,
		},
		Seed:      seed,
		Amplitude: 20000, CornerHz: 12, NoiseRMS: 20,
		PickErrorS: 0.05, BeforeS: 20, AfterS: 13,
	}
	for _, m := range kolaMines {
		s.Sources = append(s.Sources, Source{
			Name:        m.name,
			District:    m.district.name,
			Location:    destination(arcesCentre, m.distanceKm, m.backazimuthDeg),
			Theoretical: geo.NewSlowness(m.backazimuthDeg, KolaVelocityKmS),
			Slowness:    geo.NewSlowness(m.backazimuthDeg+m.district.refractionDeg, m.district.velocityKmS),
			Position:    polar(m.distanceKm, m.backazimuthDeg),
			SpreadKm:    m.district.spreadKm,
			Blasts:      m.blasts,
		})
	}
	return s
}

// arces lays out the centre and the two outer rings of ARCES as designed: 7
// sensors at 0.7 km and 9 at 1.5 km. The real sites stray from these circles.
func arces() []geo.Sensor {
	sensors := append([]geo.Sensor{{ID: "XX.ARA0..SHZ"}}, Ring("ARC", 0.7, 7, 0)...)
	sensors = append(sensors, Ring("ARD", 1.5, 9, 0)...)
	for n, s := range sensors {
		east, north := s.Offset.EastKm, s.Offset.NorthKm
		position := destination(arcesCentre, math.Hypot(east, north), math.Atan2(east, north)*180/math.Pi)
		sensors[n].Position = &position
	}
	return sensors
}

// destination follows a geodesic on WGS84 in short steps, by the midpoint rule.
// It is good to metres over the distances here, away from the poles.
func destination(from geo.Point, distanceKm, azimuthDeg float64) geo.Point {
	const (
		steps, radian        = 100, math.Pi / 180
		equatorKm, eccentric = 6378.137, 0.00669437999014 // the eccentricity is squared
	)
	perKm := func(latitude, azimuth float64) (dLatitude, dLongitude, dAzimuth float64) {
		sin, cos := math.Sincos(latitude)
		w := 1 - eccentric*sin*sin
		normalKm := equatorKm / math.Sqrt(w)
		dLongitude = math.Sin(azimuth) / (normalKm * cos)
		return math.Cos(azimuth) * w / (normalKm * (1 - eccentric)), dLongitude, dLongitude * sin
	}
	latitude, longitude, azimuth := from.LatitudeDeg*radian, from.LongitudeDeg*radian, azimuthDeg*radian
	stepKm := distanceKm / steps
	for range steps {
		dLatitude, _, dAzimuth := perKm(latitude, azimuth)
		dLatitude, dLongitude, dAzimuth := perKm(latitude+dLatitude*stepKm/2, azimuth+dAzimuth*stepKm/2)
		latitude, longitude, azimuth = latitude+dLatitude*stepKm, longitude+dLongitude*stepKm, azimuth+dAzimuth*stepKm
	}
	return geo.Point{LatitudeDeg: latitude / radian, LongitudeDeg: longitude / radian}
}
