package sheet

import (
	"math"

	"github.com/faultsim/faultsim/sim/stats"
)

// An enclosure holds the true quantile with probability at least 1 - alpha, whatever atoms the distribution has.
// Its ends are the outer edges of a histogram's buckets, so it allows for their resolution too.
type enclosure struct{ alpha, low, high float64 }

// enclosures widen as their alpha falls. A row keeps them in place of its histogram, of which a sweep could not hold all.
type enclosures []enclosure

func enclose(q stats.Quantile) enclosures {
	alphas := []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 1e-12}
	all := make(enclosures, len(alphas))
	for i, alpha := range alphas {
		low, high := q.Interval(alpha)
		all[i] = enclosure{alpha, low, high}
	}
	return all
}

// at returns the narrowest that misses with probability at most alpha.
func (all enclosures) at(alpha float64) enclosure {
	for _, e := range all {
		if e.alpha <= alpha {
			return e
		}
	}
	return enclosure{low: math.Inf(-1), high: math.Inf(1)}
}

func (all enclosures) interval(alpha float64) (low, high float64) {
	e := all.at(alpha)
	return e.low, e.high
}

// judge returns Disagrees with probability at most alpha if the reference is right.
func (all enclosures) judge(exact stats.Reference, alpha float64) stats.Verdict {
	// On an atom the enclosure may be a point, which the two sides reach by different sums.
	const rounding = 1e-9
	e := all.at(alpha)
	tooLow := exact.Value+exact.Error < e.low*(1-rounding)
	tooHigh := exact.Value-exact.Error > e.high*(1+rounding)
	switch {
	case tooLow || tooHigh:
		return stats.Disagrees
	case math.IsInf(e.high, 1):
		return stats.Inconclusive
	}
	return stats.Agrees
}
