package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// gonum's InvRegIncBeta, on which its Student quantile rests too, fails far in
// the tail, and its binomial CDF loses digits as the trials grow. So the tails
// are summed here, and inverted by bisection.

// firstWhere returns the least number from low to high, both not negative, at which a condition has turned true.
func firstWhere(low, high float64, holds func(float64) bool) float64 {
	below := math.Float64bits(low)
	above := math.Float64bits(high)
	for above-below > 1 {
		middle := below + (above-below)/2
		if holds(math.Float64frombits(middle)) {
			above = middle
		} else {
			below = middle
		}
	}
	return math.Float64frombits(above)
}

// studentCritical returns the size that Student's t exceeds, in either direction, with probability alpha.
func studentCritical(df, alpha float64) float64 {
	const manyDegrees = 200
	if df < manyDegrees {
		return firstWhere(0, math.MaxFloat64, func(t float64) bool {
			return mathext.RegIncBeta(df/2, 0.5, df/(df+t*t)) <= alpha
		})
	}
	// Fisher's expansion, good to five digits.
	z := -mathext.NormalQuantile(alpha / 2)
	s := z * z
	first := (s + 1) / 4
	second := ((5*s+16)*s + 3) / 96
	third := (((3*s+19)*s+17)*s - 15) / 384
	return z * (1 + (first+(second+third/df)/df)/df)
}

// A count is k hits in n trials. Either the hits or the misses must be few.
type count struct{ k, n, logWays float64 }

func newCount(k, n int64) count {
	c := count{k: float64(k), n: float64(n)}
	for i := range min(k, n-k) { // a difference of log-gammas would cancel
		c.logWays += math.Log(float64(n-i) / float64(i+1))
	}
	return c
}

// atMost returns the chance of k hits or fewer, where k is not above the mean.
func (c count) atMost(p float64) float64 {
	return c.chance(p) * tailOverTerm(c.k, c.n, (1-p)/p)
}

// atLeast returns the chance of k hits or more, where k is not below the mean.
func (c count) atLeast(p float64) float64 {
	return c.chance(p) * tailOverTerm(c.n-c.k, c.n, p/(1-p))
}

func (c count) chance(p float64) float64 {
	return math.Exp(c.logWays + c.k*math.Log(p) + (c.n-c.k)*math.Log1p(-p))
}

// tailOverTerm sums the binomial terms from k down to 0, as multiples of the kth.
func tailOverTerm(k, n, oddsAgainst float64) float64 {
	const negligible = 1e-17
	sum, term := 1.0, 1.0
	for ; k > 0 && term > negligible; k-- {
		term *= k / (n - k + 1) * oddsAgainst
		sum += term
	}
	return sum
}
