package kernel

// Set is an instruction set in which the kernels are written.
type Set int

// The instruction sets, slowest first.
const (
	Go Set = iota
	AVX2
	AVX512
)

func (s Set) String() string { return [...]string{"Go", "AVX2", "AVX-512"}[s] }

var active = best()

// Sets returns the instruction sets that this processor runs. The last is the one in use by default.
func Sets() []Set { return []Set{Go, AVX2, AVX512}[:best()+1] }

// Use selects one of Sets until restore is called. It is for tests and
// benchmarks, and must not run beside a kernel.
func Use(s Set) (restore func()) {
	previous := active
	active = min(s, best())
	return func() { active = previous }
}
