package readable

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/result"
)

// Percent writes a share as a percentage, with so many digits at most.
func Percent(share result.Number, digits int) string { return (100*share).Rounded(0, digits) + "%" }

// Miss words how far a formula is from the truth, to follow its name: "is 5.5% low".
func Miss(f *result.Formula) string {
	const digits, manyTimes = 2, 3
	switch {
	case f.Value == nil:
		return "has no finite value"
	case f.Truth == nil:
		return "gives " + f.Value.Rounded(0, digits+1) + ", beyond the simulation's bound"
	case f.Error == nil || math.IsInf(float64(*f.Truth), 0) || *f.Error <= -1:
		return "gives " + f.Value.Rounded(0, digits+1) + " for " + f.Truth.Rounded(0, digits+1)
	}
	ratio := *f.Value / *f.Truth
	switch {
	case ratio >= manyTimes:
		return "is " + ratio.Rounded(0, digits) + " times too high"
	case ratio <= 1.0/manyTimes:
		return "is " + (1/ratio).Rounded(0, digits) + " times too low"
	case *f.Error < 0:
		return "is " + Percent(-*f.Error, digits) + " low"
	}
	return "is " + Percent(*f.Error, digits) + " high"
}
