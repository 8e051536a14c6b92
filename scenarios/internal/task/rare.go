package task

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

// Where some faults are rare, each replication is played twice: plainly, which counts unless it meets a rare
// fault, and with a bias, which counts by its weight if it does. The columns then hold how far a replication
// lies from one without faults, which keeps the digits of a tiny effect. Quantiles come from the plain one alone.
// It is also played twice where an outcome is rare; see rareChance.

// rarity tells of the faults that are weighted in the means.
func (q *Study) rarity(m modules.Machine) faults.Rarity {
	if q.objective.Level > 0 {
		return faults.Rarity{}
	}
	return m.Rarity()
}

// weighted reports that the means are.
func (e *experiment) weighted() bool { return e.sampling.Bias != nil }

// playsTwice reports that a runner's replications have a biased twin.
func (e *experiment) playsTwice(r *runner) bool {
	return !r.onResampledRecord && (e.weighted() || len(r.rareChances) > 0)
}

// bias returns nil if all replications are plain.
func (e *experiment) bias() *faults.Bias {
	switch {
	case e.sampling.Rare != nil:
		return e.sampling.Rare.Bias(e.machine)
	case e.weighted():
		return e.machine.Bias(faults.Mixture{Stretch: e.sampling.Bias.Stretch})
	}
	return nil
}

// faultFreeRow returns a row that holds what the weighted columns are measured from.
func (e *experiment) faultFreeRow() []float64 {
	row := e.newRow()
	if !e.fixedWork() {
		return row
	}
	for _, c := range e.all() {
		e.fillFaultFree(c, row)
	}
	e.subtract(row)
	return row
}

// fillFaultFree fills in one policy's columns. One that replans is taken through all the tasks of a replication.
func (e *experiment) fillFaultFree(c *contender, row []float64) {
	defer (&blame.Suspect{Name: c.Name}).Mark()
	policy := c.Policy
	tasks := 1
	var learner modules.Learner
	if modules.Replans(policy) {
		learner = policy.(modules.Learner).Clone()
		learner.Forget()
		policy = learner
		tasks = e.tasks()
	}
	one := e.newRow()
	for n := range tasks {
		task := e.faultFreeTask(modules.PlanOf(policy))
		clear(one)
		c.observeTimes(task, one)
		for _, o := range c.observed {
			one[o.column] = o.of(e.Study, task)
		}
		one[c.excess] = task.Time - task.Work
		if e.objective.Priced {
			one[c.score] = task.Time
		}
		for column := c.first; column < c.end; column++ {
			row[column] += (one[column] - row[column]) / float64(n+1)
		}
		if learner != nil {
			learner.Observe(modules.Outcome{Action: modules.Action{Kind: modules.Finish}, Took: task.Time, Succeeded: true})
		}
	}
}

// faultFreeTask returns what a task of fixed work comes to if no fault strikes.
func (q *Study) faultFreeTask(plan modules.Plan) *modules.Task {
	task := &modules.Task{Work: q.work()}
	if q.fixedWork() {
		task.Time = plan.FaultFreeTime(q.machine, task.Work)
	}
	task.Spent[modules.UsefulWork] = task.Work
	if plan.Rollback {
		task.Spent[modules.Checkpointing] = float64(max(1, plan.Votes)-1) * q.machine.Costs.Checkpoint
	}
	if plan.Verifies {
		task.Spent[modules.Verifying] = modules.Pieces(task.Work, plan.Interval) * plan.Verification
	}
	pause := modules.Checkpointing
	if q.machine.Redundant() {
		pause = modules.Voting
	}
	task.Spent[pause] = task.Time - task.Work - task.Spent[modules.Verifying] - task.Spent[modules.Checkpointing]
	return task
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
	weightings        []weighting // of each column
	// For a file of samples, it keeps the plays of the replication in hand.
	keepsPlays bool
	plays      []study.Play
}

// A weighting is which of a replication's weights a column takes.
type weighting uint8

const (
	byMeanWeight weighting = iota
	byChanceWeight
	plainAlone
)

func (e *experiment) newWeigher() *weigher {
	w := &weigher{experiment: e, faultFree: e.faultFreeRow(), biased: e.newRow(), weightings: make([]weighting, len(e.columns.Names))}
	for _, c := range e.all() {
		for _, column := range c.unweighted {
			w.weightings[column] = plainAlone
		}
		for _, rare := range c.rareChances {
			w.weightings[rare.Plain] = plainAlone
			w.weightings[rare.Column] = byChanceWeight
			for _, column := range rare.alongside {
				w.weightings[column] = byChanceWeight
			}
		}
	}
	return w
}

// runBoth fills in one policy's columns from a plain replication and a biased one.
func (w *weigher) runBoth(r *runner, index uint64, watched int, row []float64) error {
	err := w.runPlain(r, index, watched, row)
	if err != nil || !w.hasTwin(index) {
		return err
	}
	clear(w.biased[r.first:r.end])
	r.biased = true
	err = w.runTasks(r, index, watched, w.biased)
	if err == nil {
		w.weigh(r, w.biased)
		for column := r.first; column < r.end; column++ {
			row[column] += w.biased[column]
		}
	}
	r.biased = false
	return err
}

// runPlain fills in one policy's columns from a plain replication. Where all faults are rare, nearly
// all of those meet none and come out alike, so copying the first saves a fifth of the time.
func (w *weigher) runPlain(r *runner, index uint64, watched int, row []float64) error {
	columns := row[r.first:r.end]
	quiet := w.isQuiet(r, index)
	if quiet && r.quietColumns != nil {
		copy(columns, r.quietColumns)
		return nil
	}
	err := w.runTasks(r, index, watched, row)
	if err != nil {
		return err
	}
	w.weigh(r, row)
	if quiet {
		r.quietColumns = slices.Clone(columns)
	}
	return nil
}

// isQuiet reports that a plain replication meets no fault, and that nothing else can set it apart.
func (w *weigher) isQuiet(r *runner, index uint64) bool {
	const margin = 2 // far beyond rounding
	if !r.copiesQuiet || w.keepsPlays {
		return false
	}
	r.simulator.Reset(index)
	return r.simulator.UntilFault() > margin*w.faultFree[r.time]
}

// copiesQuiet reports that a policy's plain replications seldom meet a fault, and differ by their faults alone.
func (e *experiment) copiesQuiet(c *contender) bool {
	_, learns := c.Policy.(modules.Learner)
	allRare := e.weighted() && e.sampling.Bias.Alone
	return allRare && e.fixedWork() && e.tasks() == 1 && !learns && len(c.gauges) == 0
}

// twinsOneIn returns how many replications there are to each biased one.
func (e *experiment) twinsOneIn() uint64 { return max(1, e.sampling.OneIn) }

func (e *experiment) hasTwin(replication uint64) bool { return replication%e.twinsOneIn() == 0 }

// takeWeights notes those of the replication in hand, before a gauge can run it on.
func (r *runner) takeWeights(row []float64, oneIn uint64) {
	r.meanWeight = r.simulator.MeanWeight(r.biased)
	r.chanceWeight = 0
	befell := r.firstFailure > 0
	for _, rare := range r.rareChances {
		befell = befell || row[rare.Column] > 0
	}
	if befell {
		r.chanceWeight = r.simulator.ChanceWeight(oneIn)
	}
}

// weigh turns one policy's columns into what the replication in hand adds to them.
func (w *weigher) weigh(r *runner, row []float64) {
	w.keep(r, row)
	for _, rare := range r.rareChances {
		row[rare.Plain] = row[rare.Column]
	}
	if w.weighted() {
		w.centre(r, row)
	}
	weights := [...]float64{byMeanWeight: r.meanWeight, byChanceWeight: r.chanceWeight, plainAlone: study.Indicator(!r.biased)}
	for column := r.first; column < r.end; column++ {
		weight := weights[w.weightings[column]]
		if weight == 0 { // the value may be unobserved
			row[column] = 0
		}
		row[column] *= weight
	}
}

// centre measures a policy's columns from the fault-free row. The times leave out the work.
func (w *weigher) centre(r *runner, row []float64) {
	const rounding = 1e-11
	var delays [modules.NumParts]float64
	for _, p := range r.parts {
		if p.part == modules.UsefulWork {
			continue
		}
		row[p.column] -= w.faultFree[p.column]
		if math.Abs(row[p.column]) < rounding*w.faultFree[p.column] {
			row[p.column] = 0
		}
		delays[p.part] = row[p.column]
	}
	var delay float64
	for _, part := range delays {
		delay += part
	}
	if _, varies := r.partColumn(modules.Reconfiguring); !varies {
		delay += row[r.reconfigurations] * w.machine.Costs.Reconfigure
	}
	row[r.time] = delay
	row[r.excess] = delay
	if w.objective.Priced {
		row[r.score] = delay + w.objective.Price*row[r.reconfigurations]
	}
	for _, o := range r.observed {
		row[o.column] -= w.faultFree[o.column]
	}
}

// addWork puts random work back into the times, once their differences have been taken.
func (w *weigher) addWork(row []float64) {
	if w.fixedWork() {
		return
	}
	for _, c := range w.all() {
		column, _ := c.partColumn(modules.UsefulWork)
		work := row[column]
		row[c.time] += work
		if w.objective.Priced {
			row[c.score] += work
		}
	}
}

// unweightedMeasures come from the plain replications alone.
var unweightedMeasures = measures.Names(measures.CompletionQuantile, measures.UsefulWork, measures.FaultsToConfidence,
	measures.WrongVerdict)

// markWeighted names the method of the means, and widens an interval that a few weights carry.
func (e *experiment) markWeighted(rows []sheet.Row) {
	// If all faults are rare, an event that the run has not seen is as much rarer as its weight is small.
	const heaviestWeight = 20
	unseen := 1.0
	if e.sampling.Bias.Alone {
		unseen = min(1, heaviestWeight*e.sampling.Bias.Chance)
	}
	for _, row := range rows {
		plain := slices.Contains(unweightedMeasures, row.Measure)
		judged := row.Method != "" // as a rare chance
		if plain || judged || row.Judge == nil || row.StdError != nil && *row.StdError == 0 {
			continue
		}
		row.Method = weights.Method
		judge := row.Judge
		row.Judge = func(exact stats.Reference, alpha float64) stats.Verdict {
			exact.Jump *= unseen
			return judge(exact, alpha)
		}
		if row.Sparse && row.StdError != nil {
			weights.Widen(row)
		}
		if row.Measure == measures.Goodput.Name || measures.Named(row.Measure).Observed == measures.Chance {
			row.AtMost(1)
		}
	}
}
