package admit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matchfield/matchfield/internal/fault"
)

const budget = 1 << 20

func TestOneRequestOverTheBudgetLeavesRoomForSmallOnes(t *testing.T) {
	c := New(Config{MemoryBytes: budget})
	early, huge := c.Lease(), c.Lease()
	if err := early.Grow(100); err != nil {
		t.Fatal(err)
	}
	for _, size := range []int64{5 * budget, -1, math.MaxInt64, math.MaxInt64} {
		if err := huge.Grow(size); err != nil {
			t.Fatalf("the only large lease, by %d: %v", size, err)
		}
	}
	early.Release()
	if err := c.Lease().Grow(budget / 100); !fault.Busy.Is(err) {
		t.Errorf("a second large lease: %v, want Busy", err)
	}
	admitted := 0
	for c.Lease().Grow(1024) == nil {
		admitted++
	}
	if want := budget / reserveShare / 1024; admitted != want {
		t.Errorf("%d small leases, want %d", admitted, want)
	}
}

func TestOfTwoGrowingBodiesOneFinishes(t *testing.T) {
	c := New(Config{MemoryBytes: budget})
	first, second := c.Lease(), c.Lease()
	read := func(l *Lease) (n int64, err error) {
		for ; n < 2*budget && err == nil; n += 1024 {
			err = l.Grow(1024)
		}
		return n, err
	}
	if err := Grow(With(t.Context(), first), budget/2); err != nil {
		t.Fatal(err)
	}
	if n, err := read(second); !fault.Busy.Is(err) || n > budget/2 {
		t.Errorf("the second read %d bytes: %v", n, err)
	}
	if n, err := read(first); err != nil || c.Stats().MemoryBytes != budget/2+n {
		t.Errorf("the first read %d bytes: %v, %+v", n, err, c.Stats())
	}
	if err := second.Grow(1); !fault.Busy.Is(err) {
		t.Errorf("a refused lease grew again: %v", err)
	}
	if err := Grow(t.Context(), math.MaxInt64); err != nil {
		t.Errorf("Grow without a lease: %v", err)
	}
}

func TestTotalStaysWithinItsBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	c := New(Config{MemoryBytes: budget})
	var leases [200]*Lease
	var held [len(leases)]int64
	for i := range leases {
		leases[i] = c.Lease()
	}
	for range 50_000 {
		i, size := rng.IntN(len(leases)), int64(math.Exp2(21*rng.Float64()))
		held[i] += size
		if rng.IntN(3) == 0 || leases[i].Grow(size) != nil {
			leases[i].Release()
			leases[i], held[i] = c.Lease(), 0
		}
		var total, largest int64
		for _, h := range held {
			total, largest = total+h, max(largest, h)
		}
		if got := c.Stats().MemoryBytes; got != total || total > max(budget, largest+budget/reserveShare) {
			t.Fatalf("the gauge reads %d with %d held, %d of it by one lease", got, total, largest)
		}
	}
	if c.Stats().Refused == 0 {
		t.Error("the budget was never reached")
	}
}
