package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Gamma has a density proportional to t^(Shape-1) exp(-t/Scale).
type Gamma struct {
	Shape float64 // > 0
	Scale float64 // > 0
}

// Mean implements [Dist].
func (g Gamma) Mean() float64 { return g.Shape * g.Scale }

// CDF implements [Dist].
func (g Gamma) CDF(t float64) float64 {
	if math.IsInf(t/g.Scale, 1) {
		return 1
	}
	return mathext.GammaIncReg(g.Shape, t/g.Scale)
}

// Below tinySurvival, the incomplete gamma function is about to underflow.
const tinySurvival = 1e-280

// LogSurvival implements [Dist].
func (g Gamma) LogSurvival(t float64) float64 {
	x := t / g.Scale
	switch {
	case math.IsInf(x, 1):
		return -x
	case x < g.Shape:
		return math.Log1p(-g.CDF(t))
	}
	if survival := mathext.GammaIncRegComp(g.Shape, x); survival > tinySurvival {
		return math.Log(survival)
	}
	// Legendre's continued fraction, which needs few terms this far out.
	fraction := 0.0
	for k := 40.0; k >= 1; k-- {
		fraction = k * (k - g.Shape) / (x + 2*k + 1 - g.Shape - fraction)
	}
	return g.LogDensity(t) + math.Log(t/(x+1-g.Shape-fraction))
}

// LogDensity implements [Continuous].
func (g Gamma) LogDensity(t float64) float64 {
	if math.IsInf(t, 1) {
		return -t
	}
	logGamma, _ := math.Lgamma(g.Shape)
	return timesLog(g.Shape-1, t/g.Scale) - t/g.Scale - logGamma - math.Log(g.Scale)
}

// LimitedMean implements [Dist].
func (g Gamma) LimitedMean(t float64) float64 {
	return g.Mean()*Gamma{g.Shape + 1, g.Scale}.CDF(t) + tailArea(g, t)
}

// Quantile implements [Dist].
func (g Gamma) Quantile(p float64) float64 {
	if p <= 0 || p >= 1 {
		return Exponential{1}.Quantile(p)
	}
	// gonum's inverse loses the lower tail, so bisect on the bits of t.
	low, high := uint64(0), math.Float64bits(math.MaxFloat64)
	for high-low > 1 {
		middle := low + (high-low)/2
		if g.LogSurvival(math.Float64frombits(middle)) > math.Log1p(-p) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(high)
}

// Sample implements [Dist].
func (g Gamma) Sample(r *rand.Rand) float64 {
	return g.Scale * distuv.Gamma{Alpha: g.Shape, Beta: 1, Src: r}.Rand()
}

// Validate implements [Dist].
func (g Gamma) Validate() error {
	return cmp.Or(positive("shape", g.Shape), positive("scale", g.Scale))
}
