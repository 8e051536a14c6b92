package modules

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
	"pgregory.net/rapid"
)

// controller releases a task of 10 every 25.
func controller(module Module) Machine {
	return Machine{Modules: []Module{module}, Workload: Workload{Work: always(10), Period: 25, Deadline: 25},
		Costs: Costs{Restore: 1, Reconfigure: 8}}
}

func permanentAt(arrival float64) faults.Process {
	return faults.Process{Arrival: always(arrival), PermanentShare: 1}
}

func answering(action Action) Policy { return PolicyFunc(func(*Incident) Action { return action }) }

func simulatorOf(t rapid.TB, m Machine, p Policy) *Simulator {
	t.Helper()
	s, err := NewSimulator(m, p, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func fly(t rapid.TB, s *Simulator, replication uint64, tasks float64) Mission {
	t.Helper()
	s.Reset(replication)
	mission, err := s.RunMission(tasks)
	if err != nil {
		t.Fatal(err)
	}
	return mission
}

func TestMissionStories(t *testing.T) {
	none, one := &Spares{}, &Spares{Count: 1}
	for name, c := range map[string]struct {
		module Module
		answer Action
		cause  Cause
		passed float64
	}{
		"a fault that goes while idle":      {Module{Faults: transient(62, 13)}, RetryFor(0), NoFailure, 5},
		"one that is active at a release":   {Module{Faults: transient(62, 14), Spares: none}, Reconfigure(), BySpares, 3},
		"a task that ends at its deadline":  {Module{Faults: permanentAt(82)}, Reconfigure(), NoFailure, 5},
		"one that ends just after":          {Module{Faults: permanentAt(82.001)}, Reconfigure(), ByDeadline, 3},
		"the second call finds no spare":    {Module{Faults: permanentAt(40), Spares: one}, Reconfigure(), BySpares, 4},
		"a call too late to be in time":     {Module{Faults: permanentAt(84), Spares: none}, Reconfigure(), BySpares, 3},
		"a call after the deadline":         {Module{Faults: permanentAt(84), Spares: none, Timeout: 17}, Reconfigure(), ByDeadline, 3},
		"an endless retry":                  {Module{Faults: permanentAt(84)}, RetryFor(math.Inf(1)), ByDeadline, 3},
		"an error that is never detected":   {Module{Faults: transient(84, 0), Latent: 1}, Reconfigure(), ByCorruption, 3},
		"a fault after the last task":       {Module{Faults: permanentAt(111), Spares: none}, Reconfigure(), NoFailure, 5},
		"a set of replicas takes one spare": {Module{Kind: TMR, Faults: permanentAt(40), Spares: none}, Reconfigure(), BySpares, 2},
		"a voter fault while idle is no harm": {
			Module{Kind: TMR, Faults: permanentAt(1e6), Voter: always(70), Spares: none}, Reconfigure(), NoFailure, 5},
	} {
		t.Run(name, func(t *testing.T) {
			got := fly(t, simulatorOf(t, controller(c.module), answering(c.answer)), 0, 5)
			if got.Cause != c.cause || got.Passed != c.passed {
				t.Errorf("got %+v, want cause %d after %v tasks", got, c.cause, c.passed)
			}
		})
	}
}

// A fault strikes 2 into a task, and the deadline is just met, or just missed.
func TestALatePeriodIsLikeAnEarlyOne(t *testing.T) {
	for _, before := range []float64{12, 3e11} {
		arrival := 25*before + 2
		for name, c := range map[string]struct {
			module Module
			took   float64
		}{
			"latency": {Module{Faults: transient(arrival, 0), Latent: 1, Latency: always(7.9)}, 19.9},
			"scrub":   {Module{Faults: transient(arrival, 0), Latent: 1, Scrub: 0.3}, 12.1},
			"timeout": {Module{Faults: transient(arrival, 0.1), Timeout: 0.3}, 12.3},
		} {
			for slack, want := range map[float64]Cause{0: NoFailure, -1e-9: ByDeadline} {
				m := controller(c.module)
				m.Workload.Deadline = c.took + slack
				got := fly(t, simulatorOf(t, m, answering(Action{Kind: Restart})), 0, before+3)
				if got.Cause != want {
					t.Errorf("%s after %g periods, with a slack of %g: %+v", name, before, slack, got)
				}
			}
		}
	}
}

// everyPeriod is the mission with nothing skipped, on a clock that is never marked.
func everyPeriod(s *Simulator, replication uint64, tasks float64) (Mission, error) {
	w := s.machine.Workload
	s.Reset(replication)
	for passed := 0.0; passed < tasks; passed++ {
		task, err := s.RunTask()
		switch {
		case errors.Is(err, errNoSpare):
			return Mission{Cause: BySpares, Passed: passed}, nil
		case s.Elapsed() > w.Deadline+1e-9:
			return Mission{Cause: ByDeadline, Passed: passed}, nil
		case err != nil:
			return Mission{}, err
		case task.Corrupt:
			return Mission{Cause: ByCorruption, Passed: passed}, nil
		}
		s.pass(max(0, w.Period-task.Time))
	}
	return Mission{Passed: tasks}, nil
}

func mean(t float64) dist.Dist { return dist.Exponential{Rate: 1 / t} }

// A patient policy tries a first answer, and reconfigures when that has failed.
type patient struct {
	plan        Plan
	first, then Action
}

func (p patient) Plan() Plan { return p.plan }

func (p patient) Decide(i *Incident) Action {
	if i.Last != 0 || i.Reexecutions > 1 {
		return p.then
	}
	return p.first
}

func drawMission(t *rapid.T) (Machine, Policy) {
	has := func(what string) bool { return rapid.Bool().Draw(t, what) }
	process := faults.Process{Arrival: mean(900), TransientShare: 0.6, IntermittentShare: 0.2, PermanentShare: 0.2,
		TransientActive: mean(3), IntermittentActive: mean(150), Benign: mean(300)}
	module := Module{Faults: process}
	if has("ageing") {
		module.Faults.Arrival = dist.Weibull{Shape: 2, Scale: 900}
	}
	if has("common faults") {
		module.Common = &Common{Faults: process}
	}
	if has("spares") {
		module.Spares = &Spares{Count: 2}
		if has("repair") {
			module.Spares.Repair = mean(700)
		}
	}
	policy := patient{first: Action{Kind: Restart, Duration: 1}, then: Reconfigure()}
	m := controller(module)
	m.Workload.Deadline = rapid.SampledFrom([]float64{24, 40}).Draw(t, "deadline")
	m.Workload.Period = 40
	m.Costs = Costs{Retry: 0.1, Restore: 0.3, Reconfigure: 3, Checkpoint: 0.2, Vote: 0.1}
	first := &m.Modules[0]
	if has("voting") {
		first.Kind = rapid.SampledFrom([]Kind{TMR, Lockstep}).Draw(t, "kind")
		first.Voter = mean(2000)
		policy.plan = Plan{Votes: 3, Rollback: has("rollback")}
		if policy.plan.Rollback {
			policy.first.Kind = RollBack
		}
		return m, policy
	}
	first.Count = 2
	if has("latent errors") {
		first.Latent = 0.3
		first.Latency = mean(4)
		first.Scrub = rapid.SampledFrom([]float64{0, 0.7, math.Pi, 97.1}).Draw(t, "scrub")
	}
	if has("timeout") {
		first.Timeout = 0.5
	}
	if has("log") {
		first.Faults.Arrival = nil
		first.Faults.Log = &faults.Log{Modules: 2, Until: 1013, Faults: []faults.Entry{{Start: 5, End: 6}, {Module: 1, Start: 400, End: 420}}}
	}
	if has("mix") {
		m.Workload.Mix = []Class{{Share: 0.7, Time: 0.1, Uses: []int{0}, Unretryable: 0.2}, {Share: 0.3, Time: 0.2}}
	}
	policy.plan = Plan{Interval: 3, Verifies: has("verification")}
	if has("levels") {
		policy.plan.Levels = &Levels{{Checkpoint: 0.1, LostWith: []Loss{{}}}, {Checkpoint: 0.4, Restore: 1, Every: 2}}
	}
	policy.first = rapid.SampledFrom([]Action{RetryFor(3), {Kind: RetryInstruction}, {Kind: Replay}}).Draw(t, "answer")
	policy.then = Action{Kind: RollBack, Reconfigure: true}
	return m, policy
}

func TestSkippingPeriodsChangesNothing(t *testing.T) {
	const tasks = 90 // too few for an intermittent fault to rest, which would draw other numbers
	rapid.Check(t, func(t *rapid.T) {
		m, policy := drawMission(t)
		s := simulatorOf(t, m, policy)
		s.MaxEvents = 10_000
		for replication := range uint64(30) {
			want, err := everyPeriod(s, replication, tasks)
			if err != nil {
				t.Fatal(err)
			}
			if got := fly(t, s, replication, tasks); got.Cause != want.Cause || got.Passed != want.Passed {
				t.Fatalf("replication %d: got %+v, want %+v", replication, got, want)
			}
		}
	})
}

// An intermittent fault is masked until a brief one strikes a second replica, and then its state decides the vote.
func TestARestingFaultWakesInTheRightState(t *testing.T) {
	const replications, tasks = 1500, 400
	for name, times := range map[string][2]dist.Dist{
		"exponential": {mean(40), mean(120)},
		"constant":    {always(41), always(122)},
		"other":       {dist.Weibull{Shape: 2, Scale: 1}, dist.Weibull{Shape: 3, Scale: 16}},
	} {
		m := controller(Module{Kind: TMR, Spares: &Spares{}, Faults: faults.Process{Arrival: mean(9000),
			TransientShare: 0.8, TransientActive: always(1), IntermittentShare: 0.2, IntermittentActive: times[0], Benign: times[1]}})
		s := simulatorOf(t, m, patient{plan: Plan{Votes: 5}, first: Reconfigure()})
		var gap, differing float64
		for replication := range uint64(replications) {
			want, err := everyPeriod(s, replication, tasks)
			if err != nil {
				t.Fatal(err)
			}
			difference := fly(t, s, replication, tasks).Chances(tasks)[BySpares] - want.Chances(tasks)[BySpares]
			gap += difference
			differing += difference * difference
		}
		if math.Abs(gap) > 3*math.Sqrt(differing) {
			t.Errorf("%s: %v more failures, among %v missions that differ", name, gap, differing)
		}
	}
}

func TestAMaskedIntermittentFaultCostsFewEvents(t *testing.T) {
	const tasks = 1e9
	m := controller(Module{Kind: TMR, Faults: faults.Process{Arrival: mean(25 * tasks),
		IntermittentShare: 1, IntermittentActive: mean(5), Benign: mean(20)}})
	s := simulatorOf(t, m, answering(Reconfigure()))
	s.MaxEvents = 1000
	var events int64
	for replication := range uint64(100) {
		events += fly(t, s, replication, tasks).Events
	}
	if events < 100 {
		t.Errorf("only %d events, so hardly a fault came", events)
	}
}

func TestDrawnWorkOverrunsByItsChance(t *testing.T) {
	const replications = 4000
	for _, c := range []struct{ overrun, tasks, tolerance float64 }{{1e-15, 1e9, 1e-9}, {1e-4, 1e4, 1e-9}, {0.01, 70, 0.05}} {
		m := controller(Module{Faults: permanentAt(1e15)})
		m.Workload.Work = mean(25 / -math.Log(c.overrun))
		s := simulatorOf(t, m, answering(Reconfigure()))
		s.MaxEvents = 10
		s.CountsOverruns = true
		var got float64
		for replication := range uint64(replications) {
			got += fly(t, s, replication, 2*c.tasks).Chances(c.tasks)[ByDeadline] / replications
		}
		if want := -math.Expm1(c.tasks * math.Log1p(-c.overrun)); math.Abs(got/want-1) > c.tolerance {
			t.Errorf("a chance of %g in each of %g tasks gives %g, want %g", c.overrun, c.tasks, got, want)
		}
	}
}

type counter struct{ finished int64 }

func (*counter) Decide(*Incident) Action { return Reconfigure() }
func (c *counter) Clone() Learner        { return c }
func (c *counter) Forget()               { c.finished = 0 }

func (c *counter) Observe(o Outcome) {
	if o.Action.Kind == Finish {
		c.finished++
	}
}

func TestALearnerIsToldOfEveryTaskOrRefused(t *testing.T) {
	learner := &counter{}
	s := simulatorOf(t, controller(Module{Faults: permanentAt(1012)}), learner)
	if mission := fly(t, s, 0, 70); learner.finished != 70 {
		t.Errorf("it was told of %d tasks in %+v", learner.finished, mission)
	}
	s.Reset(0)
	if _, err := s.RunMission(1e9); err == nil || !strings.Contains(err.Error(), "BulkLearner") {
		t.Errorf("got %v", err)
	}
}

func TestAMissionsTraceHasNoEmptyPeriods(t *testing.T) {
	s := simulatorOf(t, controller(Module{Faults: permanentAt(25e9 + 12)}), answering(Reconfigure()))
	var lines []string
	s.Trace(func(e Event) { lines = append(lines, fmt.Sprintf("%g %s", e.Time-25e9, e.Kind)) })
	fly(t, s, 0, 1e9+4)
	const want = "12 fault, 25 start, 25 error, 25 decision, 33 renewed, 43 finish, 100 success"
	if got := strings.Join(lines, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
