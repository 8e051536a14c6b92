package choose

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/pilot"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
	"github.com/faultsim/faultsim/sim"
)

// rules give each candidate about the same number of faults, since those set the noise.
func (c *chooser) rules() tune.Rules {
	const fewest, events = 500, 300_000
	// A tail is decided by the few replications that reach it.
	const mostForTail, eventsForTail, beyondQuantile, mostEver = 50_000, 1_000_000, 100, 1e6
	asked := int(min(c.Run.Replications, mostEver))
	rules := tune.Rules{Level: c.Objective.Level, Fewest: fewest, Most: asked, Events: events}
	if !c.Objective.IsMeanTime() {
		rules.Most = max(asked, mostForTail)
		rules.Events = eventsForTail
	}
	if c.Objective.IsChance() {
		rules.Fewest = max(fewest, asked/5)
	}
	if tail := min(c.Objective.Level, 1-c.Objective.Level); tail > 0 {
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
	bias, rareMiss := c.biasFor(policy)
	key := sim.NewKey(c.Run.Seed, study.Choosing)
	for i := range simulators {
		simulators[i], err = modules.NewSimulator(c.Machine, policy, key)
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
					outcomes[i], errs[w] = c.trial(simulator, replications[i], events, rareMiss)
				}
			})
		}
		group.Wait()
		err := cmp.Or(errs...)
		if blame.Of(err) != nil {
			return nil, err
		}
		if err != nil {
			return nil, c.spec.Blame(err)
		}
		return outcomes, context.Cause(ctx)
	}
}

// biasFor returns nil if a policy's trials are plain. It reports whether they are to weight a rare miss of the deadline.
func (c *chooser) biasFor(policy modules.Policy) (bias *faults.Bias, rareMiss bool) {
	if c.isMission() {
		bias = c.Machine.MissionBias(modules.PlanOf(policy), c.releases())
		return bias, bias != nil
	}
	if c.Objective.Deadline {
		plan := pilot.For(c.Machine, []pilot.Outcome{{Policy: policy, Befalls: c.isLate}})
		if plan != nil {
			return plan.Bias(c.Machine), true
		}
	}
	if c.rareFaults() {
		return c.Machine.Bias(faults.Mixture{Stretch: pilot.Stretch(c.Machine, policy)}), false
	}
	return nil, false
}

// A play is what one replication came to. Its score lacks the missed deadlines.
type play struct {
	tune.Outcome
	missed float64 // the share of its tasks
}

// trial runs one replication, with at most so many events for each task.
func (c *chooser) trial(s *modules.Simulator, replication int, events int64, rareMiss bool) (_ tune.Outcome, err error) {
	defer (&blame.Suspect{Name: c.spec.Name, Simulator: s}).Catch(&err)
	s.MaxEvents = min(events, c.Run.MaxEvents)
	if c.isMission() {
		return c.missionTrial(s, replication, rareMiss)
	}
	s.Reset(uint64(replication))
	plain, err := c.playOut(s, replication)
	weighted := c.rareFaults() || rareMiss
	if err != nil || !weighted || plain.Cut {
		plain.Score += plain.missed
		return plain.Outcome, err
	}
	var faultFree, sureMiss float64
	if least := c.LeastTime(s.Policy()); least > 0 {
		task := &modules.Task{Work: c.work(), Time: least}
		faultFree = c.loss(task)
		if c.Objective.Deadline && c.isLate(task) { // all miss it, which weights would only blur
			sureMiss = 1
		}
	}
	weigh := func(p play, biased bool) float64 {
		weight := s.MeanWeight(biased)
		score := weight * (p.Score - faultFree)
		if rareMiss && p.missed > 0 {
			weight = s.ChanceWeight(1)
		}
		return score + weight*(p.missed-sureMiss)
	}
	score := faultFree + sureMiss + weigh(plain, false)
	s.ResetBiased(uint64(replication))
	biased, err := c.playOut(s, replication)
	score += weigh(biased, true)
	return tune.Outcome{Score: score, Events: plain.Events + biased.Events, Cut: biased.Cut}, err
}

// playOut runs the tasks of the replication that has just begun.
func (c *chooser) playOut(s *modules.Simulator, replication int) (p play, err error) {
	tasks := c.Machine.Workload.Tasks
	for n := 0; n < tasks && !p.Cut; n++ {
		task, err := s.RunTask()
		if errors.Is(err, modules.ErrUnfinished) {
			p.Cut = true
			task = &modules.Task{Work: min(s.Elapsed(), c.work()), Time: s.Elapsed(), Events: s.MaxEvents}
		} else if err != nil {
			return p, err
		}
		p.Events += 1 + task.Events
		if c.Objective.Deadline && c.isLate(task) {
			p.missed += 1 / float64(tasks)
		}
		if c.Objective.Level == 0 {
			p.Score += c.loss(task) / float64(tasks)
		} else if n == replication%tasks {
			p.Score = task.Time
		}
	}
	return p, nil
}

func (c *chooser) isLate(task *modules.Task) bool {
	return task.Time > c.Machine.Workload.Deadline*DeadlineSlack
}

// loss returns what a task's time adds to an objective that is a mean.
func (c *chooser) loss(task *modules.Task) float64 {
	if c.Objective.Deadline { // where no deadline is missed, or all are, the mean time chooses
		return c.negligibleChance() * task.Time / c.Machine.Workload.Deadline
	}
	time := task.Time
	if c.rareFaults() { // beside the work, a tiny delay would be lost to rounding
		time -= task.Work
	}
	return time + c.Objective.Price*float64(task.Reconfigurations)
}

// negligibleChance is far below any chance of a miss that could choose between settings.
func (c *chooser) negligibleChance() float64 {
	const plainly = 1e-9
	if !c.rareFaults() {
		return plainly
	}
	return plainly * c.Rarity.Chance * c.Rarity.Chance
}
