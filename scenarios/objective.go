package scenarios

import (
	"fmt"
	"math"
	"strings"

	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/stat"
)

// An objective is what makes a policy the best. The zero value is the mean completion time.
type objective struct {
	level    float64 // of a quantile
	deadline bool
	priced   bool
	price    float64
}

func (r *reader) objective(root *node) objective {
	n := root.Get("objective")
	o := objective{level: n.Get("quantile").Or(0), deadline: n.Word() == "deadline", priced: n.Get("price") != nil, price: n.Get("price").Or(0)}
	r.require(!n.IsMapping() || len(n.Items) == 1, n, "give either quantile or price")
	r.require(!o.deadline || root.Get("workload", "deadline") != nil, n, "needs workload.deadline, which is not given; add it")
	return o
}

func (o objective) measure() string {
	switch {
	case o.level > 0:
		return "completion_quantile"
	case o.deadline:
		return "deadline_miss"
	case o.priced:
		return "priced_time"
	}
	return "completion_time"
}

// isMeanTime reports an objective that the solvers can give: the mean time, with or without a price.
func (o objective) isMeanTime() bool { return o.level == 0 && !o.deadline }

func (o objective) at() *Number {
	if o.level > 0 {
		return known(o.level)
	}
	return nil
}

func (o objective) String() string {
	switch {
	case o.level > 0:
		return fmt.Sprintf("the %g quantile", o.level)
	case o.deadline:
		return "the chance of missing the deadline"
	case o.priced:
		return "priced time"
	}
	return "mean completion time"
}

// fewestReplications that can compare policies: for a quantile, five beyond it in each section.
func (o objective) fewestReplications() float64 {
	if o.level == 0 {
		return 2
	}
	return math.Ceil(5*sections/min(o.level, 1-o.level) - 1e-6)
}

// score returns a contender's estimate of the objective.
func (e *taskExperiment) score(t *stats.Tally, c *contender) float64 {
	if e.objective.level > 0 {
		return t.Quantile(int(c.oneTask), e.objective.level).Value()
	}
	return t.Mean(int(c.objective)).Value
}

// difference returns contender i less contender j in the objective, on the same faults.
func (e *taskExperiment) difference(t *stats.Tally, i, j int) stats.Mean {
	if i < j {
		d := e.difference(t, j, i)
		d.Value, d.Skew = -d.Value, -d.Skew
		return d
	}
	a, b, level := e.contenders[i], e.contenders[j], e.objective.level
	d := t.Mean(int(e.columns.pairs[i][j]))
	if level == 0 {
		if scale := t.Mean(int(a.objective)).Value; math.Abs(d.Value)+d.StdError < 1e-14*scale {
			return stats.Mean{N: d.N} // they differ by rounding alone
		}
		return d
	}
	// A quantile is no mean, so its error is read from how it varies among sections of the run.
	quantile := stats.Mean{N: sections, Value: e.score(t, a) - e.score(t, b)}
	if float64(d.N) < e.objective.fewestReplications() {
		quantile.N = 0
		return quantile
	}
	var gaps [sections]float64
	for k := range gaps {
		gaps[k] = t.Quantile(int(a.sections)+k, level).Value() - t.Quantile(int(b.sections)+k, level).Value()
	}
	quantile.StdError = stat.StdErr(stat.StdDev(gaps[:], nil), sections)
	return quantile
}

// interval returns the interval of a difference in the given measure, and whether it can be trusted.
func (e *taskExperiment) interval(of objective, d stats.Mean, alpha float64) (low, high float64, trusted bool) {
	fromSections := of.level > 0 && d.N > 0
	if d.StdError == 0 && (e.faultFree() || fromSections) {
		return d.Value, d.Value, true
	}
	low, high = d.Interval(alpha)
	return low, high, !d.Sparse() || fromSections
}

func (e *taskExperiment) compare(s *sheet, t *stats.Tally, finishers []int) {
	for _, i := range finishers {
		if i == 0 || finishers[0] != 0 {
			continue
		}
		add := func(of objective, d stats.Mean) {
			c := Comparison{Policy: e.contenders[i].name, Baseline: e.contenders[0].name, Measure: of.measure(), At: of.at(), Estimate: known(d.Value)}
			measures := 1 + indicator(e.objective != objective{})
			if low, high, _ := e.interval(of, d, miss/measures/float64(len(e.contenders)-1)); !math.IsInf(high, 1) {
				c.StdError, c.Low, c.High = known(d.StdError), known(low), known(high)
			}
			s.comparisons = append(s.comparisons, c)
		}
		if add(e.objective, e.difference(t, i, 0)); e.objective != (objective{}) {
			add(objective{}, t.Mean(int(e.columns.againstFirst[i])))
		}
	}
	if len(finishers) == 0 {
		s.conclusion = "No policy finishes the task."
	} else if len(e.contenders) > 1 {
		s.fewestReplications = e.objective.fewestReplications()
		s.decision = e.decide(s, t, finishers)
		s.conclusion = s.decision.Text
	}
}

func withUnit(amount, unit string) string { return strings.TrimSpace(amount + " " + unit) }
