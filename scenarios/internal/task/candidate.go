package task

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
	"github.com/faultsim/faultsim/sim"
)

// rules give each candidate about the same number of faults, since those set the noise.
func (c *chooser) rules() tune.Rules {
	const fewest, events = 500, 300_000
	// A tail is decided by the few replications that reach it.
	const mostForTail, eventsForTail, beyondQuantile, mostEver = 50_000, 1_000_000, 100, 1e6
	asked := int(min(c.run.Replications, mostEver))
	rules := tune.Rules{Level: c.objective.Level, Fewest: fewest, Most: asked, Events: events}
	if !c.objective.IsMeanTime() {
		rules.Most = max(asked, mostForTail)
		rules.Events = eventsForTail
	}
	if c.objective.Deadline {
		rules.Fewest = max(fewest, asked/5)
	}
	if tail := min(c.objective.Level, 1-c.objective.Level); tail > 0 {
		rules.Fewest = max(fewest, int(min(mostEver, beyondQuantile/tail)))
	}
	rules.Most = max(rules.Most, rules.Fewest)
	return rules
}

func (c *chooser) proposer(ctx context.Context, workers int) func(values []float64) tune.Candidate {
	return func(values []float64) tune.Candidate { return c.candidate(ctx, values, workers) }
}

// candidate puts some settings on trial. Its faults are not those that the winner is then measured on.
func (c *chooser) candidate(ctx context.Context, values []float64, workers int) tune.Candidate {
	policy, err := c.build(values)
	if err != nil || policy == nil {
		return nil
	}
	simulators := make([]*modules.Simulator, workers)
	var bias *faults.Bias
	if c.rare != nil {
		bias = c.known.Bias(c.span(), c.stretchUnder(c.known, policy))
	}
	key := sim.NewKey(c.run.Seed, study.Choosing)
	for i := range simulators {
		simulators[i], err = modules.NewSimulator(c.known, policy, key)
		if err != nil {
			return nil
		}
		if bias != nil {
			simulators[i].SetBias(bias, key.Child(math.MaxUint64))
		}
	}
	return func(replications []int, events int64) ([]tune.Outcome, error) {
		outcomes := make([]tune.Outcome, len(replications))
		errs := make([]error, workers)
		var group sync.WaitGroup
		for w, simulator := range simulators {
			group.Go(func() {
				end := len(outcomes) * (w + 1) / workers
				for i := len(outcomes) * w / workers; i < end && errs[w] == nil && ctx.Err() == nil; i++ {
					outcomes[i], errs[w] = c.trial(simulator, replications[i], events)
				}
			})
		}
		group.Wait()
		if err := cmp.Or(errs...); err != nil {
			return nil, blame(c.spec, err)
		}
		return outcomes, context.Cause(ctx)
	}
}

// trial runs one replication, with at most so many events for each task.
func (c *chooser) trial(s *modules.Simulator, replication int, events int64) (tune.Outcome, error) {
	s.MaxEvents = min(events, c.run.MaxEvents)
	s.Reset(uint64(replication))
	plain, err := c.playOut(s, replication)
	if err != nil || c.rare == nil || plain.Cut {
		return plain, err
	}
	var faultFree float64
	if c.fixedWork() {
		faultFree = c.loss(&modules.Task{Work: c.work(), Time: c.leastTime(s.Policy())})
	}
	if s.MetRareFault() {
		plain.Score = faultFree
	}
	s.ResetBiased(uint64(replication))
	biased, err := c.playOut(s, replication)
	plain.Events += biased.Events
	plain.Cut = biased.Cut
	if s.MetRareFault() {
		plain.Score += s.Weight() * (biased.Score - faultFree)
	}
	return plain, err
}

// playOut runs the tasks of the replication that has just begun.
func (c *chooser) playOut(s *modules.Simulator, replication int) (outcome tune.Outcome, err error) {
	tasks := c.tasks()
	for n := 0; n < tasks && !outcome.Cut; n++ {
		task, err := s.RunTask()
		if errors.Is(err, modules.ErrUnfinished) {
			outcome.Cut = true
			task = &modules.Task{Work: min(s.Elapsed(), c.work()), Time: s.Elapsed(), Events: s.MaxEvents}
		} else if err != nil {
			return outcome, err
		}
		outcome.Events += 1 + task.Events
		if c.objective.Level == 0 {
			outcome.Score += c.loss(task) / float64(tasks)
		} else if n == replication%tasks {
			outcome.Score = task.Time
		}
	}
	return outcome, nil
}

// loss returns what a task adds to an objective that is a mean.
func (c *chooser) loss(task *modules.Task) float64 {
	if !c.objective.Deadline {
		time := task.Time
		if c.rare != nil { // beside the work, a tiny delay would be lost to rounding
			time -= task.Work
		}
		return time + c.objective.Price*float64(task.Reconfigurations)
	}
	// Where no deadline is missed, or all are, the mean time chooses.
	deadline := c.known.Workload.Deadline
	return study.Indicator(task.Time > deadline*deadlineSlack) + c.negligibleChance()*task.Time/deadline
}

// negligibleChance is far below any chance of a miss that could choose between settings.
func (c *chooser) negligibleChance() float64 {
	const plainly = 1e-9
	if c.rare == nil {
		return plainly
	}
	return plainly * c.rare.Chance * c.rare.Chance
}
