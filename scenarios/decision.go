package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/mathext"
)

// A tie is a gap that the noise hides.
type tie struct {
	gap   stats.Mean
	z     float64 // standard errors that a gap must have to show four times in five
	least float64 // replications, however large the gap
}

func (t tie) replications(runs, gap float64) float64 {
	return max(t.least, runs*math.Pow(t.z*t.gap.StdError/gap, 2))
}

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
	alpha, n := miss/float64(len(ranked)*(len(ranked)-1)/2), float64(s.replications)
	runsAway := e.objective.isMeanTime() && e.runsAway(t, best)
	var needed float64
	var lead stats.Mean // over the runner-up
	for place, i := range ranked[1:] {
		gap := e.difference(t, i, ranked[0])
		low, high, trusted := e.interval(e.objective, gap, alpha)
		if place == 0 {
			lead = gap
			if d.RunnerUp, d.Margin = Label(e.contenders[i].name), known(gap.Value); !math.IsInf(high, 1) {
				d.Low, d.High = known(low), known(high)
			}
		}
		if trusted && low > 0 && !runsAway {
			continue
		}
		if d.Tied = append(d.Tied, e.contenders[i].name); gap.StdError > 0 && gap.Value > 0 {
			s.tie = &tie{gap, mathext.NormalQuantile(1-alpha/2) + mathext.NormalQuantile(0.8), max(2*n, 100*n*gap.Skew*gap.Skew, 100)}
			needed = max(needed, s.tie.replications(n, gap.Value))
		}
	}
	score := e.score(t, best)
	switch margin := e.amount((&Row{Estimate: d.Margin, Low: d.Low, High: d.High}).Phrase()); {
	case runsAway:
		d.Text, s.tie = "No policy can be named, as the leader's mean may be infinite; compare by a quantile instead.", nil
	case len(d.Tied) == 0:
		d.Text = fmt.Sprintf("%s is best in %s%s, ahead of %s by %s (%s%%).", best.name, e.objective, e.onRecord(s, t, best, lead), d.RunnerUp, margin,
			(100**d.Margin/(Number(score)+*d.Margin)).Rounded(0, 2))
	case n < s.fewestReplications:
		d.ReplicationsNeeded = known(max(100, s.fewestReplications))
		d.Text = fmt.Sprintf("These are too few replications to compare %s; run at least %s.", e.objective, d.ReplicationsNeeded)
	case needed > 0:
		d.advise(needed)
		s.findings = append(s.findings, fmt.Sprintf("%s leads %s in %s by %s", best.name, d.RunnerUp, e.objective, margin))
	case e.objective.deadline && score == 1:
		d.Text = "No policy met the deadline in any replication."
	case e.objective.deadline && score == 0:
		d.Text = d.leaders() + " cannot be told apart: they met the deadline in every replication."
	case *d.Margin == 0:
		d.Text = d.leaders() + " cannot be told apart: they did equally well in this run."
	default:
		d.Text = d.leaders() + " cannot be told apart: no fault in this run changed the gap between them, but a rarer one may."
	}
	return d
}

// amount adds the objective's unit.
func (e *taskExperiment) amount(number string) string {
	if e.objective.deadline {
		return number
	}
	return withUnit(number, e.unit)
}

// mayBeBest reports whether a policy is among the leaders. Without a decision, all are.
func (d *Decision) mayBeBest(policy string) bool {
	return d == nil || policy == d.Best || slices.Contains(d.Tied, policy)
}

func (d *Decision) leaders() string {
	last := len(d.Tied) - 1
	return strings.Join(append([]string{d.Best}, d.Tied[:last]...), ", ") + " and " + d.Tied[last]
}

func (d *Decision) advise(replications float64) {
	magnitude := math.Pow(10, math.Floor(math.Log10(replications))-1)
	d.ReplicationsNeeded = known(math.Ceil(replications/magnitude) * magnitude)
	d.Text = fmt.Sprintf("%s cannot be told apart; about %s replications would do it.", d.leaders(), d.ReplicationsNeeded.Rounded(0, 2))
}

// onRecord qualifies a win on a replayed log. More replications only go over the same faults
// again, so as evidence about the hardware the log is worth just the runs that fit into it.
func (e *taskExperiment) onRecord(s *sheet, t *stats.Tally, best *contender, gap stats.Mean) string {
	length := e.recordLength()
	if math.IsInf(length, 1) {
		return ""
	}
	runs := max(1, length/(t.Mean(int(best.time)).Value*float64(e.tasks())))
	spread := 2 * gap.StdError * math.Sqrt(float64(s.replications)/runs)
	finding := fmt.Sprintf("the record is as long as %s runs; on another of the same hardware, the margin could move by roughly %s",
		Number(runs).Rounded(0, 2), e.amount(Number(spread).Rounded(0, 2)))
	if spread > gap.Value {
		finding += ", and the winner change"
	}
	if spread > 0 {
		s.findings = append(s.findings, finding)
	}
	return " on this record"
}

// conclude adds what the exact values say where the simulation did not run, cannot decide, or was misled.
func (e *taskExperiment) conclude(s *sheet) {
	if row := s.row(e.contenders[0].name, "completion_time"); len(e.contenders) == 1 && s.conclusion == "" && (row.Estimate != nil || row.Exact != nil) {
		s.conclusion = fmt.Sprintf("Under %s the mean completion time is %s.", row.Policy, withUnit(row.Phrase(), e.unit))
	}
	var rows []*Row
	d := s.decision
	for _, c := range e.contenders {
		if row := s.index[rowKey{c.name, e.objective.measure(), -1}]; row != nil && row.Exact != nil && !row.check.unfinished {
			rows = append(rows, row)
		} else if d.mayBeBest(c.name) {
			if d == nil && s.conclusion == "" && !e.objective.isMeanTime() {
				s.conclusion = fmt.Sprintf("The solvers do not give %s; use run to compare by it.", e.objective)
			}
			return // a leader has no exact value
		}
	}
	slices.SortStableFunc(rows, func(a, b *Row) int { return cmp.Compare(*a.Exact, *b.Exact) })
	if len(rows) < 2 || *rows[1].Exact-*rows[0].Exact <= *rows[0].ExactError+*rows[1].ExactError {
		return
	}
	best := string(rows[0].Policy)
	finding := fmt.Sprintf("exact solver puts %s first, %s ahead of %s", best, withUnit((*rows[1].Exact-*rows[0].Exact).Rounded(0, 3), e.unit), rows[1].Policy)
	switch {
	case d == nil:
		s.conclusion = "The " + finding + "."
	case !d.mayBeBest(best):
		s.findings = append(s.findings, fmt.Sprintf("the simulation favours %s, but may have missed rare events", d.Best))
		s.conclusion = "The " + finding + "."
		*d = Decision{Measure: d.Measure, Best: best, Tied: []string{}, RunnerUp: rows[1].Policy, Margin: new(*rows[1].Exact - *rows[0].Exact), Text: s.conclusion}
	case len(d.Tied) > 0:
		s.findings = append(s.findings, "the "+finding)
		// The true gap gives steadier advice than the one that the noise hides.
		if second := string(rows[1].Policy); s.tie != nil && len(d.Tied) == 1 && d.mayBeBest(second) {
			d.advise(s.tie.replications(float64(s.replications), float64(*rows[1].Exact-*rows[0].Exact)))
			s.conclusion = d.Text
		}
	}
}

// nameSettings says what was chosen for the leaders, as that is half of the decision.
func (e *taskExperiment) nameSettings(s *sheet) {
	for _, c := range e.contenders {
		var settings []string
		for _, choice := range e.choices {
			if choice.Policy == c.name {
				settings = append(settings, fmt.Sprintf("%s = %s", choice.Key, Number(choice.Value).Rounded(0, 4)))
			}
		}
		if settings != nil && s.decision.mayBeBest(c.name) {
			s.findings = append(s.findings, fmt.Sprintf("%s runs with %s", c.name, strings.Join(settings, " and ")))
		}
	}
}
