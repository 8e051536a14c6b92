package sheet

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/scenarios/internal/evidence"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	// A proportion with fewer hits than this is sparse.
	fewHits = 30
	// intervalErrors is the width of a 95% confidence interval in standard errors.
	intervalErrors = 2 * 1.96
)

// A Row is a row of results that is being filled in.
type Row struct {
	*result.Row
	*evidence.Evidence
}

// Note adds a note, unless it is empty or there already.
func (r Row) Note(text string) Row {
	if text != "" && !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
	return r
}

// Notef formats a note.
func (r Row) Notef(format string, args ...any) Row { return r.Note(fmt.Sprintf(format, args...)) }

// AsHeadline makes a precision apply to the row.
func (r Row) AsHeadline() Row {
	r.Headline = true
	return r
}

// NoEstimate says why the simulation gave nothing.
func (r Row) NoEstimate(format string, args ...any) Row {
	r.Verdict = stats.Inconclusive
	return r.Notef("no estimate: "+format, args...)
}

// SetInterval sets the 95% confidence interval, where no other is known.
func (r Row) SetInterval(low, high float64) {
	r.Low = Known(low)
	r.High = Known(high)
	r.Interval = nil
	r.Normal = false
}

// SetIntervals sets the 95% confidence interval, and keeps the way to those of other levels.
func (r Row) SetIntervals(interval func(alpha float64) (low, high float64)) {
	r.SetInterval(interval(Miss))
	r.Interval = interval
}

// SetMean sets the estimate of something that cannot be below least.
func (r Row) SetMean(m stats.Mean, least float64) Row {
	if m.N == 0 {
		r.Verdict = stats.Inconclusive
		return r.Note("no replication observed this")
	}
	r.Estimate = Known(m.Value)
	r.Samples = m.N
	r.Judge = m.Judge
	r.Sparse = m.Sparse()
	r.Unanimous = m.StdError == 0
	if r.Unanimous {
		return r
	}
	r.SetIntervals(func(alpha float64) (low, high float64) {
		low, high = m.Interval(alpha)
		return max(least, low), high
	})
	r.Normal = true
	r.StdError = Known(m.StdError)
	r.Skew = m.Skew
	if r.Sparse {
		r.Note("few events carry this estimate, so its interval is rough; run more replications")
	}
	return r
}

// Certain says that the estimate is left to no chance.
func (r Row) Certain() {
	if r.Estimate == nil || r.StdError != nil {
		return
	}
	r.StdError = Known(0)
	r.Low = r.Estimate
	r.High = r.Estimate
	r.Sparse = false
	r.Unanimous = false
}

// SetProportion sets the estimate of a chance from independent trials.
func (r Row) SetProportion(p stats.Proportion) Row {
	if p.N == 0 {
		return r.SetMean(stats.Mean{}, 0)
	}
	r.Estimate = Known(p.Value())
	r.StdError = Known(p.StdError())
	r.Samples = p.N
	r.Judge = p.Judge
	r.Sparse = p.Hits < fewHits && p.Hits < p.N
	r.SetIntervals(p.Interval)
	if p.Hits == 0 {
		r.Notef("it happened in none of %d replications, which only bounds it", p.N)
	}
	return r
}

// SetShare sets the mean of values from 0 to 1. Where few are not 0, it takes the
// interval of the worst case, in which each is 0 or 1.
func (r Row) SetShare(m stats.Mean) Row {
	const rounding = 1e-6
	if m.N == 0 || !m.Sparse() {
		return r.SetMean(m, 0).AtMost(1)
	}
	hits := max(0, min(1, m.Value)) * float64(m.N)
	fewest := stats.Proportion{Hits: int64(hits + rounding), N: m.N}
	most := stats.Proportion{Hits: int64(math.Ceil(hits - rounding)), N: m.N}
	r.SetProportion(most)
	r.SetIntervals(func(alpha float64) (low, high float64) {
		low, _ = fewest.Interval(alpha)
		_, high = most.Interval(alpha)
		return low, high
	})
	r.Estimate = Known(m.Value)
	r.StdError = Known(m.StdError)
	return r
}

// AtMost cuts the interval off at what is possible.
func (r Row) AtMost(most float64) Row {
	if r.High != nil {
		r.High = Known(min(most, float64(*r.High)))
	}
	return r
}

// SetQuantile sets the estimate of a quantile.
func (r Row) SetQuantile(q stats.Quantile, samples int64) Row {
	r.Estimate = Known(q.Value())
	r.Samples = samples
	enclosures := enclose(q)
	r.Judge = enclosures.judge
	low, high := q.Interval(Miss)
	r.SetInterval(low, high)
	r.Interval = enclosures.interval
	if math.IsInf(high, 1) {
		r.Sparse = true
		return r.Note("too few replications lie above this quantile to bound it")
	}
	r.StdError = Known((high - low) / intervalErrors)
	return r
}

// SetExact sets the solver's answer. One rare event can move an observation by jump.
func (r Row) SetExact(v analytic.Value, jump float64) Row {
	r.Exact = Known(v.Value)
	r.ExactError = Known(v.Error)
	r.Jump = jump
	if math.IsInf(v.Value, 0) {
		r.ExactError = nil
	}
	return r
}

// Solved returns an answer of the Markov solvers, which are good to nine digits.
func Solved(value float64) analytic.Value { return analytic.Value{Value: value, Error: 1e-9 * value} }

func (r Row) finish() {
	if r.Unanimous && r.High == nil {
		r.Notes = slices.Insert(r.Notes, 0, describeUnanimity(r.Samples))
	}
	if r.Exact == nil {
		r.Note(r.WhyInexact)
	}
	if r.Exact == nil && r.Judge != nil {
		r.Verdict = stats.Unchecked
	}
	r.ApproximateError = approximationError(r.Value())
}

func describeUnanimity(replications int64) string {
	unseen := -math.Expm1(math.Log(Miss/2) / float64(replications))
	return fmt.Sprintf("every replication gave this value, so there is no interval; any other has a chance below %.2g", unseen)
}

// approximationError returns the relative error of a value's aside, or nil if the value cannot show it.
func approximationError(v result.Value) *result.Number {
	if v.Aside == nil || !v.HasBest() || v.Rough {
		return nil
	}
	if *v.Aside == v.Best {
		return Known(0)
	}
	relative := float64(*v.Aside/v.Best - 1)
	if math.IsInf(relative, 0) || math.IsInf(float64(v.Best), 0) {
		return nil
	}
	return Known(relative)
}
