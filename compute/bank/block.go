package bank

import (
	"slices"
	"sync/atomic"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// block holds up to kernel.Lanes templates of one rank, one a lane. It is the
// unit that banks share, and that a change copies.
type block struct {
	*shape
	rank    int
	members []*Member
	vectors []kernel.Row // a panel for each rank; zero at sensors that a member lacks
	has     []kernel.Row // [sensor]: one if the member has it

	lacksSensors, lacksBands bool // some member does

	// Restricting takes many times longer than scoring. A sensor that is down
	// usually stays down, so the latest restriction is kept.
	restricted atomic.Pointer[restriction]
}

type restriction struct {
	live  []float32
	block *block
}

func newBlock(s *shape, rank int) *block {
	return &block{shape: s, rank: rank, vectors: kernel.Rows(2 * rank * s.bands * s.sensors), has: kernel.Rows(s.sensors)}
}

// panel returns the r-th vectors of every band.
func (b *block) panel(r int) []kernel.Row {
	size := 2 * b.bands * b.sensors
	return b.vectors[r*size:][:size]
}

// band returns the real and imaginary rows, sensor by sensor, of the r-th vectors of band k.
func (b *block) band(k, r int) []kernel.Row {
	return b.panel(r)[2*k*b.sensors:][:2*b.sensors]
}

// add puts m in the next lane. Its vectors are on m's sensors.
func (b *block) add(m *Member, v field.Vectors) {
	lane := len(b.members)
	b.members = append(b.members, m)
	b.lacksSensors = b.lacksSensors || len(m.sensors) < b.sensors
	for _, n := range m.sensors {
		b.has[n][lane] = 1
	}
	for k := range b.bands {
		b.lacksBands = b.lacksBands || hermitian.Norm2(v.At(k, 0)) == 0
		for r := range b.rank {
			rows := b.band(k, r)
			for i, e := range v.At(k, r) {
				n := m.sensors[i]
				rows[2*n][lane], rows[2*n+1][lane] = float32(real(e)), float32(imag(e))
			}
		}
	}
}

// read returns the vectors of a lane, on its member's sensors.
func (b *block) read(lane int) field.Vectors {
	sensors := b.members[lane].sensors
	v := field.Vectors{Bands: b.bands, Rank: b.rank, Sensors: len(sensors), Data: make([]complex128, 0, b.bands*b.rank*len(sensors))}
	for k := range b.bands {
		for r := range b.rank {
			rows := b.band(k, r)
			for _, n := range sensors {
				v.Data = append(v.Data, complex128(complex(rows[2*n][lane], rows[2*n+1][lane])))
			}
		}
	}
	return v
}

// copy returns a new block of the members wanted.
func (b *block) copy(wanted func(*Member) bool) *block {
	c := newBlock(b.shape, b.rank)
	for lane, m := range b.members {
		if wanted(m) {
			c.add(m, b.read(lane))
		}
	}
	return c
}

// restrict returns a copy whose vectors are cut to the live sensors and orthonormal on them.
func (b *block) restrict(live []float32) *block {
	if last := b.restricted.Load(); last != nil && slices.Equal(last.live, live) {
		return last.block
	}
	c := newBlock(b.shape, b.rank)
	for lane, m := range b.members {
		own, shared := m.shared(live)
		c.add(&Member{sensors: shared}, cutVectors(b.read(lane), own))
	}
	c.has, c.lacksSensors = b.has, b.lacksSensors // sensors that are down have no energy to leave out
	b.restricted.Store(&restriction{slices.Clone(live), c})
	return c
}

// shared returns the live sensors that m has, as places among its own and in the plan.
func (m *Member) shared(live []float32) (own, inPlan []int) {
	for i, n := range m.sensors {
		if live[n] > 0 {
			own, inPlan = append(own, i), append(inPlan, n)
		}
	}
	return own, inPlan
}
