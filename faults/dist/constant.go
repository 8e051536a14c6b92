package dist

import (
	"math"
	"math/rand/v2"
)

// Constant always takes one value.
type Constant struct {
	Value float64 // >= 0
}

// Mean implements [Dist].
func (c Constant) Mean() float64 { return c.Value }

// CDF implements [Dist].
func (c Constant) CDF(t float64) float64 {
	if t >= c.Value {
		return 1
	}
	return 0
}

// LogSurvival implements [Dist].
func (c Constant) LogSurvival(t float64) float64 { return math.Log1p(-c.CDF(t)) }

// LimitedMean implements [Dist].
func (c Constant) LimitedMean(t float64) float64 { return min(t, c.Value) }

// Quantile implements [Dist].
func (c Constant) Quantile(float64) float64 { return c.Value }

// Sample implements [Dist].
func (c Constant) Sample(*rand.Rand) float64 { return c.Value }

// Validate implements [Dist].
func (c Constant) Validate() error { return notNegative("value", c.Value) }
