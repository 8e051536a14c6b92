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

const biasedFaults = "importance sampling: rare faults are hastened, and weighted"

// span returns how long a replication takes without faults, but for checkpoints and votes.
func (q *Study) span() float64 { return q.work() * float64(q.tasks()) }

// rareFaults returns a first bias, or nil if the study is sampled plainly.
func (q *Study) rareFaults(m modules.Machine) *faults.Bias {
	if q.objective.Level > 0 {
		return nil
	}
	return m.Bias(q.span(), 1)
}

// stretchUnder returns how many times its work a task runs under the slowest of some policies, in a few trial runs on fixed random numbers.
func (q *Study) stretchUnder(m modules.Machine, all ...modules.Policy) float64 {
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
	return stretch
}

func (e *experiment) weighted() bool { return e.sampling.Bias != nil }

// bias returns nil unless replications are weighted.
func (e *experiment) bias() *faults.Bias {
	if !e.weighted() {
		return nil
	}
	return e.machine.Bias(e.span(), e.sampling.Bias.Stretch)
}

// faultFreeRow returns a row that holds what the weighted columns are measured from.
func (e *experiment) faultFreeRow() []float64 {
	row := e.newRow()
	if !e.fixedWork() {
		return row
	}
	for _, c := range e.all() {
		task := e.faultFreeTask(c.policy)
		c.observeTimes(task, row)
		for _, o := range c.observed {
			row[o.column] = o.of(e.Study, task)
		}
		row[c.excess] = task.Time - task.Work
		if e.objective.Priced {
			row[c.score] = task.Time
		}
	}
	e.subtract(row)
	return row
}

// faultFreeTask returns what a task of fixed work comes to if no fault strikes.
func (q *Study) faultFreeTask(policy modules.Policy) *modules.Task {
	task := &modules.Task{Work: q.work(), Time: q.leastTime(policy)}
	task.Spent[modules.UsefulWork] = task.Work
	if plan := modules.PlanOf(policy); plan.Verifies {
		task.Spent[modules.Verifying] = modules.Pieces(task.Work, plan.Interval) * plan.Verification
	}
	pause := modules.Checkpointing
	if q.machine.Redundant() {
		pause = modules.Voting
	}
	task.Spent[pause] = task.Time - task.Work - task.Spent[modules.Verifying]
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
}

// runBoth fills in one policy's columns from a plain replication and a biased one.
func (w *weigher) runBoth(r *runner, index uint64, watched int, row []float64) error {
	err := w.runTasks(r, index, watched, row)
	if err != nil {
		return err
	}
	plainShare := study.Indicator(!r.metRareFault)
	clear(w.biased[r.first:r.end])
	r.biased = true
	err = w.runTasks(r, index, watched, w.biased)
	r.biased = false
	if err != nil {
		return err
	}
	var weight float64
	if r.metRareFault {
		weight = r.simulator.Weight()
	}
	w.centre(r, row)
	w.centre(r, w.biased)
	for column := r.first; column < r.end; column++ {
		if !slices.Contains(r.unweighted, column) {
			row[column] = plainShare*row[column] + weight*w.biased[column]
		}
	}
	return nil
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

// markWeighted names the method, and takes back an interval that a few weights carry.
func (e *experiment) markWeighted(rows []sheet.Row) {
	// If all faults are rare, an event that the run has not seen is as much rarer as its weight is small.
	const heaviestWeight = 20
	unseen := 1.0
	if e.sampling.Bias.Alone {
		unseen = min(1, heaviestWeight*e.sampling.Bias.Chance)
	}
	for _, row := range rows {
		plain := slices.Contains(unweightedMeasures, row.Measure)
		if plain || row.Judge == nil || row.StdError != nil && *row.StdError == 0 {
			continue
		}
		row.Method = biasedFaults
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
