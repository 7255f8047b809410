package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// group is the members of an ensemble that have the same live sensors.
type group struct {
	live    []int
	members []int
	sum     Covariance // of the members' scaled covariances; empty in a small group
}

// join puts member i in the group of its live sensors.
func (e *Ensemble) join(i int, live []bool) {
	var places []int
	for at, ok := range live {
		if ok {
			places = append(places, at)
		}
	}
	at := slices.IndexFunc(e.groups, func(g *group) bool { return slices.Equal(g.live, places) })
	if at < 0 {
		at, e.groups = len(e.groups), append(e.groups, &group{live: places})
	}
	e.groups[at].members = append(e.groups[at].members, i)
}

// presum keeps g's sum where it takes less room than the members' snapshots,
// so that memory stays in proportion to the input however many groups there are.
func (e *Ensemble) presum(g *group) {
	if len(g.members)*e.members[g.members[0]].snapshots.Count < len(e.sensorIDs) {
		return
	}
	g.sum = newCovariance(e.bands, len(e.sensorIDs))
	for _, i := range g.members {
		for k := range e.bands {
			e.members[i].add(g.sum.Band(k), k, 1)
		}
	}
}

func (m member) add(matrix []complex128, k int, factor float64) {
	if m.scale[k] > 0 {
		m.snapshots.addCovariance(matrix, k, factor*m.scale[k])
	}
}

// part is what is left of a group in one band.
type part struct {
	*group
	kept, dropped float64 // the weight of the members that stay, and of those left out
}

func (e *Ensemble) parts(k int, out []bool) []part {
	var parts []part
	for _, g := range e.groups {
		p := part{group: g}
		for _, i := range g.members {
			if out[i] {
				p.dropped += e.members[i].weight[k]
			} else {
				p.kept += e.members[i].weight[k]
			}
		}
		if p.kept > 0 {
			parts = append(parts, p)
		}
	}
	return parts
}

// addPart adds factor times the sum of p's remaining members to matrix. It
// subtracts from the group's sum only while most stays, which keeps precision.
func (e *Ensemble) addPart(matrix []complex128, p part, k int, out []bool, factor float64) {
	subtract := p.sum.Data != nil && p.dropped < p.kept
	if subtract {
		for i, z := range p.sum.Band(k) {
			matrix[i] += complex(factor*real(z), factor*imag(z))
		}
		factor = -factor
	}
	for _, i := range p.members {
		if out[i] == subtract {
			e.members[i].add(matrix, k, factor)
		}
	}
}

// mean sets matrix to the ensemble of band k: of unit trace, or zero if no member counts there.
func (e *Ensemble) mean(matrix []complex128, k int, out []bool) {
	clear(matrix)
	switch parts := e.parts(k, out); len(parts) {
	case 0:
	case 1:
		e.addPart(matrix, parts[0], k, out, 1/parts[0].kept)
	default:
		e.pairwiseMean(matrix, parts, k, out)
	}
}

// pairwiseMean averages each pair of sensors over the members that have both.
func (e *Ensemble) pairwiseMean(matrix []complex128, parts []part, k int, out []bool) {
	n := len(e.sensorIDs)
	weights := make([]float64, n*n)
	for at, share := range e.traceShares(parts, k, out) {
		p := parts[at]
		e.addPart(matrix, p, k, out, share)
		for _, i := range p.live {
			for _, j := range p.live {
				weights[i*n+j] += p.kept
			}
		}
	}
	for at, w := range weights {
		if w > 0 {
			matrix[at] = complex(real(matrix[at])/w, imag(matrix[at])/w)
		}
	}
	bridgeUnseenPairs(matrix, weights, n)
	dropNegativeEigenvalues(matrix, n)
	hermitian.Scale(1/trace(matrix, n), matrix)
}

// traceShares returns the trace to which each part's members are scaled: the
// share of the ensemble's energy that falls on their sensors. At unit trace,
// an arrival that lacks sensors would inflate the rest. The shares and the
// ensemble's diagonal define each other, so they are found by iteration.
func (e *Ensemble) traceShares(parts []part, k int, out []bool) []float64 {
	n := len(e.sensorIDs)
	powers, weights := make([][]float64, len(parts)), make([]float64, n)
	shares := make([]float64, len(parts))
	for at, p := range parts {
		powers[at], shares[at] = e.power(p, k, out), float64(len(p.live))/float64(n)
		for _, i := range p.live {
			weights[i] += p.kept
		}
	}
	diagonal := make([]float64, n)
	for range 1000 {
		clear(diagonal)
		for at, p := range parts {
			for _, i := range p.live {
				diagonal[i] += shares[at] * powers[at][i] / weights[i]
			}
		}
		total, moved := floats.Sum(diagonal), 0.0
		for at, p := range parts {
			var share float64
			for _, i := range p.live {
				share += diagonal[i] / total
			}
			moved, shares[at] = max(moved, math.Abs(share-shares[at])), share
		}
		if moved < 1e-13 {
			break
		}
	}
	return shares
}

// power returns the diagonal of the sum of p's remaining members.
func (e *Ensemble) power(p part, k int, out []bool) []float64 {
	power := make([]float64, len(e.sensorIDs))
	for _, i := range p.members {
		if out[i] {
			continue
		}
		m := e.members[i]
		scale := m.scale[k] / float64(m.snapshots.Count)
		for j := range m.snapshots.Count {
			for sensor, y := range m.snapshots.At(k, j) {
				power[sensor] += scale * hermitian.Abs2(y)
			}
		}
	}
	return power
}

// bridgeUnseenPairs estimates each pair that no member has through the sensors
// seen with both. That is exact for a single wavefront, which a zero would split in two.
func bridgeUnseenPairs(matrix []complex128, weights []float64, n int) {
	for at, w := range weights {
		if w > 0 {
			continue
		}
		i, j := at/n, at%n
		var sum complex128
		var power float64
		for via := range n {
			if weights[i*n+via] > 0 && weights[via*n+j] > 0 {
				sum += matrix[i*n+via] * matrix[via*n+j]
				power += real(matrix[via*n+via])
			}
		}
		if power > 0 {
			matrix[at] = sum / complex(power, 0)
		}
	}
}

// dropNegativeEigenvalues moves matrix to the nearest that is a covariance,
// which one averaged pair by pair need not be.
func dropNegativeEigenvalues(matrix []complex128, n int) {
	shifted := slices.Clone(matrix)
	for i := range n {
		shifted[i*n+i] += emptyBelow
	}
	if _, ok := hermitian.Cholesky(shifted, n); ok {
		return
	}
	values, vectors := hermitian.Eigen(matrix, n, n)
	for r, value := range values {
		if value < 0 {
			hermitian.AddOuter(matrix, -value, vectors[r*n:][:n])
		}
	}
}
