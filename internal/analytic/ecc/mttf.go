package ecc

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// Periods past these are summed as an integral: where they matter, each is much like the last.
	summedPeriods = 1024
	negligible    = 1e-16
	nodes         = 20
)

// MTTF returns the mean time to failure, to about nine digits. It is +Inf if the array cannot fail.
func (l Life) MTTF() float64 {
	if l.meetings == nil {
		return 1 / l.fatalRate
	}
	if l.scrub == 0 {
		return l.timeAlive(0, math.MaxFloat64)
	}
	var sum float64
	for scrubs := range summedPeriods {
		alive := l.timeAlive(float64(scrubs), l.scrub)
		sum += alive
		if alive <= negligible*sum {
			return sum
		}
	}
	// The midpoint form of the Euler-Maclaurin formula.
	slope := l.timeAlive(summedPeriods, l.scrub) - l.timeAlive(summedPeriods-1, l.scrub)
	later := func(periods float64) float64 { return l.interpolated(summedPeriods - 0.5 + periods) }
	return sum + slope/24 + integrate(later, summedPeriods, math.MaxFloat64)
}

// timeAlive returns the expected time for which the array works, within a length that follows so many scrubs.
func (l Life) timeAlive(scrubs, length float64) float64 {
	logSurvival := l.logSurvival(scrubs)
	survival := func(since float64) float64 { return math.Exp(logSurvival(since)) }
	return integrate(survival, 1/l.rate, length)
}

// interpolated extends the time alive in a period to fractions of a scrub, by a cubic.
func (l Life) interpolated(scrubs float64) float64 {
	whole := math.Floor(scrubs)
	x := scrubs - whole
	at := func(offset float64) float64 { return l.timeAlive(whole+offset, l.scrub) }
	outer := x * (x - 1) * ((x+1)*at(2) - (x-2)*at(-1)) / 6
	inner := (x + 1) * (x - 2) * ((x-1)*at(0) - x*at(1)) / 2
	return outer + inner
}

var gaussNodes, gaussWeights = gaussRule()

func gaussRule() (at, weights []float64) {
	at = make([]float64, nodes)
	weights = make([]float64, nodes)
	quad.Legendre{}.FixedLocations(at, weights, 0, 1)
	return at, weights
}

// integrate integrates a falling function from 0 to end, over panels that double from the first.
func integrate(f func(float64) float64, first, end float64) (sum float64) {
	low, high := 0.0, min(first, end)
	for low < end {
		var mean float64
		for i, x := range gaussNodes {
			mean += gaussWeights[i] * f(low+x*(high-low))
		}
		panel := mean * (high - low)
		sum += panel
		if panel <= negligible*sum {
			break
		}
		low = high
		high = min(2*high, end)
	}
	return sum
}
