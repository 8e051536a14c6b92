// Package dist holds the distributions of the durations in a fault model.
//
// A [Dist] is a value whose fields are its parameters: [Exponential], [Weibull], [Lognormal], [Gamma],
// [Uniform] or [Constant]. [Empirical] resamples measured times, and [Shifted] delays another distribution.
// Times have no unit of their own; use one throughout a model. A program may add its own Dist.
//
// The package stands in for gonum's distuv where reliability work lives in the tails:
// there the lognormal survival is 0 at nine sigma, and so is the Weibull
// quantile at 1e-20.
package dist

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// A Dist is the distribution of a duration T >= 0. Its methods are safe for
// concurrent use, and accept any t from 0 to +Inf.
type Dist interface {
	// Mean returns E[T], which is +Inf for an event that never comes.
	Mean() float64
	// CDF returns P(T <= t).
	CDF(t float64) float64
	// LogSurvival returns ln P(T > t), accurate far into the tail.
	LogSurvival(t float64) float64
	// LimitedMean returns E[min(T, t)].
	LimitedMean(t float64) float64
	// Quantile returns the least t with CDF(t) >= p.
	Quantile(p float64) float64
	// Sample draws one duration.
	Sample(r *rand.Rand) float64
	// Validate reports a parameter outside its range as a *ParameterError.
	Validate() error
}

// A Continuous distribution has a density.
type Continuous interface {
	Dist
	// LogDensity returns the logarithm of the density at t.
	LogDensity(t float64) float64
}

// Survival returns P(T > t).
func Survival(d Dist, t float64) float64 { return math.Exp(d.LogSurvival(t)) }

// Rate returns the rate of d, and whether d is exponential. A Weibull or gamma
// of shape 1 is. One with a location above 0 is not, unless it never comes.
func Rate(d Dist) (rate float64, ok bool) {
	switch d := d.(type) {
	case Exponential:
		return d.Rate, true
	case Weibull:
		return 1 / d.Scale, d.Shape == 1
	case Gamma:
		return 1 / d.Scale, d.Shape == 1
	case Shifted:
		rate, ok = Rate(d.Beyond)
		return rate, ok && (d.Location == 0 || rate == 0)
	}
	return 0, false
}

// A ParameterError names a parameter that is outside its range.
type ParameterError struct {
	Name  string // as a scenario spells it
	Value float64
	Want  string
}

func (e *ParameterError) Error() string {
	return fmt.Sprintf("%s is %g; it must be %s", e.Name, e.Value, e.Want)
}

func positive(name string, value float64) error {
	if value > 0 && !math.IsInf(value, 1) {
		return nil
	}
	return &ParameterError{name, value, "above 0 and finite"}
}

func notNegative(name string, value float64) error {
	if value >= 0 && !math.IsInf(value, 1) {
		return nil
	}
	return &ParameterError{name, value, "0 or more, and finite"}
}

// tailArea returns t P(T > t), which tends to 0 where the mean is finite.
func tailArea(d Dist, t float64) float64 {
	if math.IsInf(t, 1) {
		return 0
	}
	return t * Survival(d, t)
}
