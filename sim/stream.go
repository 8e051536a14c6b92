package sim

import (
	"math/bits"
	"math/rand/v2"

	xrand "golang.org/x/exp/rand" //nolint:staticcheck // Frozen, which is what keeps seeded results the same.
)

// A Key names a family of random streams, one for each replication. Streams
// are found by name rather than dealt out in turn, so that no result depends on
// which worker ran what, and every policy meets the same faults.
type Key uint64

// NewKey returns the key for a seed and a path below it, such as a module and a purpose.
func NewKey(seed uint64, path ...uint64) Key {
	key := Key(scramble(seed + goldenRatio))
	for _, step := range path {
		key = key.Child(step)
	}
	return key
}

// Child returns the key one step further down the path.
func (k Key) Child(step uint64) Key { return Key(scramble(uint64(k) ^ scramble(step+goldenRatio))) }

const goldenRatio = 0x9e3779b97f4a7c15

// scramble is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Stream is a sequence of random numbers, and a [rand.Source].
type Stream struct{ source xrand.PCGSource }

var _ rand.Source = (*Stream)(nil)

// Open starts the stream that key has for a replication.
func (s *Stream) Open(key Key, replication uint64) {
	s.source.Seed(scramble(uint64(key) + replication*goldenRatio))
}

// Fork starts s as a stream of its own, at the cost of one draw from parent.
func (s *Stream) Fork(parent *Stream) { s.source.Seed(parent.Uint64()) }

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return s.source.Uint64() }

// Float64 returns a uniform draw from [0, 1).
func (s *Stream) Float64() float64 { return float64(int64(s.Uint64()>>11)) / (1 << 53) }

// IntN returns a uniform draw from 0 to n-1, with a bias below n / 2^64.
func (s *Stream) IntN(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}
