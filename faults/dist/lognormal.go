package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Lognormal is the distribution of exp(Mu + Sigma Z) for a standard normal Z.
type Lognormal struct {
	Mu    float64 // finite
	Sigma float64 // > 0
}

const logRootTwoPi = 0.918938533204672741780329736406

func (l Lognormal) z(t float64) float64 { return (math.Log(t) - l.Mu) / l.Sigma }

// Mean implements [Dist].
func (l Lognormal) Mean() float64 { return math.Exp(l.Mu + l.Sigma*l.Sigma/2) }

// CDF implements [Dist].
func (l Lognormal) CDF(t float64) float64 { return normalTail(-l.z(t)) }

// LogSurvival implements [Dist].
func (l Lognormal) LogSurvival(t float64) float64 {
	z := l.z(t)
	switch {
	case z < 0:
		return math.Log1p(-normalTail(-z))
	case z < 30:
		return math.Log(normalTail(z))
	}
	// Laplace's continued fraction for Mills' ratio; Erfc underflows near z = 38.
	fraction := z
	for k := 12.0; k >= 1; k-- {
		fraction = z + k/fraction
	}
	return -z*z/2 - logRootTwoPi - math.Log(fraction)
}

// LogDensity implements [Continuous].
func (l Lognormal) LogDensity(t float64) float64 {
	if t == 0 {
		return math.Inf(-1)
	}
	z := l.z(t)
	return -z*z/2 - logRootTwoPi - math.Log(l.Sigma*t)
}

// LimitedMean implements [Dist].
func (l Lognormal) LimitedMean(t float64) float64 {
	return l.Mean()*normalTail(l.Sigma-l.z(t)) + tailArea(l, t)
}

// Quantile implements [Dist].
func (l Lognormal) Quantile(p float64) float64 {
	return math.Exp(l.Mu + l.Sigma*mathext.NormalQuantile(p))
}

// Sample implements [Dist].
func (l Lognormal) Sample(r *rand.Rand) float64 { return math.Exp(l.Mu + l.Sigma*r.NormFloat64()) }

// Validate implements [Dist].
func (l Lognormal) Validate() error {
	if math.IsNaN(l.Mu) || math.IsInf(l.Mu, 0) {
		return &ParameterError{"mu", l.Mu, "finite"}
	}
	return positive("sigma", l.Sigma)
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
