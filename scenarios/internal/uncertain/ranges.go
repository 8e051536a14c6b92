package uncertain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// tailShare is the share of the draws beyond each end of a range.
const tailShare = 0.05

// A reading is what one variant knows of a measure.
type reading struct {
	low, high  float64 // equal if there is a likeliest value
	stdError   float64
	unfinished bool
	bounded    bool // it has only a bound, or not even that
}

// known returns nil unless there is a likeliest value.
func (r reading) known() *result.Number {
	if r.low != r.high {
		return nil
	}
	return sheet.Known(r.low)
}

// A rowName tells apart the rows of a sheet.
type rowName struct {
	policy  result.Label
	measure string
	at      result.Number
}

func nameOf(row *result.Row) rowName {
	name := rowName{policy: row.Policy, measure: row.Measure}
	if row.At != nil {
		name.at = *row.At
	}
	return name
}

// find returns a sheet's row, or an empty one. The sheet may be nil.
func find(s *sheet.Sheet, name rowName) *result.Row {
	if s != nil {
		for _, row := range s.Rows {
			if nameOf(row.Row) == name {
				return row.Row
			}
		}
	}
	return &result.Row{}
}

// cannotFinish reports that a policy's task does not end, by the solver or else by the simulation.
func cannotFinish(s *sheet.Sheet, policy result.Label) bool {
	row := find(s, rowName{policy: policy, measure: measures.CompletionTime.Name})
	if row.IsOutput() {
		return false
	}
	if row.Exact != nil {
		return math.IsInf(float64(*row.Exact), 1)
	}
	return result.EvidenceOf(row).Unfinished
}

// ofEndlessTask holds the measures of a task that never ends.
var ofEndlessTask = map[string]float64{
	measures.CompletionTime.Name:     math.Inf(1),
	measures.CompletionQuantile.Name: math.Inf(1),
	measures.PricedTime.Name:         math.Inf(1),
	measures.DeadlineMiss.Name:       1,
	measures.Goodput.Name:            0,
}

func read(s *sheet.Sheet, name rowName) reading {
	const errorsInHalfWidth = 1.96
	row := find(s, name)
	v := row.Value()
	r := reading{low: float64(v.Best), high: float64(v.Best), unfinished: cannotFinish(s, name.policy)}
	endless, isSettled := ofEndlessTask[name.measure]
	switch {
	case !v.HasBest() && r.unfinished && isSettled:
		return reading{low: endless, high: endless, unfinished: true}
	case !v.HasBest():
		r.low = float64(v.Low)
		r.high = float64(v.High)
	case row.Exact != nil:
	case row.StdError != nil:
		r.stdError = float64(*row.StdError)
	case v.Kind == result.Estimated:
		r.stdError = v.Error / errorsInHalfWidth
	}
	r.bounded = !r.unfinished && (!v.HasBest() || v.Kind == result.BoundedAbove || v.Kind == result.BoundedBelow)
	return r
}

// rangesOf returns a range for each row that some draw of a design has.
func rangesOf(design result.Point, draws []*sheet.Sheet, unit string) (ranges []result.Range) {
	for _, row := range distinctRows(draws) {
		readings := make([]reading, len(draws))
		for i, draw := range draws {
			readings[i] = read(draw, nameOf(row))
		}
		r := spread(readings)
		r.CandidateName = result.CandidateName{Design: design, Policy: row.Policy}
		r.Measure = row.Measure
		r.At = row.At
		r.Time = readable.RowUnit(row, unit) != ""
		ranges = append(ranges, r)
	}
	return ranges
}

// distinctRows returns the first row of each name. A draw that cannot finish lacks some.
func distinctRows(sheets []*sheet.Sheet) (rows []*result.Row) {
	seen := map[rowName]bool{}
	for _, s := range sheets {
		if s == nil {
			continue
		}
		for _, row := range s.Rows {
			if name := nameOf(row.Row); !seen[name] {
				seen[name] = true
				rows = append(rows, row.Row)
			}
		}
	}
	return rows
}

// spread sums up one reading or more. Each statistic is worked out with the draws that have no value
// at their least and at their most, and is given only if that makes little difference.
func spread(readings []reading) (r result.Range) {
	var lows, highs []float64
	for _, one := range readings {
		lows = append(lows, one.low)
		highs = append(highs, one.high)
		if one.unfinished {
			r.Unfinished++
		}
		if one.bounded {
			r.Bounded++
		}
	}
	r.Mean = agreed(stat.Mean(lows, nil), stat.Mean(highs, nil))

	noise := measureNoise(readings)
	r.Noise = result.Number(noise.share)
	for i, one := range readings {
		if one.isMeasured() {
			lows[i] = noise.remove(one.low)
			highs[i] = lows[i]
		}
	}
	slices.Sort(lows)
	slices.Sort(highs)
	point := func(level float64) *result.Number { return agreed(quantile(lows, level), quantile(highs, level)) }
	r.P5 = point(tailShare)
	r.P50 = point(0.5)
	r.P95 = point(1 - tailShare)
	return r
}

// isMeasured reports a finite value that a solver or the simulation gave.
func (r reading) isMeasured() bool { return r.low == r.high && !math.IsInf(r.low, 0) && !r.unfinished }

// agreed returns the middle of two bounds, or nil if they lie apart.
func agreed(low, high float64) *result.Number {
	const closeEnough = 0.02
	switch {
	case low == high:
		return sheet.Known(low)
	case high-low <= closeEnough*min(math.Abs(low), math.Abs(high)) && !math.IsInf(high-low, 0):
		return sheet.Known((low + high) / 2)
	}
	return nil
}

// quantile takes each of the sorted values to stand at the middle of its share, as evenly spread draws do.
// Unlike gonum's, it bears infinite values.
func quantile(sorted []float64, level float64) float64 {
	place := max(0, level*float64(len(sorted))-0.5)
	whole, fraction := math.Modf(place)
	below := sorted[int(whole)]
	above := sorted[min(int(whole)+1, len(sorted)-1)]
	if fraction == 0 || below == above {
		return below
	}
	return (1-fraction)*below + fraction*above
}

// A noise is the part of the scatter of some draws that is only the sampling error of each.
type noise struct {
	share            float64 // of the variance
	logarithmic      bool    // the mean and the variance are those of the logarithms
	mean, variance   float64
	lowest, greatest float64 // of the values
}

// measureNoise goes by logarithms where it can. Large values have large errors,
// and on a plain scale those of a long tail would be taken out of the small values too.
func measureNoise(readings []reading) noise {
	var values, variances []float64
	for _, r := range readings {
		if r.isMeasured() && !math.IsInf(r.stdError, 1) {
			values = append(values, r.low)
			variances = append(variances, r.stdError*r.stdError)
		}
	}
	if len(values) < 2 || floats.Max(variances) == 0 {
		return noise{}
	}
	n := noise{lowest: floats.Min(values), greatest: floats.Max(values)}
	n.logarithmic = n.lowest > 0
	if n.logarithmic {
		for i, x := range values {
			values[i] = math.Log(x)
			variances[i] = math.Log1p(variances[i] / x / x)
		}
	}
	n.mean, n.variance = stat.MeanVariance(values, nil)
	sampling := stat.Mean(variances, nil)
	n.share = 1
	if sampling < n.variance {
		n.share = sampling / n.variance
	}
	return n
}

// remove shrinks a value towards the mean, so that the draws keep only the variance that is not noise.
func (n noise) remove(x float64) float64 {
	if n.share == 0 {
		return x
	}
	kept := math.Sqrt(1 - n.share)
	if !n.logarithmic {
		return n.mean + kept*(x-n.mean)
	}
	bias := n.share * n.variance / 2 // noise lowers the mean of a logarithm
	return max(n.lowest, min(n.greatest, math.Exp(n.mean+bias+kept*(math.Log(x)-n.mean))))
}
