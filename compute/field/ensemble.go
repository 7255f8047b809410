package field

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// ErrEmpty reports an ensemble to which no arrival contributes.
var ErrEmpty = errors.New("no arrival counts in any band: add arrivals, give them a weight, or lower the recipe's min_snr")

// Member is an arrival of an ensemble. One of weight zero is left out.
type Member struct {
	Observation *Observation
	Weight      float64
}

// Ensemble is the weighted mean of arrivals' covariances, each scaled to unit
// trace a band, held so that members can be left out cheaply. It is safe for
// concurrent use, and keeps the members' observations, which must not change.
type Ensemble struct {
	sensorIDs []string
	bands     int
	members   []member
	groups    []*group
	whole     func() Vectors // leading vectors with no member left out, on all of sensorIDs
}

// member is an arrival as the sums see it.
type member struct {
	snapshots Snapshots
	weight    []float64 // by band; zero where the arrival does not count
	scale     []float64 // by band: weight over trace
}

// NewEnsemble gathers members, whose observations must come from one recipe
// and list the same sensors. With minSNR above zero, a member whose SNR is
// known counts only in the bands where it is greater.
func NewEnsemble(members []Member, minSNR float64) (*Ensemble, error) {
	if len(members) == 0 {
		return nil, ErrEmpty
	}
	first := members[0].Observation
	e := &Ensemble{sensorIDs: first.SensorIDs, bands: first.Snapshots.Bands, members: make([]member, len(members))}
	for i, m := range members {
		if !slices.Equal(m.Observation.SensorIDs, e.sensorIDs) || m.Observation.Snapshots.Bands != e.bands {
			return nil, fmt.Errorf("member %d has other sensors or bands than the first: observe all under one recipe and array", i)
		}
		if !(m.Weight >= 0 && m.Weight <= math.MaxFloat64) {
			return nil, fmt.Errorf("member %d has weight %g: give a finite weight of zero or more", i, m.Weight)
		}
	}
	heaviest := slices.MaxFunc(members, func(a, b Member) int { return cmp.Compare(a.Weight, b.Weight) }).Weight
	for i, m := range members {
		if m.Weight == 0 {
			continue
		}
		e.members[i] = newMember(m.Observation, m.Weight/heaviest, minSNR)
		if slices.Max(e.members[i].weight) > 0 {
			e.join(i, m.Observation.Live)
		}
	}
	if len(e.groups) == 0 {
		return nil, ErrEmpty
	}
	for _, g := range e.groups {
		e.presum(g)
	}
	e.whole = sync.OnceValue(e.leadingVectors)
	return e, nil
}

func newMember(o *Observation, weight, minSNR float64) member {
	bands := o.Snapshots.Bands
	m := member{snapshots: o.Snapshots, weight: make([]float64, bands), scale: make([]float64, bands)}
	for k := range bands {
		if minSNR > 0 && o.SNR != nil && !(o.SNR[k] > minSNR) {
			continue
		}
		if scale := weight / o.Snapshots.Trace(k); scale > 0 && scale <= math.MaxFloat64 {
			m.weight[k], m.scale[k] = weight, scale
		}
	}
	return m
}

// Template returns the template of the given rank, leaving out the members at
// the indices without. Its sensors are those that some remaining member has;
// rank is held between one and their number. If the least SNR leaves a sensor
// unseen in some bands, it or they are left out, whichever loses less.
func (e *Ensemble) Template(rank int, without ...int) (*Template, error) {
	t, _, err := e.begin(rank, without)
	if err != nil {
		return nil, err
	}
	n := len(t.SensorIDs)
	t.Eigenvalues = make([]float64, e.bands*n)
	for k := range e.bands {
		for i, value := range t.decompose(k) {
			t.Eigenvalues[k*n+i] = max(value, 0)
		}
	}
	return t, nil
}

// Steering is [Ensemble.Template] without the eigenvalues, for
// cross-validation: at rank one it only refines the whole ensemble's vectors.
func (e *Ensemble) Steering(rank int, without ...int) (*Template, error) {
	t, places, err := e.begin(rank, without)
	if err != nil {
		return nil, err
	}
	for k := range e.bands {
		switch {
		case t.Ensemble.Trace(k) == 0:
		case t.Vectors.Rank > 1:
			t.decompose(k)
		default:
			hermitian.Gather(t.Vectors.At(k, 0), e.whole().At(k, 0), places)
			hermitian.Leading(t.Ensemble.Band(k), t.Vectors.At(k, 0))
		}
	}
	return t, nil
}

// begin returns a template that lacks only its decomposition, and the places of its sensors among e's.
func (e *Ensemble) begin(rank int, without []int) (*Template, []int, error) {
	out := make([]bool, len(e.members))
	for _, i := range without {
		if i < 0 || i >= len(out) {
			return nil, nil, fmt.Errorf("cannot leave out member %d of %d", i, len(out))
		}
		out[i] = true
	}
	covered := e.cover(out)
	places := covered.places
	if len(places) == 0 {
		return nil, nil, ErrEmpty
	}
	n := len(places)
	t := &Template{
		SensorIDs: make([]string, n),
		Ensemble:  newCovariance(e.bands, n),
		Vectors:   newVectors(e.bands, min(max(rank, 1), n), n),
	}
	for i, at := range places {
		t.SensorIDs[i] = e.sensorIDs[at]
	}
	matrix := make([]complex128, len(e.sensorIDs)*len(e.sensorIDs))
	for k := range e.bands {
		if !covered.bands[k] {
			continue
		}
		e.mean(matrix, k, out)
		cutMatrix(t.Ensemble.Band(k), matrix, len(e.sensorIDs), places)
		if share := t.Ensemble.Trace(k); n < len(e.sensorIDs) && share > 0 {
			hermitian.Scale(1/share, t.Ensemble.Band(k))
		}
	}
	return t, places, nil
}

// decompose sets the vectors of band k from its ensemble and returns the eigenvalues.
func (t *Template) decompose(k int) []float64 {
	n, rank := t.Vectors.Sensors, t.Vectors.Rank
	values, vectors := hermitian.Eigen(t.Ensemble.Band(k), n, rank)
	copy(t.Vectors.band(k), vectors[:n*numericalRank(values[:rank])])
	return values
}

func (e *Ensemble) leadingVectors() Vectors {
	n := len(e.sensorIDs)
	v, matrix, out := newVectors(e.bands, 1, n), make([]complex128, n*n), make([]bool, len(e.members))
	for k := range e.bands {
		e.mean(matrix, k, out)
		hermitian.Leading(matrix, v.At(k, 0))
	}
	return v
}
