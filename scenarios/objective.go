package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/mathext"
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
	if float64(d.N)/sections*min(level, 1-level) < 5 {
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

// interval returns a difference's interval, and whether it can be trusted.
func (e *taskExperiment) interval(d stats.Mean, alpha float64) (low, high float64, trusted bool) {
	isQuantile := e.objective.level > 0 && d.N == sections
	if d.StdError == 0 && (e.faultFree() || isQuantile) {
		return d.Value, d.Value, true
	}
	low, high = d.Interval(alpha)
	return low, high, !d.Sparse() || isQuantile
}

func (e *taskExperiment) compare(s *sheet, t *stats.Tally, finishers []int) {
	for _, i := range finishers {
		if i == 0 || finishers[0] != 0 {
			continue
		}
		add := func(measure string, at *Number, d stats.Mean) {
			c := Comparison{Policy: e.contenders[i].name, Baseline: e.contenders[0].name, Measure: measure, At: at, Estimate: known(d.Value)}
			measures := 1 + indicator(e.objective != objective{})
			if low, high, _ := e.interval(d, miss/measures/float64(len(e.contenders)-1)); !math.IsInf(high, 1) {
				c.StdError, c.Low, c.High = known(d.StdError), known(low), known(high)
			}
			s.comparisons = append(s.comparisons, c)
		}
		if add(e.objective.measure(), e.objective.at(), e.difference(t, i, 0)); e.objective != (objective{}) {
			add("completion_time", nil, t.Mean(int(e.columns.againstFirst[i])))
		}
	}
	if len(finishers) == 0 {
		s.conclusion = "No policy finishes the task."
	} else if len(e.contenders) > 1 {
		s.decision = e.decide(s, t, finishers)
		s.conclusion = s.decision.Text
	}
}

func withUnit(amount, unit string) string { return strings.TrimSpace(amount + " " + unit) }

// decide allows for every pair, since which policy leads was not known beforehand.
func (e *taskExperiment) decide(s *sheet, t *stats.Tally, finishers []int) *Decision {
	ranked := slices.Clone(finishers)
	slices.SortStableFunc(ranked, func(i, j int) int { return cmp.Compare(e.score(t, e.contenders[i]), e.score(t, e.contenders[j])) })
	best := e.contenders[ranked[0]]
	d := &Decision{Measure: e.objective.measure(), At: e.objective.at(), Best: best.name, Tied: []string{}}
	if len(ranked) == 1 {
		d.Text = fmt.Sprintf("%s is the only policy that finishes the task.", best.name)
		return d
	}
	alpha, n := miss/float64(len(ranked)*(len(ranked)-1)/2), float64(t.Mean(int(best.time)).N)
	var needed float64
	for place, i := range ranked[1:] {
		gap := e.difference(t, i, ranked[0])
		low, high, trusted := e.interval(gap, alpha)
		if place == 0 {
			if d.RunnerUp, d.Margin = Label(e.contenders[i].name), known(gap.Value); !math.IsInf(high, 1) {
				d.Low, d.High = known(low), known(high)
			}
		}
		if meanBased := e.objective.level == 0 && !e.objective.deadline; meanBased && e.runsAway(t, best) {
			d.Tied, d.Text = append(d.Tied, e.contenders[i].name), "No policy can be named, as the leader's mean may be infinite; compare by a quantile instead."
		} else if !trusted || low <= 0 {
			d.Tied = append(d.Tied, e.contenders[i].name)
			z := mathext.NormalQuantile(1-alpha/2) + mathext.NormalQuantile(0.8)
			if gap.StdError > 0 && gap.Value > 0 {
				needed = max(needed, n*math.Pow(z*gap.StdError/gap.Value, 2), 2*n, 100*n*gap.Skew*gap.Skew, 100)
			}
		}
	}
	unit := e.unit
	if e.objective.deadline {
		unit = ""
	}
	margin := Row{Estimate: d.Margin, Low: d.Low, High: d.High}
	leaders := strings.Join(append([]string{best.name}, d.Tied[:max(0, len(d.Tied)-1)]...), ", ")
	switch {
	case d.Text != "":
	case len(d.Tied) == 0:
		d.Text = fmt.Sprintf("%s is best in %s, ahead of %s by %s (%s%%).", best.name, e.objective, d.RunnerUp, withUnit(margin.Phrase(), unit),
			(100**d.Margin/(Number(e.score(t, best))+*d.Margin)).Rounded(0, 2))
	case needed == 0:
		d.Text = fmt.Sprintf("%s and %s cannot be told apart: no fault in this run made a difference.", leaders, d.Tied[len(d.Tied)-1])
	default:
		magnitude := math.Pow(10, math.Floor(math.Log10(needed))-1)
		d.ReplicationsNeeded = known(math.Ceil(needed/magnitude) * magnitude)
		d.Text = fmt.Sprintf("%s and %s cannot be told apart; about %s replications would do it.", leaders, d.Tied[len(d.Tied)-1], d.ReplicationsNeeded.Rounded(0, 2))
		s.findings = append(s.findings, fmt.Sprintf("%s leads %s in %s by %s", best.name, d.RunnerUp, e.objective, withUnit(margin.Phrase(), unit)))
	}
	return d
}
