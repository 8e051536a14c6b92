// Package moments estimates the measures that follow from the powers of a life's length.
package moments

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// Powers is how many powers of each life are kept. The error of the third moment's skewness takes the ninth.
const Powers = 9

// A coefficient of variation below this is 0 but for rounding, and has no slope.
const leastVariation = 1e-4

// moments are the means of the powers of a life's length, from the 0th.
type moments [Powers + 1]float64

// A gradient is a function's slope in each of the first three moments.
type gradient [3]float64

// Estimate takes the columns, from first on, that hold the powers of each life's length over scale.
// It reports whether they gave more than the mean.
func Estimate(s *sheet.Sheet, t *stats.Tally, first int, scale float64) (complete bool) {
	power := func(n int) stats.Mean { return t.Mean(first + n - 1) }
	s.Row("", measures.MTTF).SetMean(power(1).Scaled(scale, 0), 0)
	m := moments{1}
	for n := 1; n <= Powers; n++ {
		if t.Unfinished(first+n-1) || power(n).N == 0 {
			return false
		}
		m[n] = power(n).Value
	}
	for n := 2.0; n <= 3; n++ {
		s.Row("", measures.Moment, n).SetMean(power(int(n)).Scaled(math.Pow(scale, n), 0), 0)
	}
	runs := power(1).N
	mrl := m[2] / (2 * m[1])
	s.Row("", measures.MRL).SetMean(m.smooth(mrl, gradient{-mrl / m[1], mrl / m[2], 0}, runs).Scaled(scale, 0), 0)

	value, slope := m.variation(m[2]/(m[1]*m[1]), [3]float64{-2, 1, 0})
	s.Row("", measures.Variation).SetMean(m.smooth(value, slope, runs), 0)
	m.setResidualVariation(s.Row("", measures.ResidualVariation), runs)

	return true
}

// variation returns sqrt(k - 1) and its slope, where k is a product of the given powers of the moments.
func (m moments) variation(k float64, powers [3]float64) (value float64, slope gradient) {
	value = math.Sqrt(max(0, k-1))
	if !(value > leastVariation) {
		return value, slope
	}
	for i, power := range powers {
		slope[i] = k * power / m[i+1] / (2 * value)
	}
	return value, slope
}

func (m moments) setResidualVariation(row sheet.Row, runs int64) {
	value, slope := m.variation(4*m[1]*m[3]/(3*m[2]*m[2]), [3]float64{1, -2, 1})
	estimate := m.smooth(value, slope, runs)
	if value <= leastVariation {
		row.SetMean(estimate, 0)
		return
	}
	// The error hangs on the sixth moment and the skewness on the ninth, which most
	// samples underrate. So both have a floor, and the skewness may only widen the interval.
	floor := m.withExponentialTail().smooth(value, slope, runs)
	estimate.StdError = max(estimate.StdError, floor.StdError)
	estimate.Skew = max(estimate.Skew, floor.Skew)
	row.SetMean(estimate, 0)
	if row.Low != nil {
		unskewed := stats.Mean{N: runs, Value: value, StdError: estimate.StdError}
		low, _ := unskewed.Interval(sheet.Miss)
		row.Low = sheet.Known(max(0, min(low, float64(*row.Low))))
	}
}

// withExponentialTail keeps three moments and extrapolates the rest: where the
// tail is exponential, the ratio of one moment to the last grows in even steps.
func (m moments) withExponentialTail() moments {
	ratio, before := m[3]/m[2], m[2]/m[1]
	// The step rises towards the tail's own scale, which a third of the ratio bounds for wear-out.
	step := max(ratio-before, min(ratio/3, 2*(ratio-before)))
	for n := 4; n <= Powers; n++ {
		ratio += step
		m[n] = m[n-1] * ratio
	}
	return m
}

// smooth returns a function of the first three moments by the delta method.
// What one life adds to it is a cubic in its length, whose own moments follow from the first nine.
func (m moments) smooth(value float64, slope gradient, runs int64) stats.Mean {
	cubic := [4]float64{0, slope[0], slope[1], slope[2]}
	for n, g := range slope {
		cubic[0] -= g * m[n+1]
	}
	var second, third float64
	for i, a := range cubic {
		for j, b := range cubic {
			second += a * b * m[i+j]
			for k, c := range cubic {
				third += a * b * c * m[i+j+k]
			}
		}
	}
	return stats.FromMoments(runs, value, max(0, second), third)
}
