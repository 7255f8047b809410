package bank

import (
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/spectral"
)

// Entry is a template on its way into a bank.
type Entry struct {
	Name   string // unique in a bank
	Source string

	// Template needs its sensor ids and vectors, and under the likelihood its
	// ensemble. It is copied, without any sensors that the plan lacks.
	Template *field.Template

	Info any // the caller's own, such as a version
}

// Member is a template in a bank. It must not be changed.
type Member struct {
	Name, Source string
	Info         any

	sensors    []int   // the places in the plan of the sensors that it has, ascending
	bandWeight float32 // the share of the bands' weight that it has
	model      *model
}

// Bank is an immutable set of templates. It is safe for concurrent use.
type Bank struct {
	*shape
	blocks  []*block
	starts  []int // the place in members of each block's first
	members []*Member
}

// New returns an empty bank.
func New(plan *spectral.Plan) *Bank { return &Bank{shape: newShape(plan)} }

// Plan returns the bank's plan.
func (b *Bank) Plan() *spectral.Plan { return b.plan }

// Len returns the number of templates.
func (b *Bank) Len() int { return len(b.members) }

// Members returns the templates in the order of every slice of scores.
// The order differs from one bank to the next. The slice must not be changed.
func (b *Bank) Members() []*Member { return b.members }

// Member returns the template of that name, or nil.
func (b *Bank) Member(name string) *Member {
	if i := slices.IndexFunc(b.members, func(m *Member) bool { return m.Name == name }); i >= 0 {
		return b.members[i]
	}
	return nil
}

// Template returns a copy of what the bank holds of m, or nil if m is not in it:
// sensor ids and vectors, and under the likelihood the ensemble.
func (b *Bank) Template(m *Member) *field.Template {
	for _, blk := range b.blocks {
		if lane := slices.Index(blk.members, m); lane >= 0 {
			t := &field.Template{Vectors: blk.read(lane)}
			for _, n := range m.sensors {
				t.SensorIDs = append(t.SensorIDs, b.plan.SensorIDs()[n])
			}
			if m.model != nil {
				t.Ensemble = m.model.whole.ensemble()
			}
			return t
		}
	}
	return nil
}

// With returns the bank with entries added, each replacing any of its name.
func (b *Bank) With(entries ...Entry) (*Bank, error) {
	admitted, err := b.admit(entries)
	if err != nil {
		return nil, err
	}
	latest := make(map[string]int, len(entries))
	for i, e := range entries {
		latest[e.Name] = i
	}
	blocks := b.keep(func(m *Member) bool { _, replaced := latest[m.Name]; return !replaced })

	filling := map[int]*block{} // by rank; these are the new bank's own
	for i, a := range admitted {
		if latest[a.member.Name] != i {
			continue
		}
		blk := filling[a.vectors.Rank]
		if blk == nil || len(blk.members) == kernel.Lanes {
			blk, blocks = b.makeRoom(blocks, a.vectors.Rank)
			filling[a.vectors.Rank] = blk
		}
		blk.add(a.member, a.vectors)
	}
	return b.of(blocks), nil
}

// Without returns the bank less the named templates. Names that it lacks are ignored.
func (b *Bank) Without(names ...string) *Bank {
	doomed := make(map[string]bool, len(names))
	for _, name := range names {
		doomed[name] = true
	}
	return b.of(b.keep(func(m *Member) bool { return !doomed[m.Name] }))
}

// keep returns the blocks of the members wanted, sharing those that lose none.
func (b *Bank) keep(wanted func(*Member) bool) []*block {
	blocks := make([]*block, 0, len(b.blocks)+1)
	for _, blk := range b.blocks {
		if slices.ContainsFunc(blk.members, func(m *Member) bool { return !wanted(m) }) {
			blk = blk.copy(wanted)
		}
		if len(blk.members) > 0 {
			blocks = append(blocks, blk)
		}
	}
	return blocks
}

// makeRoom returns a block of that rank that has a free lane and is in no other bank.
func (b *Bank) makeRoom(blocks []*block, rank int) (*block, []*block) {
	for i, blk := range blocks {
		if blk.rank == rank && len(blk.members) < kernel.Lanes {
			blocks[i] = blk.copy(func(*Member) bool { return true })
			return blocks[i], blocks
		}
	}
	blk := newBlock(b.shape, rank)
	return blk, append(blocks, blk)
}

func (b *Bank) of(blocks []*block) *Bank {
	next := &Bank{shape: b.shape, blocks: blocks, starts: make([]int, len(blocks)), members: make([]*Member, 0, kernel.Lanes*len(blocks))}
	for i, blk := range blocks {
		next.starts[i], next.members = len(next.members), append(next.members, blk.members...)
	}
	next.members = slices.Clip(next.members)
	return next
}
