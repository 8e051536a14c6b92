package task

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

// Where some faults are rare, each replication is played twice: plainly, which counts unless it meets a rare
// fault, and with a bias, which counts by its weight if it does. The columns then hold how far a replication
// lies from one without faults, which keeps the digits of a tiny effect. Quantiles come from the plain one alone.

const hastened = "importance sampling: rare faults are hastened, and weighted"

// span returns how long a replication takes without faults, but for checkpoints and votes.
func (q *Study) span() float64 { return q.work() * float64(q.tasks()) }

// rareFaults returns a first bias, or nil if the study is sampled plainly.
func (q *Study) rareFaults(m modules.Machine) *faults.Bias {
	if q.objective.Level > 0 {
		return nil
	}
	return m.Bias(q.span(), 1)
}

// biasFor spreads the bias over the time that the slowest of some policies takes, in a few trial runs on fixed random numbers.
func (q *Study) biasFor(m modules.Machine, all ...modules.Policy) *faults.Bias {
	const trials, mostEvents = 16, 100_000
	stretch := 1.0
	for _, policy := range all {
		s, err := modules.NewSimulator(m, policy, sim.NewKey(0, study.Piloting))
		if err != nil {
			continue
		}
		s.MaxEvents = mostEvents
		var running, work float64
		for trial := range uint64(trials) {
			s.Reset(trial)
			if task, err := s.RunTask(); err == nil {
				running += task.Time - task.Spent[modules.Reconfiguring] - task.Spent[modules.Waiting]
				work += task.Work
			}
		}
		if work > 0 {
			stretch = max(stretch, running/work)
		}
	}
	return m.Bias(q.span(), stretch)
}

func (e *experiment) weighted() bool { return e.rare != nil }

func (e *experiment) bias() *faults.Bias {
	var all []modules.Policy
	for _, c := range e.all() {
		all = append(all, c.policy)
	}
	return e.biasFor(e.machine, all...)
}

// faultFreeRow returns a row that holds what the weighted columns are measured from.
func (e *experiment) faultFreeRow() []float64 {
	row := make([]float64, e.columns.Layout.Columns)
	for _, c := range e.all() {
		if e.fixedWork() {
			e.setFaultFree(c, row)
		}
		if c.regret != none {
			row[c.regret] = row[c.time] - row[c.oracle.time]
		}
	}
	e.subtract(row)
	return row
}

func (e *experiment) setFaultFree(c *contender, row []float64) {
	plan, least := modules.PlanOf(c.policy), e.leastTime(c.policy)
	pauses := least - e.work()
	row[c.time] = least
	row[c.excess] = pauses
	if c.parts[modules.Verifying] != none {
		row[c.parts[modules.Verifying]] = modules.Pieces(e.work(), plan.Interval) * plan.Verification
		pauses -= row[c.parts[modules.Verifying]]
	}
	for _, column := range []int{c.parts[modules.Checkpointing], c.parts[modules.Voting]} {
		if column != none {
			row[column] = pauses
		}
	}
	if c.misses != none {
		row[c.misses] = study.Indicator(least > e.machine.Workload.Deadline*deadlineSlack)
	}
	if e.objective.Priced {
		row[c.score] = least
	}
}

// restored adds the fault-free row back to a weighted tally.
func (e *experiment) restored(t *stats.Tally) *stats.Tally {
	if t == nil || !e.weighted() {
		return t
	}
	return t.Plus(e.faultFreeRow())
}

// A weigher is what one worker needs in order to play weighted replications.
type weigher struct {
	*experiment
	faultFree, biased []float64
}

// play fills in one policy's columns.
func (w *weigher) play(p *player, index uint64, watched int, row []float64) error {
	if err := w.experiment.play(p, index, watched, row); err != nil {
		return err
	}
	plainShare := study.Indicator(!p.metRareFault)
	clear(w.biased[p.first:p.end])
	p.biased = true
	err := w.experiment.play(p, index, watched, w.biased)
	p.biased = false
	if err != nil {
		return err
	}
	var weight float64
	if p.metRareFault {
		weight = p.simulator.Weight()
	}
	w.centre(p, row)
	w.centre(p, w.biased)
	for column := p.first; column < p.end; column++ {
		if !slices.Contains(p.plainColumns[:], column) {
			row[column] = plainShare*row[column] + weight*w.biased[column]
		}
	}
	if p.regret != none {
		row[p.regret] = row[p.excess] - row[p.oracle.excess]
	}
	return nil
}

// addWork puts random work back into the times, once their differences have been taken.
func (w *weigher) addWork(row []float64) {
	if w.fixedWork() {
		return
	}
	for _, c := range w.all() {
		work := row[c.parts[modules.UsefulWork]]
		row[c.time] += work
		if w.objective.Priced {
			row[c.score] += work
		}
	}
}

// centre measures a policy's columns from the fault-free row. The times leave out the work.
func (w *weigher) centre(p *player, row []float64) {
	const rounding = 1e-11
	var delay float64
	add := func(column int) {
		if column == none {
			return
		}
		row[column] -= w.faultFree[column]
		if math.Abs(row[column]) < rounding*w.faultFree[column] {
			row[column] = 0
		}
		delay += row[column]
	}
	for _, column := range p.parts[modules.UsefulWork+1:] {
		add(column)
	}
	if p.parts[modules.Reconfiguring] == none {
		delay += row[p.reconfigurations] * w.machine.Costs.Reconfigure
	}
	row[p.time] = delay
	row[p.excess] = delay
	if w.objective.Priced {
		row[p.score] = delay + w.objective.Price*row[p.reconfigurations]
	}
	if p.misses != none {
		row[p.misses] -= w.faultFree[p.misses]
	}
	if p.failed != none {
		if row[p.failed] == 0 {
			row[p.failureTime] = 0
		}
		row[p.failureSum] = row[p.failed] + row[p.failureTime]
	}
}

func (e *experiment) estimateWeightedFailure(s *sheet.Sheet, t *stats.Tally, c *contender) {
	failed := t.Mean(c.failed)
	s.Row(c.name, measures.TMRFailure).SetMean(failed, 0).AtMost(1)
	var time stats.Mean
	if failed.Value > 0 {
		time = t.Mean(c.failureTime).OverPaired(failed, t.Mean(c.failureSum))
	}
	s.Row(c.name, measures.TMRFailureTime).SetMean(time, 0)
}

// markWeighted names the method, and takes back an interval that a few weights carry.
func (e *experiment) markWeighted(rows []sheet.Row) {
	// If all faults are rare, an event that the run has not seen is as much rarer as its weight is small.
	const heaviestWeight = 20
	unseen := 1.0
	if e.rare.Alone {
		unseen = min(1, heaviestWeight*e.rare.Chance)
	}
	for _, row := range rows {
		plain := slices.Contains([]string{"completion_quantile", "useful_work", "faults_to_confidence", "wrong_verdict"}, row.Measure)
		if plain || row.Judge == nil || row.StdError != nil && *row.StdError == 0 {
			continue
		}
		row.Method = hastened
		judge := row.Judge
		row.Judge = func(exact stats.Reference, alpha float64) stats.Verdict {
			exact.Jump *= unseen
			return judge(exact, alpha)
		}
		if row.Sparse && row.StdError != nil {
			row.Low, row.High = nil, nil
			row.Notes = []string{"a few weights carry this estimate, so it has no interval; run more replications"}
		}
	}
}
