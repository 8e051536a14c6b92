package simplex

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/checkpoint"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
)

const ample = 1e11

func permanent(rate float64, count int) []Module {
	return []Module{{Module: analytic.Module{ArrivalRate: rate, PermanentShare: 1}, Count: count}}
}

func always(a Action) Policy { return func(Situation) Action { return a } }

func retryFor(limit func(Situation) float64) Policy {
	return func(s Situation) Action {
		if s.Last == 0 {
			return Action{Kind: Retry, Duration: limit(s)}
		}
		return Action{Kind: Restart, Reconfigure: true}
	}
}

func mustSolve(t *testing.T, m Model, p Policy) Solution {
	t.Helper()
	s, err := m.Solve(p, ample)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// hold fails unless two solvers agree within the errors that they state.
func hold(t *testing.T, got, want analytic.Means) {
	t.Helper()
	values := func(m analytic.Means) []analytic.Value {
		return []analytic.Value{m.CompletionTime, m.Reconfigurations, m.Retrying, m.Checkpointing, m.LostWork, m.Restoring}
	}
	for i, g := range values(got) {
		if w := values(want)[i]; !(math.Abs(g.Value-w.Value) <= g.Error+w.Error) {
			t.Errorf("measure %d is %v, want %v", i, g, w)
		}
	}
}

func TestPeriodicCheckpointsFollowTheirClosedForm(t *testing.T) {
	for _, c := range []struct{ rate, work, interval float64 }{{0.3, 10, 3}, {0.3, 1e7, 0.7}, {1e-12, 1, 0.3}, {2, 4, 9}} {
		m := Model{Modules: permanent(c.rate/1000, 1000), Work: c.work, Interval: c.interval, Tasks: 3,
			Checkpoint: 0.1, Restore: 0.2, Reconfigure: 0.5}
		closed := checkpoint.Model{FaultRate: c.rate, Work: c.work, Checkpoint: 0.1, Restore: 0.2, Reconfigure: 0.5}
		hold(t, mustSolve(t, m, always(Action{Kind: RollBack, Reconfigure: true})).Means, closed.Solve(c.interval))
	}
}

func TestRetriesAgreeWithLeeAndShinsEquations(t *testing.T) {
	module := analytic.Module{ArrivalRate: 0.8, TransientShare: 0.6, IntermittentShare: 0.3, PermanentShare: 0.1,
		VanishRate: 5, CalmRate: 4, ReappearRate: 2}
	m := Model{Modules: []Module{{Module: module, Count: 1}}, Work: 1, Reconfigure: 0.3}
	paper := leeshin.Model{
		Arrival: dist.Exponential{Rate: 0.8}, TransientShare: 0.6, IntermittentShare: 0.3, PermanentShare: 0.1, Work: 1, Reconfigure: 0.3,
		TransientActive: dist.Exponential{Rate: 5}, IntermittentActive: dist.Exponential{Rate: 4}, Benign: dist.Exponential{Rate: 2},
	}
	for _, rule := range []leeshin.Rule{leeshin.Fixed(0.2), leeshin.LeastCompletion} {
		want, err := paper.Solve(rule)
		if err != nil {
			t.Fatal(err)
		}
		hold(t, mustSolve(t, m, retryFor(func(s Situation) float64 { return want.Retry(s.WorkLeft, s.Returning) })).Means, want.Means)
	}
}

// A fault that is never detected corrupts the task unless none comes.
func TestErrorsThatAreNeverDetectedCorrupt(t *testing.T) {
	m := Model{Modules: permanent(0.25, 1), Work: 2}
	m.Modules[0].Latent = 1
	got := mustSolve(t, m, always(Action{Kind: Restart, Reconfigure: true}))
	if want := -math.Expm1(-0.5); math.Abs(got.Corruption.Value-want) > 1e-12 || got.CompletionTime.Value != 2 {
		t.Errorf("got %+v, want a corruption of %g", got, want)
	}
}

// Each fault is permanent, so all n attempts fail: the count of faults is that of restarting at once.
func TestManyAttemptsAddUp(t *testing.T) {
	const attempts = 1001
	m := Model{Modules: permanent(1, 1), Work: 1, Retry: 0.5}
	got := mustSolve(t, m, func(s Situation) Action {
		if s.Retries < attempts {
			return Action{Kind: RetryInstruction}
		}
		return Action{Kind: Restart, Reconfigure: true}
	})
	if want := (math.E - 1) * attempts * 0.5; math.Abs(got.Retrying.Value-want) > 1e-9*want {
		t.Errorf("got %v, want %g", got.Retrying, want)
	}
}

func TestWhatCannotBeSolvedIsDeclined(t *testing.T) {
	restart := always(Action{Kind: Restart, Reconfigure: true})
	many := Model{Work: 1}
	for range 700 {
		many.Modules = append(many.Modules, Module{Module: analytic.Module{ArrivalRate: 1e-3, TransientShare: 1, VanishRate: 1}, Count: 1})
	}
	one := Model{Modules: permanent(1, 2), Work: 1}
	for name, c := range map[string]struct {
		model  Model
		policy Policy
		effort float64
		want   error
	}{
		"too many states": {many, restart, ample, ErrTooLarge},
		"too little time": {one, restart, 100, ErrEffort},
		"no way through":  {Model{Modules: permanent(1, 1), Work: 1000}, restart, ample, analytic.ErrHopeless},
		"a wait for ever": {one, retryFor(func(Situation) float64 { return math.Inf(1) }), ample, analytic.ErrHopeless},
		"never replacing": {one, always(Action{Kind: Restart}), ample, analytic.ErrHopeless},
		"a favourite copy": {one, retryFor(func(s Situation) float64 { return float64(s.Copy) }), ample,
			analytic.Assumption("a policy that treats all copies of a module alike")},
	} {
		if _, err := c.model.Solve(c.policy, c.effort); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
