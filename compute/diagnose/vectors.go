package diagnose

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/spectral"
)

// significantShare is the part of the first eigenvalue that another must reach to deserve a vector.
const significantShare = 0.25

// Spectrum shows how a template's energy is spread over its eigenvectors.
type Spectrum struct {
	Shares  [][]float64 `json:"shares"`  // [band][eigenvalue], descending; they sum to one, or to zero in an empty band
	Leading []float64   `json:"leading"` // by band: the first share
	Ranks   []int       `json:"ranks"`   // by band: the suggested rank; zero in an empty band
	Rank    int         `json:"rank"`    // their median, leaving aside empty bands
}

// Concentration returns the spectrum of t.Eigenvalues (Harris and Kværna,
// figure 8). A band's suggested rank counts the eigenvalues that reach a
// quarter of the first and exceed 1/N, which white noise would give.
func Concentration(t *field.Template) Spectrum {
	n := len(t.SensorIDs)
	s := Spectrum{Rank: 1}
	for shares := range slices.Chunk(slices.Clone(t.Eigenvalues), max(n, 1)) {
		rank := 0
		for r, share := range shares {
			if share > 0 && (r == 0 || share >= significantShare*shares[0] && share > 1/float64(n)) {
				rank++
			}
		}
		s.Shares, s.Leading, s.Ranks = append(s.Shares, shares), append(s.Leading, shares[0]), append(s.Ranks, rank)
	}
	ranks := slices.DeleteFunc(slices.Sorted(slices.Values(s.Ranks)), func(rank int) bool { return rank == 0 })
	if len(ranks) > 0 {
		s.Rank = ranks[(len(ranks)-1)/2]
	}
	return s
}

// Overlap returns, by band, |e_aᴴ e_b| for the leading vectors of two templates
// of one recipe, cut to the sensors they share and brought back to unit length.
// It is zero in an empty band, and throughout if they share under two sensors.
func Overlap(a, b *field.Template) []float64 {
	overlaps := make([]float64, min(a.Vectors.Bands, b.Vectors.Bands))
	inA, inB := shared(a.SensorIDs, b.SensorIDs)
	if len(inA) < 2 {
		return overlaps
	}
	ea, eb := make([]complex128, len(inA)), make([]complex128, len(inB))
	for k := range overlaps {
		for i := range ea {
			ea[i], eb[i] = a.Vectors.At(k, 0)[inA[i]], b.Vectors.At(k, 0)[inB[i]]
		}
		overlaps[k] = coherence(hermitian.Dot(ea, eb), hermitian.Norm2(ea), hermitian.Norm2(eb))
	}
	return overlaps
}

// shared returns the places, in each list, of the ids in both.
func shared(a, b []string) (inA, inB []int) {
	for i, id := range a {
		if j := slices.Index(b, id); j >= 0 {
			inA, inB = append(inA, i), append(inB, j)
		}
	}
	return inA, inB
}

// coherence normalises a cross product by its two energies; it is zero if either is.
func coherence(cross complex128, energyA, energyB float64) float64 {
	if !(energyA*energyB > 0) {
		return 0
	}
	return min(math.Sqrt(hermitian.Abs2(cross)/(energyA*energyB)), 1)
}

// PlaneWaveOverlap returns t's [Overlap] with a plane wave (Harris and Kværna,
// figure 10). It falls where scattering makes the plane-wave model fail.
func PlaneWaveOverlap(plan *spectral.Plan, t *field.Template, s geo.Slowness) []float64 {
	return Overlap(t, planeWave(plan, s))
}

func planeWave(plan *spectral.Plan, s geo.Slowness) *field.Template {
	return &field.Template{SensorIDs: plan.SensorIDs(), Vectors: field.PlaneWave(plan.Offsets(), plan.Frequencies(), s)}
}

// Steering holds the three ways of steering an array at one source.
type Steering struct {
	Template    *field.Template
	Theoretical *geo.Slowness // from the source's coordinates; nil if unknown
	Calibrated  *geo.Slowness // of the plane wave that best fits the ensemble; nil if unknown
}

// Ambiguities holds, by band, the [Overlap] of two sources under each kind of
// vector: one where they cannot be told apart. A kind that either lacks is nil.
type Ambiguities struct {
	Empirical   []float64 `json:"empirical"`
	Theoretical []float64 `json:"theoretical"`
	Calibrated  []float64 `json:"calibrated"`
}

// Ambiguity compares a reference source with each of others (Harris and Kværna, figure 11).
func Ambiguity(plan *spectral.Plan, reference Steering, others []Steering) []Ambiguities {
	planeWaves := func(a, b *geo.Slowness) []float64 {
		if a == nil || b == nil {
			return nil
		}
		return Overlap(planeWave(plan, *a), planeWave(plan, *b))
	}
	ambiguities := make([]Ambiguities, len(others))
	for i, other := range others {
		ambiguities[i] = Ambiguities{
			Empirical:   Overlap(reference.Template, other.Template),
			Theoretical: planeWaves(reference.Theoretical, other.Theoretical),
			Calibrated:  planeWaves(reference.Calibrated, other.Calibrated),
		}
	}
	return ambiguities
}
