package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	// miss is the chance that an interval misses.
	miss = 0.05
	// falseAlarm is the chance of a false "disagrees" in all that is judged together.
	falseAlarm = 0.001
)

// A sheet collects the results at one point, as the simulation and the solvers fill them in.
type sheet struct {
	rows            []*Row
	index           map[rowKey]*Row
	comparisons     []Comparison
	decision        *Decision
	tie             *tie
	conclusion      string
	notes, findings []string
	curves          []Curve
	wantCurves      bool
	replications    int64
	// fewestReplications could compare the policies at all.
	fewestReplications float64
}

type rowKey struct {
	policy, measure string
	at              float64
}

// A check is what a row keeps in order to be judged.
type check struct {
	judge      func(stats.Reference, float64) stats.Verdict // nil if there is no estimate to judge
	jump       float64
	why        string  // there is no exact value
	headline   bool    // --precision applies
	skew       float64 // of a mean
	sparse     bool
	unfinished bool
}

// row finds or adds a row. It takes at most one at.
func (s *sheet) row(policy, measure string, at ...float64) *Row {
	key := rowKey{policy, measure, -1}
	if len(at) > 0 {
		key.at = at[0]
	}
	if s.index == nil {
		s.index = map[rowKey]*Row{}
	}
	if s.index[key] == nil {
		row := &Row{Policy: Label(policy), Measure: measure, Notes: []string{}}
		if len(at) > 0 {
			row.At = known(at[0])
		}
		s.index[key], s.rows = row, append(s.rows, row)
	}
	return s.index[key]
}

func noExactValue(why error) string { return "no exact value: " + why.Error() }

// unchecked says why a policy's estimates that have no exact value and no reason yet have none.
func (s *sheet) unchecked(policy, why string) {
	for _, row := range s.rows {
		if string(row.Policy) == policy && row.check.why == "" {
			row.check.why = why
		}
	}
}

func (r *Row) note(text string) *Row {
	if text != "" && !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
	return r
}

func (r *Row) notef(format string, args ...any) *Row { return r.note(fmt.Sprintf(format, args...)) }

func (r *Row) headline() *Row {
	r.check.headline = true
	return r
}

func (r *Row) interval(low, high float64) { r.Low, r.High = known(low), known(high) }

// mean sets the estimate of something that cannot be below least.
func (r *Row) mean(m stats.Mean, least float64) *Row {
	if m.N == 0 {
		r.Verdict = stats.Inconclusive
		return r.note("no replication observed this")
	}
	r.Estimate, r.Samples, r.check.judge, r.check.sparse = known(m.Value), m.N, m.Judge, m.Sparse()
	if m.StdError == 0 {
		return r.notef("every replication gave this value, so there is no interval; any other has a chance below %.2g", -math.Expm1(math.Log(miss/2)/float64(m.N)))
	}
	low, high := m.Interval(miss)
	r.StdError, r.check.skew = known(m.StdError), m.Skew
	if r.interval(max(least, low), high); m.Sparse() {
		r.note("few events carry this estimate, so its interval is rough; run more replications")
	}
	return r
}

// certain says that the estimate is left to no chance.
func (r *Row) certain() {
	if r.Estimate != nil && r.StdError == nil {
		r.StdError, r.Low, r.High, r.check.sparse = known(0), r.Estimate, r.Estimate, false
		r.Notes = slices.DeleteFunc(r.Notes, func(note string) bool { return strings.HasPrefix(note, "every replication") })
	}
}

func (r *Row) proportion(p stats.Proportion) *Row {
	if p.N == 0 {
		return r.mean(stats.Mean{}, 0)
	}
	r.Estimate, r.StdError, r.Samples, r.check.judge, r.check.sparse = known(p.Value()), known(p.StdError()), p.N, p.Judge, p.Hits < 30 && p.Hits < p.N
	if r.interval(p.Interval(miss)); p.Hits == 0 {
		r.notef("it happened in none of %d replications, which only bounds it", p.N)
	}
	return r
}

// share sets the mean of values from 0 to 1. Where few are not 0, it takes the
// interval of the worst case, in which each is 0 or 1.
func (r *Row) share(m stats.Mean) *Row {
	if m.N == 0 || !m.Sparse() {
		r.mean(m, 0)
		return r.atMost(1)
	}
	hits := max(0, min(1, m.Value)) * float64(m.N)
	low, _ := stats.Proportion{Hits: int64(hits + 1e-6), N: m.N}.Interval(miss)
	r.proportion(stats.Proportion{Hits: int64(math.Ceil(hits - 1e-6)), N: m.N})
	r.Estimate, r.StdError, r.Low = known(m.Value), known(m.StdError), known(low)
	return r
}

func (r *Row) atMost(most float64) *Row {
	if r.High != nil {
		r.High = known(min(most, float64(*r.High)))
	}
	return r
}

func (r *Row) quantile(q stats.Quantile, samples int64) *Row {
	low, high := q.Interval(miss)
	r.Estimate, r.Samples, r.Verdict, r.check.why = known(q.Value()), samples, stats.Unchecked, "the solvers give means, not the distribution"
	if r.interval(low, high); math.IsInf(high, 1) {
		r.check.sparse = true
		return r.note("too few replications lie above this quantile to bound it")
	}
	r.StdError = known((high - low) / (2 * 1.96))
	return r
}

// exact sets the solver's answer. One rare event can move an observation by jump.
func (r *Row) exact(v analytic.Value, jump float64) *Row {
	if r.Exact, r.ExactError, r.check.jump = known(v.Value), known(v.Error), jump; math.IsInf(v.Value, 0) {
		r.ExactError = nil
	}
	return r
}

// finish fills in what follows from both sides.
func (r *Row) finish() {
	if r.Exact == nil && r.check.why != "" {
		r.note(r.check.why)
	}
	if r.check.judge != nil && r.Exact == nil {
		r.Verdict = stats.Unchecked
	}
	if truth := cmp.Or(r.Exact, r.Estimate); truth != nil && r.Approximate != nil && (r.Exact != nil || !r.check.sparse) {
		if relative := float64(*r.Approximate / *truth - 1); *r.Approximate == *truth {
			r.ApproximateError = known(0)
		} else if !math.IsInf(relative, 0) && !math.IsInf(float64(*truth), 0) {
			r.ApproximateError = known(relative)
		}
	}
}

// misses reports that the exact value lies well outside the interval.
func (r *Row) misses() bool {
	return r.Exact != nil && r.Estimate != nil && r.Low != nil && math.Abs(float64(*r.Exact-*r.Estimate)) > 2*r.HalfWidth() && r.HalfWidth() > 0
}

// Judge gives the verdicts anew, so that the chance of any false "disagrees"
// among all these results is at most 0.1%. A run has judged its own result already.
func Judge(results ...*Result) {
	var rows []*Row
	for _, result := range results {
		for i := range result.Rows {
			if row := &result.Rows[i]; row.check.judge != nil && row.Exact != nil {
				rows = append(rows, row)
			}
		}
	}
	for _, row := range rows {
		exact := stats.Reference{Value: float64(*row.Exact), Jump: row.check.jump}
		if row.ExactError != nil {
			exact.Error = float64(*row.ExactError)
		}
		row.Verdict = row.check.judge(exact, falseAlarm/float64(len(rows)))
		switch {
		case row.Verdict != stats.Inconclusive:
		case row.misses():
			row.note("the interval misses the exact value, as it would if a costly event were too rare to show in this many replications; trust the exact value")
		case len(row.Notes) == 0:
			row.note("too few replications had the rarer outcome to tell")
		}
	}
}
