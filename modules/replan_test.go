package modules

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/sim"
)

// A changer follows its plans in turn, one for each outcome, and the last from then on.
type changer struct {
	script
	plans []Plan
	told  int
}

func (c *changer) Plan() Plan      { return c.plans[min(c.told, len(c.plans)-1)] }
func (c *changer) Clone() Learner  { return new(*c) }
func (c *changer) Forget()         { c.told, c.asked = 0, 0 }
func (c *changer) Observe(Outcome) { c.told++ }

func changing(t *testing.T, m Machine, plans []Plan, answers ...Action) *Simulator {
	t.Helper()
	s, err := NewSimulator(m, &changer{script: script{answers: answers}, plans: plans}, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func struckOnce(at float64) Module {
	return Module{Faults: faults.Process{Arrival: always(at), IntermittentShare: 1, IntermittentActive: always(0), Benign: always(1e6)}}
}

func TestAPlanMayChange(t *testing.T) {
	retry, rollBack := RetryFor(1), Action{Kind: RollBack}
	latent := struckOnce(15)
	latent.Latent = 1
	latent.Latency = always(10)
	for name, c := range map[string]struct {
		module   Module
		from, to float64
		answer   Action
		want     float64
	}{
		"a rollback":                     {struckOnce(15), 10, 5, rollBack, 15 + 2 + 30 + 5},
		"a retry short of the interval":  {struckOnce(15), 10, 15, retry, 15 + 26 + 1},
		"a retry past the interval":      {struckOnce(19), 10, 6, retry, 19 + 22 + 4},
		"a checkpoint that has begun":    {struckOnce(10.5), 10, 0, retry, 41},
		"from no checkpoints":            {struckOnce(15), 0, 10, retry, 40 + 3},
		"to no checkpoints":              {struckOnce(15), 10, 0, rollBack, 15 + 2 + 30},
		"a spoiled checkpoint, then one": {latent, 10, 15, rollBack, 25 + 2 + 2 + 30 + 1},
	} {
		s := changing(t, machineOf(40, c.module), []Plan{{Interval: c.from}, {Interval: c.to}}, c.answer)
		for range 2 { // the second must begin with the first plan again
			s.Reset(0)
			task, err := s.RunTask()
			if err != nil || math.Abs(task.Time-c.want) > 1e-9 {
				t.Errorf("%s: got %+v, %v; want a time of %v", name, task, err, c.want)
			}
		}
	}
}

func TestAnImpossibleChangeIsRefused(t *testing.T) {
	for _, plan := range []Plan{{Interval: -1}, {Interval: math.NaN()}, {Verifies: true}, {Levels: &Levels{{}}}} {
		s := changing(t, machineOf(40, struckOnce(15)), []Plan{{}, plan}, RetryFor(1))
		s.Reset(0)
		if _, err := s.RunTask(); !errors.As(err, new(*PolicyError)) {
			t.Errorf("%+v: got %v", plan, err)
		}
	}
}

func TestVotesChangeAtARestart(t *testing.T) {
	voter := Module{Kind: TMR, Faults: transient(1e6, 1), Voter: always(21)}
	s := changing(t, machineOf(10, voter), []Plan{{Votes: 1}, {Votes: 1}, {Votes: 2}}, Action{Kind: Restart})
	s.Reset(0)
	// The second task fails its one vote at 22, and then passes two.
	for _, want := range []float64{11, 11 + 12} {
		task, err := s.RunTask()
		if err != nil || task.Time != want {
			t.Errorf("got %+v, %v; want a time of %v", task, err, want)
		}
	}
}

func TestQuietPeriodsFollowThePlanInForce(t *testing.T) {
	m := machineOf(10, struckOnce(1e6))
	m.Workload.Period = 20
	m.Workload.Deadline = 12
	s := changing(t, m, []Plan{{}, {Interval: 5}, {Interval: 4}, {Interval: 1}})
	s.Reset(0)
	if mission, err := s.RunMission(100); err != nil || mission.Cause != ByDeadline || mission.Passed != 3 {
		t.Errorf("got %+v, %v; want the fourth task to be late", mission, err)
	}
}
