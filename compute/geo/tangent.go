package geo

import "math"

// The WGS84 ellipsoid.
const (
	equatorKm     = 6378.137
	flattening    = 1 / 298.257223563
	eccentricity2 = flattening * (2 - flattening)
)

const radPerDeg = math.Pi / 180

// cartesian is an Earth-centred position in km. Working in it leaves the
// 180th meridian and the poles nothing special.
type cartesian struct{ x, y, z float64 }

func (p Point) cartesian() cartesian {
	sinLat, cosLat := math.Sincos(p.LatitudeDeg * radPerDeg)
	sinLon, cosLon := math.Sincos(p.LongitudeDeg * radPerDeg)
	normalKm := equatorKm / math.Sqrt(1-eccentricity2*sinLat*sinLat)
	return cartesian{normalKm * cosLat * cosLon, normalKm * cosLat * sinLon, normalKm * (1 - eccentricity2) * sinLat}
}

func (c cartesian) point() Point {
	return Point{
		LatitudeDeg:  math.Atan2(c.z, math.Hypot(c.x, c.y)*(1-eccentricity2)) / radPerDeg,
		LongitudeDeg: math.Atan2(c.y, c.x) / radPerDeg,
	}
}

func meanPosition(points []Point) cartesian {
	var mean cartesian
	n := float64(len(points))
	for _, p := range points {
		c := p.cartesian()
		mean = cartesian{mean.x + c.x/n, mean.y + c.y/n, mean.z + c.z/n}
	}
	return mean
}

// project returns points on the plane that touches the ellipsoid at their centroid.
func project(points []Point) (offsets []Offset, centroid Point) {
	mean := meanPosition(points)
	centroid = mean.point()
	sinLat, cosLat := math.Sincos(centroid.LatitudeDeg * radPerDeg)
	sinLon, cosLon := math.Sincos(centroid.LongitudeDeg * radPerDeg)
	offsets = make([]Offset, len(points))
	for i, p := range points {
		c := p.cartesian()
		x, y, z := c.x-mean.x, c.y-mean.y, c.z-mean.z
		offsets[i] = Offset{EastKm: cosLon*y - sinLon*x, NorthKm: cosLat*z - sinLat*(cosLon*x+sinLon*y)}
	}
	return offsets, centroid
}

// Locate sets each sensor's Offset from its Position and returns the centroid:
// the point on the ellipsoid above the sensors' mean, where the tangent plane touches.
// It changes nothing, and reports false, unless every sensor has a position.
func Locate(sensors []Sensor) (centroid Point, ok bool) {
	points := make([]Point, len(sensors))
	for i, s := range sensors {
		if s.Position == nil {
			return Point{}, false
		}
		points[i] = *s.Position
	}
	offsets, centroid := project(points)
	for i, offset := range offsets {
		sensors[i].Offset = offset
	}
	return centroid, len(points) > 0
}

// ApertureKm returns the greatest distance between two of offsets.
func ApertureKm(offsets []Offset) float64 {
	var aperture float64
	for i, a := range offsets {
		for _, b := range offsets[:i] {
			aperture = max(aperture, math.Hypot(a.EastKm-b.EastKm, a.NorthKm-b.NorthKm))
		}
	}
	return aperture
}
