package geo

import "math"

// Path returns the length of the geodesic from station to source, and its
// direction at the station, clockwise from north in [0, 360).
//
// It is Vincenty's inverse method. Within about a degree of the antipode,
// where that does not converge, the answer is the great circle's: the distance
// is then good to 0.2%, and all directions lead to the source about equally.
func Path(station, source Point) (distanceKm, backazimuthDeg float64) {
	from, to := reducedLatitude(station), reducedLatitude(source)
	apart := math.Remainder(source.LongitudeDeg-station.LongitudeDeg, 360) * radPerDeg
	lambda := apart
	for range 200 {
		a := newArc(from, to, lambda)
		next := apart + a.longitudeExcess()
		if math.Abs(next-lambda) < 1e-13 {
			return a.lengthKm(), a.azimuthDeg
		}
		lambda = next
	}
	a := newArc(from, to, apart)
	return a.sigma * equatorKm * (1 - flattening/2), a.azimuthDeg
}

func reducedLatitude(p Point) float64 {
	sin, cos := math.Sincos(p.LatitudeDeg * radPerDeg)
	return math.Atan2((1-flattening)*sin, cos)
}

// arc is a great circle on the auxiliary sphere, in Vincenty's notation.
type arc struct {
	azimuthDeg                float64
	sigma, sinSigma, cosSigma float64 // its angular length
	sinAlpha, cos2Alpha       float64 // its azimuth at the equator
	cosMid                    float64 // cos 2σm, of its midpoint
}

func newArc(from, to, lambda float64) arc {
	sin1, cos1 := math.Sincos(from)
	sin2, cos2 := math.Sincos(to)
	sinL, cosL := math.Sincos(lambda)
	east, north := cos2*sinL, cos1*sin2-sin1*cos2*cosL

	a := arc{azimuthDeg: azimuthDeg(east, north), sinSigma: math.Hypot(east, north), cosSigma: sin1*sin2 + cos1*cos2*cosL}
	a.sigma = math.Atan2(a.sinSigma, a.cosSigma)
	if a.sinSigma > 0 {
		a.sinAlpha = cos1 * east / a.sinSigma
	}
	if a.cos2Alpha = 1 - a.sinAlpha*a.sinAlpha; a.cos2Alpha > 0 {
		a.cosMid = a.cosSigma - 2*sin1*sin2/a.cos2Alpha
	}
	return a
}

// longitudeExcess is how much more longitude the arc spans on the sphere than on the ellipsoid.
func (a arc) longitudeExcess() float64 {
	c := flattening / 16 * a.cos2Alpha * (4 + flattening*(4-3*a.cos2Alpha))
	return (1 - c) * flattening * a.sinAlpha * (a.sigma + c*a.sinSigma*(a.cosMid+c*a.cosSigma*(2*a.cosMid*a.cosMid-1)))
}

func (a arc) lengthKm() float64 {
	u2 := a.cos2Alpha * eccentricity2 / (1 - eccentricity2)
	scale := 1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))
	b := u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2)))
	mid2 := a.cosMid * a.cosMid
	shortfall := b * a.sinSigma * (a.cosMid + b/4*(a.cosSigma*(2*mid2-1)-b/6*a.cosMid*(4*a.sinSigma*a.sinSigma-3)*(4*mid2-3)))
	return equatorKm * (1 - flattening) * scale * (a.sigma - shortfall)
}

// azimuthDeg returns the direction of a vector, clockwise from north in [0, 360).
func azimuthDeg(east, north float64) float64 {
	return math.Mod(math.Atan2(east, north)/radPerDeg+360, 360)
}
