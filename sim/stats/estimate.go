package stats

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

// roundingNoise is the relative spread below which values count as equal.
const roundingNoise = 1e-13

// Above this many events, normal approximations are good to three digits of an
// interval's width, while exact sums grow slow.
const manyEvents = 5000

const fewObservations = 30

// A Mean is an estimate that is close to normal when there is enough data.
type Mean struct {
	N        int64
	Value    float64
	StdError float64 // 0 if all observations were equal
	// Skew is the skewness of the estimate, not of one observation. For k rare
	// events of one size it is about 1/sqrt(k).
	Skew float64
}

// FromMoments returns the estimate from n observations with the given mean, and
// second and third central moments.
func FromMoments(n int64, mean, second, third float64) Mean {
	m := Mean{N: n, Value: mean}
	if deviation := math.Sqrt(second); n > 1 && deviation > roundingNoise*math.Abs(mean) {
		m.StdError = deviation / math.Sqrt(float64(n-1))
		m.Skew = max(-1, min(1, third/second/deviation/math.Sqrt(float64(n))))
	}
	return m
}

// Over returns m divided by an independent estimate, by the delta method.
func (m Mean) Over(divisor Mean) Mean {
	ratio := Mean{N: min(m.N, divisor.N), Value: m.Value / divisor.Value}
	above := m.StdError / divisor.Value
	below := ratio.Value * divisor.StdError / divisor.Value
	ratio.StdError = math.Hypot(above, below)
	if ratio.StdError > 0 {
		ratio.Skew = m.Skew*math.Pow(above/ratio.StdError, 3) - divisor.Skew*math.Pow(below/ratio.StdError, 3)
	}
	return ratio
}

// OverPaired returns m divided by an estimate from the same replications. The
// mean of their sum supplies the covariance.
func (m Mean) OverPaired(divisor, sum Mean) Mean {
	ratio := m.Value / divisor.Value
	above := m.StdError * m.StdError
	below := divisor.StdError * divisor.StdError
	variance := above - ratio*(sum.StdError*sum.StdError-above-below) + ratio*ratio*below
	return Mean{N: m.N, Value: ratio, StdError: math.Sqrt(max(0, variance)) / divisor.Value, Skew: m.Skew}
}

// Scaled returns the estimate of a positive multiple of the quantity, plus a constant.
func (m Mean) Scaled(factor, offset float64) Mean {
	m.Value = m.Value*factor + offset
	m.StdError *= factor
	return m
}

// Sparse reports that too few observations, or too few of the large ones, carry
// the estimate for its interval to be trusted.
func (m Mean) Sparse() bool {
	return m.N < fewObservations || m.StdError == 0 || math.Abs(m.Skew) > 0.2
}

// Interval returns an interval that misses the true value with probability
// alpha: Student's, moved by the Cornish-Fisher term for skewness, as the costs
// of rare faults are very skewed. Without any spread it is unbounded.
func (m Mean) Interval(alpha float64) (low, high float64) {
	if m.StdError == 0 {
		return math.Inf(-1), math.Inf(1)
	}
	t := m.critical(alpha)
	shift := max(-t/2, min(t/2, m.Skew*(2*t*t+1)/6))
	return m.Value + (shift-t)*m.StdError, m.Value + (shift+t)*m.StdError
}

func (m Mean) critical(alpha float64) float64 { return studentCritical(float64(max(1, m.N-1)), alpha) }

// A Proportion is the share of N independent trials that were hits.
type Proportion struct{ Hits, N int64 }

// Value returns the share.
func (p Proportion) Value() float64 { return float64(p.Hits) / float64(p.N) }

// StdError returns the standard error of the share.
func (p Proportion) StdError() float64 { return math.Sqrt(p.Value() * (1 - p.Value()) / float64(p.N)) }

// Interval returns Clopper and Pearson's interval, which misses with probability
// at most alpha, also when there are no hits.
func (p Proportion) Interval(alpha float64) (low, high float64) {
	hits, n := float64(p.Hits), float64(p.N)
	switch {
	case 2*p.Hits > p.N:
		low, high = Proportion{p.N - p.Hits, p.N}.Interval(alpha)
		return 1 - high, 1 - low
	case p.Hits == 0:
		return 0, -math.Expm1(math.Log(alpha/2) / n)
	case p.Hits > manyEvents:
		z := -mathext.NormalQuantile(alpha / 2)
		skew := (z*z - 1) * (1 - 2*p.Value()) / 6 // Cornish and Fisher's term
		return wilson(hits-skew-0.5, n, -z), wilson(hits-skew+0.5, n, z)
	}
	seen := newCount(p.Hits, p.N)
	low = firstWhere(0, p.Value(), func(chance float64) bool { return seen.atLeast(chance) >= alpha/2 })
	high = firstWhere(p.Value(), 1, func(chance float64) bool { return seen.atMost(chance) <= alpha/2 })
	return low, high
}

func wilson(hits, n, z float64) float64 {
	return (hits + z*z/2 + z*math.Sqrt(hits*(1-hits/n)+z*z/4)) / (n + z*z)
}

// A Quantile is the value below which a given share of a column lies.
type Quantile struct {
	histogram *histogram
	n         int64
	level     float64
}

// Value returns the sample quantile.
func (q Quantile) Value() float64 {
	_, guess, _ := q.histogram.locate(int64(math.Ceil(q.level * float64(q.n))))
	return guess
}

// Interval returns the order statistics that enclose the true quantile with
// probability at least 1 - alpha, whatever the distribution. With too few
// observations the upper end is +Inf.
func (q Quantile) Interval(alpha float64) (low, high float64) {
	low, _, _ = q.histogram.locate(lowestCount(q.n, q.level, alpha/2))
	_, _, high = q.histogram.locate(q.n + 1 - lowestCount(q.n, 1-q.level, alpha/2))
	return low, high
}

// lowestCount returns the greatest k such that P(Binomial(n, p) < k) <= tail.
func lowestCount(n int64, p, tail float64) int64 {
	switch {
	case p <= 0:
		return 0
	case p >= 1:
		return n
	}
	mean := float64(n) * p
	deviation := math.Sqrt(mean * (1 - p))
	if deviation*deviation > manyEvents/50 {
		z := mathext.NormalQuantile(tail)
		return int64(mean + z*deviation + (z*z-1)*(1-2*p)/6 + 0.5)
	}
	from := max(0, int64(mean-10*deviation-20))
	return from + int64(sort.Search(int(int64(mean)+1-from), func(k int) bool {
		return newCount(from+int64(k), n).atMost(p) > tail
	}))
}
