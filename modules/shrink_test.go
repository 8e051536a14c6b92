package modules

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// An elastic policy rolls back after each error. If it is restless, it also retries and replays, and changes its interval.
type elastic struct {
	plan     Plan
	restless bool
	outcomes int
}

func (e *elastic) Decide(i *Incident) Action {
	switch {
	case i.Last == RollBack:
		return Action{Kind: RollBack, Back: 1, Reconfigure: true}
	case e.restless && i.Last == 0:
		return Action{Kind: []ActionKind{Retry, Replay}[e.outcomes%2], Reconfigure: true}
	}
	return Action{Kind: RollBack, Reconfigure: true}
}

func (e *elastic) Plan() Plan {
	plan := e.plan
	if e.restless {
		plan.Interval *= float64(1 + e.outcomes%3)
	}
	return plan
}

func (e *elastic) Clone() Learner  { return new(*e) }
func (e *elastic) Forget()         { e.outcomes = 0 }
func (e *elastic) Observe(Outcome) { e.outcomes++ }
func (e *elastic) KeepsPlan() bool { return !e.restless }

func drawFleet(t *rapid.T) (Machine, *elastic) {
	count := 2 * rapid.IntRange(1, 4).Draw(t, "pairs")
	node := Module{Name: "node", Count: count, Faults: breaksAfter(dist.Exponential{Rate: 0.03})}
	node.Spares = &Spares{Count: rapid.IntRange(0, 2).Draw(t, "spares"), Repair: dist.Exponential{Rate: 0.2}}
	if rapid.Bool().Draw(t, "racks") {
		node.Common = &Common{Faults: breaksAfter(dist.Exponential{Rate: 0.02}), Size: 2}
	}
	if rapid.Bool().Draw(t, "latent") {
		node.Latent = 0.5
		node.Latency = dist.Exponential{Rate: 1}
	}
	switch rapid.SampledFrom([]string{"exponential", "lemons", "weibull", "log"}).Draw(t, "arrivals") {
	case "lemons":
		node.Faults.Lemons = &faults.Lemons{Share: 0.3, Factor: 3}
	case "weibull":
		node.Faults.Arrival = dist.Weibull{Shape: 0.7, Scale: 30}
	case "log":
		recorded := []faults.Entry{{Start: 5, End: 6}, {Start: 8, End: 9}, {Module: 1, Start: 20, End: 22}}
		node.Faults = faults.Process{Log: &faults.Log{Modules: 2, Until: 47, Faults: recorded}}
	}
	node.Faults.InService = rapid.Bool().Draw(t, "in service")
	m := Machine{
		Modules:  []Module{node, {Name: "switch", Faults: breaksAfter(dist.Exponential{Rate: 0.05})}},
		Workload: Workload{Work: always(12.5)},
		Costs:    Costs{Checkpoint: rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "checkpoint"), Restore: 0.3, Reconfigure: 0.6, Rejoin: 0.4},
	}
	plan := Plan{Interval: 1, MinCopies: rapid.IntRange(1, count-1).Draw(t, "min"), Rejoin: rapid.IntRange(0, 3).Draw(t, "rejoin")}
	plan.RetireAfter = rapid.IntRange(0, 2).Draw(t, "retire")
	if rapid.Bool().Draw(t, "verifies") {
		plan.Verifies = true
		plan.Verification = 0.1
	}
	if rapid.Bool().Draw(t, "levels") {
		plan.Levels = &Levels{{Checkpoint: 0.1, LostWith: []Loss{{0, true}}}, {Checkpoint: 0.3, Restore: 0.5, Every: 2, Drain: 1.5}}
	}
	return m, &elastic{plan: plan, restless: rapid.Bool().Draw(t, "restless")}
}

func runFleet(t rapid.TB, m Machine, p Policy, afterTask func(*Simulator, *Task)) {
	s, err := NewSimulator(m, p, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	s.faults.Observer = func(f *faults.Fault) {
		if s.shrinks() && f.Module == 0 && s.shrinking.stock.Vacancies.IsEmpty(f.Copy) {
			t.Fatalf("a fault strikes the empty place %d", f.Copy)
		}
	}
	for replication := range uint64(5) {
		s.Reset(replication)
		for range 3 {
			task, err := s.RunTask()
			if err != nil {
				t.Fatal(err)
			}
			afterTask(s, task)
		}
	}
}

func TestAShrinkingJobAccountsForItsTimeAndItsCopies(t *testing.T) {
	var slowdown float64
	rapid.Check(t, func(t *rapid.T) {
		m, policy := drawFleet(t)
		runFleet(t, m, policy, func(s *Simulator, task *Task) {
			var sum float64
			for _, spent := range task.Spent {
				sum += spent
			}
			if math.Abs(sum-task.Time) > 1e-9*task.Time {
				t.Fatalf("the parts %v add up to %v, not %v", task.Spent, sum, task.Time)
			}
			slowdown += task.Spent[Slowdown]
			filled := s.shrinking.stock.Vacancies.Filled()
			pool := s.shrinking.stock.Pool
			copies := filled + pool.Ready + pool.InRepair()
			if copies != m.Modules[0].Count+pool.Size || filled < policy.plan.MinCopies {
				t.Fatalf("%d copies, of which %d are at work", copies, filled)
			}
		})
	})
	if slowdown == 0 {
		t.Error("no job shrank")
	}
}

func TestAJobThatNeedsAllItsCopiesWaitsAsEver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, policy := drawFleet(t)
		results := func(minCopies int) (text string) {
			policy.plan.MinCopies = minCopies
			runFleet(t, m, policy, func(_ *Simulator, task *Task) { text += fmt.Sprintln(*task) })
			return text
		}
		if got, want := results(m.Modules[0].Count), results(0); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

func TestAJobRejoinsAtTheFirstCheckpointAfterTheRepair(t *testing.T) {
	// Both copies fail at 10.5, in the work after checkpoint 5, and there is one spare. The restore ends at 12.
	// A piece and its checkpoint then take 2 + 1, and the copies are back at 15.5.
	node := Module{Name: "node", Count: 2, Faults: breaksAfter(always(10.5)), Spares: &Spares{Count: 1, Repair: always(5)}}
	costs := Costs{Checkpoint: 1, Restore: 0.5, Reconfigure: 1, Rejoin: 0.25}
	m := Machine{Modules: []Module{node}, Workload: Workload{Work: always(9)}, Costs: costs}
	for _, levels := range []*Levels{nil, {{Checkpoint: 1, Restore: 0.5}}} {
		s, err := NewSimulator(m, &elastic{plan: Plan{Interval: 1, MinCopies: 1, Levels: levels}}, sim.NewKey(1))
		if err != nil {
			t.Fatal(err)
		}
		var story []string
		s.Trace(func(e Event) {
			if e.Kind == EventResized || e.Kind == EventRejoined || e.Kind == EventFinish {
				story = append(story, fmt.Sprint(e.Time, " ", e.Kind))
			}
		})
		s.Reset(0)
		task := mustRun(t, s)
		if got, want := strings.Join(story, ", "), "10.5 resized, 18 resized, 18.25 rejoined, 21.25 finish"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if task.Spent[Slowdown] != 2 || task.Spent[LostWork] != 0.5 || task.Spent[Reconfiguring] != 1.25 || task.Reconfigurations != 1 {
			t.Errorf("got %+v", *task)
		}
	}
}

func TestPlansThatCannotShrinkAreRefused(t *testing.T) {
	node := Module{Name: "node", Count: 4, Faults: breaksAfter(always(10)), Spares: &Spares{Count: 1, Repair: always(5)}}
	bare := Module{Faults: node.Faults}
	for want, c := range map[string]struct {
		modules []Module
		plan    Plan
		period  float64
	}{
		"only 4":   {[]Module{node}, Plan{MinCopies: 5}, 0},
		"not 0":    {[]Module{bare}, Plan{MinCopies: 1}, 0},
		"not 2":    {[]Module{node, node}, Plan{MinCopies: 1}, 0},
		"negative": {[]Module{node}, Plan{Rejoin: -1}, 0},
		"mission":  {[]Module{node}, Plan{MinCopies: 3}, 9},
	} {
		m := Machine{Modules: c.modules, Workload: Workload{Work: always(1), Period: c.period, Deadline: c.period}}
		if _, err := NewSimulator(m, &elastic{plan: c.plan}, sim.NewKey(1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
