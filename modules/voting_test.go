package modules

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/votes"
	"github.com/faultsim/faultsim/sim"
)

// Three pieces of 9, with votes of 1 and saves of 1, are exposed from 0 to 10, 11 to 21 and 22 to 32. A restore takes 2.
func TestStoriesOfRollingAVoteBack(t *testing.T) {
	pair := func(at, active float64) Module {
		once := faults.Process{Arrival: always(at), IntermittentShare: 1, IntermittentActive: always(active), Benign: always(1e6)}
		return Module{Kind: Lockstep, Faults: once}
	}
	voterFault := func(every float64) Module {
		return Module{Kind: TMR, Replicas: 5, Faults: transient(1e6, 1), Voter: always(every)}
	}
	back := Action{Kind: RollBack}
	patient := Action{Kind: RollBack, Duration: 10}
	renew := Action{Kind: RollBack, Reconfigure: true}
	stories := map[string]struct {
		module  Module
		answers []Action
		want    string
	}{
		"no save follows the last vote":        {pair(1e6, 1), nil, "32 finish"},
		"the first piece pays the restore":     {pair(5, 1), []Action{back}, "10 error, 44 finish"},
		"only the failed piece is repeated":    {pair(15, 1), []Action{back}, "21 error, 44 finish"},
		"a fault within a save spoils nothing": {pair(10.25, 0.5), nil, "32 finish"},
		"nor one that lasts just the save":     {pair(10, 1), nil, "32 finish"},
		"one that outlasts the save does":      {pair(10.5, 1), []Action{back}, "21 error, 44 finish"},
		"one ends in the restore":              {pair(15, 7), []Action{back}, "21 error, 44 finish"},
		"one outlasts the restore":             {pair(15, 9), []Action{back}, "21 error, 33 error, 56 finish"},
		"the backoff comes before the restore": {pair(15, 17), []Action{patient}, "21 error, 54 finish"},
		"new replicas restore too":             {pair(25, 1e3), []Action{renew}, "32 error, 144 finish"},
		"a voter fault in a save is harmless":  {voterFault(21.5), nil, "32 finish"},
		"a voter fault in a piece is not":      {voterFault(25), []Action{back}, "32 error, 44 finish"},
		"one in a backoff is harmless":         {voterFault(25), []Action{{Kind: RollBack, Duration: 20}}, "32 error, 64 finish"},
	}
	for name, story := range stories {
		got, _, err := play(t, machineOf(27, story.module), Plan{Votes: 3, Rollback: true}, story.answers...)
		if err != nil || got != story.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, story.want)
		}
	}
}

func TestAVoteNeedsMoreThanHalfRight(t *testing.T) {
	for voters, masked := range map[int]int{2: 0, 3: 1, 5: 2, 7: 3} {
		for wrong := range voters + 1 {
			if fails := votes.Culprits(1<<wrong - 1).Outvote(voters); fails != (wrong > masked) {
				t.Errorf("%d of %d wrong: the vote fails: %v", wrong, voters, fails)
			}
		}
	}
}

// A countChecker rolls back, and holds the machine's count of re-executions to its own.
type countChecker struct {
	t           *rapid.T
	votes, most int
	vote, count int // of the latest failure in this task
	failures    int
}

func (c *countChecker) Plan() Plan { return Plan{Votes: c.votes, Rollback: true} }

func (c *countChecker) Decide(i *Incident) Action {
	if i.Vote != c.vote {
		c.count = 0
	}
	if i.Reexecutions != c.count || i.Vote < c.vote {
		c.t.Fatalf("%+v follows vote %d, with a count of %d", i, c.vote, c.count)
	}
	c.vote = i.Vote
	c.failures++
	c.count++
	if c.count > c.most {
		c.count = 0
		return Action{Kind: RollBack, Reconfigure: true}
	}
	return Action{Kind: RollBack, Duration: 0.05}
}

func TestThePartsAndCountsOfVotesThatRollBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		module := rapid.SampledFrom([]Module{{Kind: Lockstep}, {Kind: TMR}, {Kind: TMR, Replicas: 7}}).Draw(t, "module")
		module.Faults = randomModule(t).Faults
		module.Voter = dist.Exponential{Rate: 0.2}
		cost := rapid.Float64Range(0, 0.2)
		m := machineOf(1, module)
		m.Costs = Costs{Restore: cost.Draw(t, "restore"), Checkpoint: cost.Draw(t, "save"), Vote: cost.Draw(t, "vote"), Reconfigure: 1}
		policy := &countChecker{t: t, votes: rapid.IntRange(1, 9).Draw(t, "votes"), most: rapid.IntRange(0, 3).Draw(t, "most")}
		s, err := NewSimulator(m, policy, sim.NewKey(rapid.Uint64().Draw(t, "seed")))
		if err != nil {
			t.Fatal(err)
		}
		s.Reset(0)
		for range 20 {
			policy.vote = 0
			policy.failures = 0
			task, err := s.RunTask()
			if err != nil {
				t.Fatal(err)
			}
			votes := float64(policy.votes)
			failures := float64(policy.failures)
			renewals := float64(task.Reconfigurations)
			want := [NumParts]float64{
				UsefulWork: 1, LostWork: failures / votes, Voting: (votes + failures) * m.Costs.Vote,
				Checkpointing: (votes - 1) * m.Costs.Checkpoint, Restoring: failures * m.Costs.Restore,
				Retrying: (failures - renewals) * 0.05, Reconfiguring: renewals,
			}
			var sum float64
			for part := range NumParts {
				sum += task.Spent[part]
				if math.Abs(task.Spent[part]-want[part]) > 1e-9 {
					t.Fatalf("%v took %g, want %g", part, task.Spent[part], want[part])
				}
			}
			if math.Abs(sum-task.Time) > 1e-9*sum {
				t.Fatalf("the parts sum to %g in %+v", sum, task)
			}
		}
	})
}
