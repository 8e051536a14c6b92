package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Stored results can be reproduced only while these numbers stay as they are.
func TestSeededStreamsAreFrozen(t *testing.T) {
	var s Stream
	s.Open(NewKey(1, 2, 3), 4)
	if got, want := [2]uint64{s.Uint64(), s.Uint64()}, [2]uint64{0x2d83113493642600, 0x706a62567a0d6505}; got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}

func TestFirstDrawsAreExponentialFarIntoTheTail(t *testing.T) {
	const n, cells = 2000000, 200
	var s Stream
	var seen, expected [cells]float64
	for i := range uint64(n) {
		s.Open(NewKey(7), i)
		seen[min(int(s.Exp()*20), cells-1)]++
	}
	for i := range expected {
		expected[i] = n * math.Exp(-float64(i)/20)
		if i > 0 {
			expected[i-1] -= expected[i]
		}
	}
	if p := (distuv.ChiSquared{K: cells - 1}).Survival(stat.ChiSquare(seen[:], expected[:])); p < 1e-4 {
		t.Errorf("chi-squared test: p = %g", p)
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 100000
	first := func(key Key, replication uint64, fork bool) []float64 {
		draws := make([]float64, n)
		for i := range draws {
			var s Stream
			s.Open(key, replication+uint64(i))
			if fork {
				s.Fork(&s)
			}
			draws[i] = s.Float64()
		}
		return draws
	}
	base := first(NewKey(1, 0, 0), 0, false)
	for name, other := range map[string][]float64{
		"seed": first(NewKey(2, 0, 0), 0, false), "module": first(NewKey(1, 1, 0), 0, false),
		"purpose": first(NewKey(1, 0, 1), 0, false), "replication": first(NewKey(1, 0, 0), 1, false),
		"fork": first(NewKey(1, 0, 0), 0, true),
	} {
		if r := stat.Correlation(base, other, nil); math.Abs(r) > 4.5/math.Sqrt(n) {
			t.Errorf("the next %s has correlation %g", name, r)
		}
	}
}
