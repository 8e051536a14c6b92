package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Weibull has P(T > t) = exp(-(t/Scale)^Shape).
type Weibull struct {
	Shape float64 // > 0; below 1 the hazard falls with age, above 1 it rises
	Scale float64 // > 0
}

// Mean implements [Dist].
func (w Weibull) Mean() float64 { return w.Scale * math.Gamma(1+1/w.Shape) }

// CDF implements [Dist].
func (w Weibull) CDF(t float64) float64 { return -math.Expm1(w.LogSurvival(t)) }

// LogSurvival implements [Dist].
func (w Weibull) LogSurvival(t float64) float64 { return -math.Pow(t/w.Scale, w.Shape) }

// LogDensity implements [Continuous].
func (w Weibull) LogDensity(t float64) float64 {
	if math.IsInf(t, 1) {
		return -t
	}
	return math.Log(w.Shape/w.Scale) + timesLog(w.Shape-1, t/w.Scale) + w.LogSurvival(t)
}

// Below tinyHazard, the incomplete gamma function would underflow.
const tinyHazard = 1e-17

// LimitedMean implements [Dist].
func (w Weibull) LimitedMean(t float64) float64 {
	hazard := -w.LogSurvival(t)
	switch {
	case math.IsInf(hazard, 1):
		return w.Mean()
	case hazard < tinyHazard:
		return t
	}
	return w.Mean() * mathext.GammaIncReg(1/w.Shape, hazard)
}

// Quantile implements [Dist].
func (w Weibull) Quantile(p float64) float64 { return w.Scale * math.Pow(-math.Log1p(-p), 1/w.Shape) }

// Sample implements [Dist].
func (w Weibull) Sample(r *rand.Rand) float64 {
	return w.Scale * math.Exp(math.Log(r.ExpFloat64())/w.Shape) // twice as fast as Pow
}

// Validate implements [Dist].
func (w Weibull) Validate() error {
	return cmp.Or(positive("shape", w.Shape), positive("scale", w.Scale))
}

// timesLog returns a ln x, which is 0 when a is, even at x = 0.
func timesLog(a, x float64) float64 {
	if a == 0 {
		return 0
	}
	return a * math.Log(x)
}
