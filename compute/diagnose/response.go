package diagnose

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// ArrayResponse returns, as [north][east] along axisSKm, the power that a beam
// takes from a plane wave that far from it in slowness: |Σ exp(2πi f s·x)|² / N²,
// averaged over the frequencies hz. It is one at zero.
func ArrayResponse(ctx context.Context, offsets []geo.Offset, hz, axisSKm []float64) ([][]float64, error) {
	response := make([][]float64, len(axisSKm))
	for i := range response {
		response[i] = make([]float64, len(axisSKm))
	}
	// The wave is the product of an eastward and a northward one, so each is made once.
	east := make([][]complex128, len(axisSKm))
	for k := range hz {
		for i, s := range axisSKm {
			east[i] = field.PlaneWave(offsets, hz[k:k+1], geo.Slowness{EastSKm: s}).Data
		}
		for row, s := range axisSKm {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			south := field.PlaneWave(offsets, hz[k:k+1], geo.Slowness{NorthSKm: -s}).Data
			for i := range east {
				response[row][i] += hermitian.Abs2(hermitian.Dot(south, east[i])) / float64(len(hz))
			}
		}
	}
	return response, nil
}

// Widths holds the full width of the main lobe at half power, in its
// narrowest and widest directions. A width is nil where the response does not
// fall to half, as across a line of sensors.
type Widths struct {
	NarrowestSKm *float64 `json:"narrowest_s_km"`
	WidestSKm    *float64 `json:"widest_s_km"`
}

// HalfPowerWidths measures the main lobe of the [ArrayResponse], every 5° round
// it. By the Rayleigh criterion, plane waves closer than this are not resolved.
func HalfPowerWidths(offsets []geo.Offset, hz []float64) Widths {
	apertureKm := geo.ApertureKm(offsets)
	if apertureKm == 0 || len(hz) == 0 {
		return Widths{}
	}
	var widths []float64
	for deg := 0.0; deg < 180; deg += 5 {
		widths = append(widths, 2*halfPowerSKm(offsets, hz, geo.NewSlowness(deg, 1), apertureKm))
	}
	finite := func(width float64) *float64 {
		if math.IsInf(width, 1) {
			return nil
		}
		return &width
	}
	return Widths{NarrowestSKm: finite(slices.Min(widths)), WidestSKm: finite(slices.Max(widths))}
}

// halfPowerSKm returns the slowness along a unit direction at which the response first falls to half, or +Inf.
func halfPowerSKm(offsets []geo.Offset, hz []float64, direction geo.Slowness, apertureKm float64) float64 {
	alongKm := make([]float64, len(offsets))
	for i, x := range offsets {
		alongKm[i] = direction.LeadS(x)
	}
	extentKm := slices.Max(alongKm) - slices.Min(alongKm)
	if extentKm < 1e-6*apertureKm {
		return math.Inf(1)
	}
	// No array of this extent falls to half before a quarter cycle across it.
	inside := 0.2 / (extentKm * slices.Max(hz))
	for range 100 {
		outside := 1.1 * inside
		if responseAlong(alongKm, hz, outside) > 0.5 {
			inside = outside
			continue
		}
		for range 16 {
			if middle := (inside + outside) / 2; responseAlong(alongKm, hz, middle) > 0.5 {
				inside = middle
			} else {
				outside = middle
			}
		}
		return outside
	}
	return math.Inf(1)
}

func responseAlong(alongKm, hz []float64, sKm float64) float64 {
	var power float64
	for _, f := range hz {
		var beam complex128
		for _, km := range alongKm {
			beam += cmplx.Rect(1/float64(len(alongKm)), 2*math.Pi*f*sKm*km)
		}
		power += hermitian.Abs2(beam)
	}
	return power / float64(len(hz))
}
