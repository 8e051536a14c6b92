package decide

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// A Gap is the difference of two scores on the same faults.
type Gap struct {
	stats.Mean
	// Fixed says that nothing is left to chance, and Sectioned that the error comes from sections of the run.
	Fixed, Sectioned bool
	// Resolution is an error that no number of replications removes.
	Resolution float64
	// Reach is the most by which the scores of one replication can differ, or 0 if there is no such limit.
	Reach float64
	// Record is the gap as evidence about the hardware behind a replayed log, or nil. Its error is +Inf if unknown.
	Record *stats.Mean
}

// Bounds returns an interval that misses with probability alpha, and whether it can be trusted.
func (g Gap) Bounds(alpha float64) (low, high float64, trusted bool) {
	if g.StdError == 0 && (g.Fixed || g.Sectioned) {
		return g.Value - g.Resolution, g.Value + g.Resolution, true
	}
	if unseen := g.unseen(alpha); unseen > 0 {
		return g.Value - g.Resolution - unseen, g.Value + g.Resolution + unseen, true
	}
	low, high = g.Interval(alpha)
	return low - g.Resolution, high + g.Resolution, !g.Sparse() || g.Sectioned
}

// unseen returns how far from 0 a gap may lie that was 0 in every replication. It is 0 for any other gap, or without a Reach.
func (g Gap) unseen(alpha float64) float64 {
	if g.Value != 0 || g.StdError != 0 || g.Fixed || g.N == 0 {
		return 0
	}
	chance := -math.Expm1(math.Log(alpha/2) / float64(g.N))
	return chance * g.Reach
}

// recordBounds is like Bounds for the hardware behind a log. The gap must have a Record.
func (g Gap) recordBounds(alpha float64) (low, high float64) {
	if math.IsInf(g.Record.StdError, 1) {
		return math.Inf(-1), math.Inf(1)
	}
	low, high, _ = g.Bounds(alpha)
	if g.Record.StdError == 0 {
		return low, high
	}
	recordLow, recordHigh := g.Record.Interval(alpha)
	return min(low, recordLow-g.Resolution), max(high, recordHigh+g.Resolution)
}

// atLeast returns what the gap surely is, or -Inf if nothing is sure.
func (g Gap) atLeast(alpha float64) float64 {
	low, _, trusted := g.Bounds(alpha)
	if trusted {
		return low
	}
	// A long tail upwards makes a sample understate the mean, so without the shift for skewness the lower end is safe.
	unskewed := stats.Mean{N: g.N, Value: g.Value, StdError: g.StdError}
	if g.Skew > 0 && !unskewed.Sparse() {
		low, _ = unskewed.Interval(alpha)
		return low - g.Resolution
	}
	return math.Inf(-1)
}

// RecordInterval returns the record's bounds for a result, or nil if there are none.
func (g Gap) RecordInterval(alpha float64) (low, high *result.Number) {
	if g.Record == nil {
		return nil, nil
	}
	from, to := g.recordBounds(alpha)
	if math.IsInf(to, 1) {
		return nil, nil
	}
	return sheet.Known(from), sheet.Known(to)
}

// Comparison reports the gap of a policy less a baseline, with an interval that misses with probability alpha.
func (g Gap) Comparison(policy, baseline string, in Objective, alpha float64) result.Comparison {
	comparison := result.Comparison{
		Policy: policy, Baseline: baseline, Measure: in.Measure().Name, At: in.At(), Estimate: sheet.Known(g.Value),
	}
	if low, high, _ := g.Bounds(alpha); !math.IsInf(high, 1) {
		comparison.StdError = sheet.Known(g.StdError + g.Resolution/2)
		comparison.Low = sheet.Known(low)
		comparison.High = sheet.Known(high)
	}
	comparison.RecordLow, comparison.RecordHigh = g.RecordInterval(alpha)
	return comparison
}
