package dist

import (
	"cmp"
	"math"
	"math/rand/v2"
)

// Uniform spreads its probability evenly from Min to Max.
type Uniform struct {
	Min float64 // >= 0
	Max float64 // > Min
}

// Mean implements [Dist].
func (u Uniform) Mean() float64 { return (u.Min + u.Max) / 2 }

// CDF implements [Dist].
func (u Uniform) CDF(t float64) float64 { return min(1, max(0, (t-u.Min)/(u.Max-u.Min))) }

// LogSurvival implements [Dist].
func (u Uniform) LogSurvival(t float64) float64 { return math.Log1p(-u.CDF(t)) }

// LogDensity implements [Continuous].
func (u Uniform) LogDensity(t float64) float64 {
	if t < u.Min || t > u.Max {
		return math.Inf(-1)
	}
	return -math.Log(u.Max - u.Min)
}

// LimitedMean implements [Dist].
func (u Uniform) LimitedMean(t float64) float64 {
	t = min(t, u.Max)
	return t - (t-u.Min)*u.CDF(t)/2
}

// Quantile implements [Dist].
func (u Uniform) Quantile(p float64) float64 { return u.Min + p*(u.Max-u.Min) }

// Sample implements [Dist].
func (u Uniform) Sample(r *rand.Rand) float64 { return u.Quantile(r.Float64()) }

// Validate implements [Dist].
func (u Uniform) Validate() error {
	if err := cmp.Or(notNegative("min", u.Min), positive("max", u.Max)); err != nil || u.Max > u.Min {
		return err
	}
	return &ParameterError{"max", u.Max, "above min"}
}
