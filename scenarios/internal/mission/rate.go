package mission

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// failureRate returns the constant rate that would fail a mission of some length as often.
func failureRate(unreliability, length float64) float64 {
	return -math.Log1p(-max(0, min(1, unreliability))) / length
}

// estimateRate carries the estimate of an unreliability, with its confidence interval and its verdict, over to the failure rate.
func estimateRate(rate, unreliability sheet.Row, length float64) {
	convert := func(chance *result.Number) *result.Number {
		if chance == nil {
			return nil
		}
		return sheet.Known(failureRate(float64(*chance), length))
	}
	rate.Estimate = convert(unreliability.Estimate)
	rate.Low = convert(unreliability.Low)
	rate.High = convert(unreliability.High)
	rate.Method = unreliability.Method
	rate.Verdict = unreliability.Verdict
	rate.Notes = slices.Clone(unreliability.Notes)
	rate.Samples = unreliability.Samples
	rate.Sparse = unreliability.Sparse
	rate.Unanimous = unreliability.Unanimous
	rate.Normal = unreliability.Normal
	rate.Skew = unreliability.Skew
	if unreliability.StdError != nil && *unreliability.Estimate < 1 {
		survival := 1 - float64(*unreliability.Estimate)
		rate.StdError = sheet.Known(float64(*unreliability.StdError) / (survival * length))
	}
	if interval := unreliability.Interval; interval != nil {
		rate.Interval = func(alpha float64) (low, high float64) {
			low, high = interval(alpha)
			return failureRate(low, length), failureRate(high, length)
		}
	}
	if judge := unreliability.Judge; judge != nil {
		rate.Judge = func(exact stats.Reference, alpha float64) stats.Verdict {
			hazard := exact.Value * length
			chance := stats.Reference{Value: -math.Expm1(-hazard), Error: exact.Error * length * math.Exp(-hazard), Jump: exact.Jump}
			return judge(chance, alpha)
		}
	}
}
