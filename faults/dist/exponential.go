package dist

import (
	"math"
	"math/rand/v2"
)

// Exponential has P(T > t) = exp(-Rate t).
type Exponential struct {
	Rate float64 // >= 0; 0 means never
}

// Mean implements [Dist].
func (e Exponential) Mean() float64 { return 1 / e.Rate }

// CDF implements [Dist].
func (e Exponential) CDF(t float64) float64 { return 0 - math.Expm1(e.LogSurvival(t)) }

// LogSurvival implements [Dist].
func (e Exponential) LogSurvival(t float64) float64 {
	if e.Rate == 0 {
		return 0
	}
	return -e.Rate * t
}

// LogDensity implements [Continuous].
func (e Exponential) LogDensity(t float64) float64 { return math.Log(e.Rate) + e.LogSurvival(t) }

// LimitedMean implements [Dist].
func (e Exponential) LimitedMean(t float64) float64 {
	if e.Rate == 0 {
		return t
	}
	return e.CDF(t) / e.Rate
}

// Quantile implements [Dist].
func (e Exponential) Quantile(p float64) float64 {
	if p == 0 {
		return 0
	}
	return -math.Log1p(-p) / e.Rate
}

// Sample implements [Dist].
func (e Exponential) Sample(r *rand.Rand) float64 {
	if e.Rate == 0 {
		return math.Inf(1)
	}
	return r.ExpFloat64() / e.Rate
}

// Validate implements [Dist].
func (e Exponential) Validate() error { return notNegative("rate", e.Rate) }
