package modules

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
	"pgregory.net/rapid"
)

func always(t float64) dist.Dist { return dist.Constant{Value: t} }

func transient(arrival, active float64) faults.Process {
	return faults.Process{Arrival: always(arrival), TransientShare: 1, TransientActive: always(active)}
}

func machineOf(work float64, modules ...Module) Machine {
	return Machine{Modules: modules, Workload: Workload{Work: always(work)},
		Costs: Costs{Retry: 1, Restore: 2, Reconfigure: 100, Checkpoint: 1, Vote: 1}}
}

// A script gives its answers in turn, and the last one from then on.
type script struct {
	plan    Plan
	answers []Action
	asked   int
}

func (s *script) Plan() Plan { return s.plan }

func (s *script) Decide(*Incident) Action {
	s.asked++
	return s.answers[min(s.asked, len(s.answers))-1]
}

func play(t *testing.T, m Machine, plan Plan, answers ...Action) (story string, task *Task, err error) {
	t.Helper()
	s, err := NewSimulator(m, &script{plan: plan, answers: answers}, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	s.MaxEvents = 1000
	s.Trace(func(e Event) {
		switch e.Kind {
		case EventOutcome:
			lines = append(lines, fmt.Sprintf("%.4g %s", e.Time, e.Detail))
		case EventError, EventLatent, EventFinish:
			lines = append(lines, fmt.Sprintf("%.4g %s", e.Time, e.Kind))
		}
	})
	s.Reset(0)
	task, err = s.RunTask()
	return strings.Join(lines, ", "), task, err
}

func TestStories(t *testing.T) {
	cpu := func(arrival, active float64) Module { return Module{Faults: transient(arrival, active)} }
	latent := Module{Faults: transient(18, 100), Latent: 1, Latency: always(6)}
	latent.Faults.TransientActive = always(1)
	once := latent
	once.Faults = faults.Process{Arrival: always(18), IntermittentShare: 1, IntermittentActive: always(1), Benign: always(1e6)}
	scrubbed, corrected, slow := once, cpu(5, 1), cpu(6, 1)
	scrubbed.Scrub, corrected.ECC, slow.Timeout = 10, 1, 3
	every10, rollBack := Plan{Interval: 10}, Action{Kind: RollBack}
	for name, c := range map[string]struct {
		machine Machine
		plan    Plan
		answers []Action
		want    string
	}{
		"a retry as long as the fault succeeds": {machineOf(10, cpu(6, 2)), Plan{}, []Action{RetryFor(2)},
			"6 error, 8 succeeded, 12 finish"},
		"a task escapes a fault at its last instant": {machineOf(10, cpu(10, 2)), Plan{}, nil, "10 finish"},
		"a checkpoint counts at the instant of a fault": {machineOf(15, cpu(11, 0)), every10, []Action{rollBack},
			"11 error, 18 finish"},
		"a fault in a checkpoint loses the piece": {machineOf(15, cpu(10.5, 0)), every10, []Action{rollBack, RetryFor(1)},
			"10.5 error, 21 error, 21 succeeded, 28.5 finish"},
		"a fault that is still active strikes the restore": {machineOf(8, cpu(6, 1)), Plan{}, []Action{rollBack, RetryFor(5)},
			"6 error, 6 error, 7 succeeded, 13 error, 14 succeeded, 18 finish"},
		"instructions are retried until the fault is gone": {machineOf(10, cpu(6, 2.5)), Plan{}, []Action{{Kind: RetryInstruction}},
			"6 error, 7 failed, 8 failed, 9 succeeded, 13 finish"},
		"a replay is judged at its end": {machineOf(20, cpu(15, 1)), every10, []Action{{Kind: Replay}},
			"15 error, 21 failed, 27 succeeded, 31 error, 41 failed, 51 failed, 61 succeeded, 63 finish"},
		"a latent error defeats retry and spoils a checkpoint": {machineOf(30, once), every10,
			[]Action{RetryFor(9), {Kind: Replay}, {Kind: Replay, Back: 1}},
			"18 latent, 24 error, 24 failed, 28 failed, 42 succeeded, 50 finish"},
		"rolling back finds a spoiled checkpoint and discards it": {machineOf(30, once), every10, []Action{rollBack},
			"18 latent, 24 error, 26 error, 49 finish"},
		"a fault strikes the restore of a spoiled checkpoint too": {machineOf(30, once, cpu(25, 0.5)),
			every10, []Action{rollBack, RetryFor(1), rollBack},
			"18 latent, 24 error, 25 error, 25.5 succeeded, 26.5 error, 49.5 finish"},
		"a scrub finds the error in time": {machineOf(30, scrubbed), every10, []Action{rollBack}, "18 latent, 20 error, 43 finish"},
		"the code corrects a fault":       {machineOf(10, corrected), Plan{}, nil, "10 finish"},
		"a timeout delays the error":      {machineOf(10, slow), Plan{}, []Action{RetryFor(5)}, "9 error, 9 succeeded, 13 finish"},
		"faults of one instant are one incident": {machineOf(10, cpu(6, 1), cpu(6, 3)), Plan{}, []Action{RetryFor(5)},
			"6 error, 9 succeeded, 13 finish"},
		"three wrong replicas fail the next vote": {machineOf(20, Module{Kind: TMR, Faults: transient(30, 1)}), Plan{Votes: 20},
			[]Action{{Kind: Restart, Duration: 1}, Reconfigure()}, "32 error, 63 error, 195 error"},
	} {
		t.Run(name, func(t *testing.T) {
			if story, _, _ := play(t, c.machine, c.plan, c.answers...); !strings.HasPrefix(story, c.want) {
				t.Errorf("got  %s\nwant %s", story, c.want)
			}
		})
	}
	if _, task, _ := play(t, machineOf(20, latent), Plan{}); !task.Corrupt {
		t.Error("a task that ends before its error is detected is not counted as corrupt")
	}
}

func TestTenthsMakeTenPieces(t *testing.T) {
	for _, work := range []float64{1, 0.1 + 0.2 + 0.7, 0.1 * 3 / 0.3} {
		if _, task, _ := play(t, machineOf(work, Module{Faults: transient(99, 1)}), Plan{Interval: 0.1}); task.Spent[Checkpointing] != 9 {
			t.Errorf("work %v took %v checkpoints", work, task.Spent[Checkpointing])
		}
	}
}

func TestANanosecondRetryIsCountedTenYearsIn(t *testing.T) {
	const tenYears = 10 * 365 * 86400
	m := machineOf(tenYears+1, Module{Faults: transient(tenYears, 1.5e-9)})
	if _, task, err := play(t, m, Plan{}, RetryFor(1e-9)); err != nil || math.Abs(task.Spent[Retrying]-1.5e-9) > 1e-18 {
		t.Errorf("got %+v, %v", task, err)
	}
}

func TestHopelessAndImpossibleAnswersStopTheTask(t *testing.T) {
	m := machineOf(1000, Module{Faults: faults.Process{Arrival: dist.Exponential{Rate: 1}, PermanentShare: 1}})
	for _, answer := range []Action{Reconfigure(), RetryFor(math.Inf(1)), {Kind: Restart}} {
		if _, _, err := play(t, m, Plan{}, answer); !errors.Is(err, ErrUnfinished) {
			t.Errorf("%v: got %v", answer, err)
		}
	}
	for _, answer := range []Action{{}, RetryFor(-1), RetryFor(math.NaN()), {Kind: Finish}} {
		if _, _, err := play(t, m, Plan{}, answer); err == nil || errors.Is(err, ErrUnfinished) {
			t.Errorf("%v: got %v", answer, err)
		}
	}
}

func TestAnIncidentCannotLeadToHiddenState(t *testing.T) {
	fields := slices.Collect(reflect.TypeFor[Incident]().Fields())
	fields = slices.AppendSeq(fields, reflect.TypeFor[readings]().Fields())
	for _, field := range fields {
		isReadings := field.Type == reflect.TypeFor[readings]() || field.Type == reflect.TypeFor[*Reading]()
		if field.Type.Kind() > reflect.Float64 && !isReadings {
			t.Errorf("%s is not a plain number", field.Name)
		}
	}
}

// whimsical answers with any action, as the work left dictates.
type whimsical struct {
	plan Plan
	tmr  bool
}

func (w whimsical) Plan() Plan { return w.plan }

func (w whimsical) Decide(i *Incident) Action {
	whim := int(math.Float64bits(i.WorkLeft)>>20%97) + i.Retries + i.Replays + i.Reexecutions
	kinds := [...]ActionKind{Retry, RetryInstruction, RollBack, Replay, Restart}
	action := Action{Kind: kinds[whim%5], Reconfigure: whim%3 == 0 || whim%5 > 1 && whim%5 != 3, Duration: 0.05, Back: whim % 2}
	if w.tmr {
		action.Kind = Restart
	}
	return action
}

func randomModule(t *rapid.T) Module {
	time := rapid.Float64Range(0.01, 0.3)
	return Module{
		Count: rapid.IntRange(1, 2).Draw(t, "count"), Latent: rapid.Float64Range(0, 1).Draw(t, "latent"),
		Latency: dist.Uniform{Max: 3 * time.Draw(t, "latency")}, Timeout: time.Draw(t, "timeout"), Scrub: 9 * time.Draw(t, "scrub"),
		Faults: faults.Process{
			Arrival:        dist.Weibull{Shape: float64(rapid.IntRange(1, 2).Draw(t, "shape")), Scale: 3},
			MaxFaults:      rapid.IntRange(1, 3).Draw(t, "max"),
			TransientShare: 0.5, IntermittentShare: 0.3, PermanentShare: 0.2, Benign: dist.Exponential{Rate: 2},
			TransientActive: dist.Gamma{Shape: 0.5, Scale: time.Draw(t, "active")}, IntermittentActive: always(time.Draw(t, "on")),
		},
	}
}

func TestThePartsSumToTheCompletionTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cost := rapid.Float64Range(0, 0.1)
		m := Machine{
			Modules:  rapid.SliceOfN(rapid.Custom(randomModule), 1, 3).Draw(t, "modules"),
			Workload: Workload{Work: dist.Uniform{Min: 0.5, Max: 1.5}},
			Costs:    Costs{cost.Draw(t, "a"), cost.Draw(t, "b"), cost.Draw(t, "c"), cost.Draw(t, "d"), cost.Draw(t, "e"), 0},
		}
		plan := Plan{Interval: rapid.Float64Range(0.1, 2).Draw(t, "interval"), Votes: rapid.IntRange(1, 5).Draw(t, "votes")}
		policy := whimsical{plan, rapid.Bool().Draw(t, "tmr")}
		if policy.tmr {
			m.Modules = []Module{{Kind: TMR, Faults: m.Modules[0].Faults, Voter: dist.Exponential{Rate: 0.2}}}
		}
		s, err := NewSimulator(m, policy, sim.NewKey(rapid.Uint64().Draw(t, "seed")))
		if err != nil {
			t.Fatal(err)
		}
		s.Reset(0)
		for range 20 {
			start := s.now()
			task, err := s.RunTask()
			if err != nil {
				t.Fatal(err)
			}
			var sum float64
			for _, part := range task.Spent {
				sum += part
				if part < -1e-12 {
					t.Fatalf("a negative part in %+v", task)
				}
			}
			if math.Abs(sum-task.Time) > 1e-9*sum || math.Abs(s.now()-start-task.Time) > 1e-9*s.now() {
				t.Fatalf("the parts sum to %v, and the clock moved by %v, in %+v", sum, s.now()-start, task)
			}
		}
	})
}

func TestAWarmReplicationDoesNotAllocate(t *testing.T) {
	module := rapid.Custom(randomModule).Example(1)
	for _, m := range []Module{module, {Kind: TMR, Faults: module.Faults}} {
		machine := Machine{Modules: []Module{m}, Workload: Workload{Work: always(2)}}
		s, _ := NewSimulator(machine, whimsical{Plan{Interval: 0.3, Votes: 4}, m.Kind == TMR}, sim.NewKey(1))
		if allocs := testing.AllocsPerRun(1, func() {
			for i := range uint64(1000) {
				s.Reset(i)
				if _, err := s.RunTask(); err != nil {
					t.Fatal(err)
				}
			}
		}); allocs > 0 {
			t.Errorf("%q: %g allocations", m.Kind, allocs)
		}
	}
}
