package simulate

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// newRandom returns the stream that a seed and some labels name. Naming streams,
// rather than sharing one, makes each draw independent of the order of calls.
func newRandom(seed uint64, labels ...any) *rand.Rand {
	sum := sha256.Sum256(fmt.Appendln(nil, seed, labels))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:]))) //nolint:gosec // a simulation must repeat
}

func uniform(random *rand.Rand, low, high float64) float64 {
	return low + (high-low)*random.Float64()
}
