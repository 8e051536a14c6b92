package modules

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

func breaksAfter(arrival dist.Dist) faults.Process {
	return faults.Process{Arrival: arrival, PermanentShare: 1}
}

// replacer returns a simulator that reconfigures at each error, and loses no work.
func replacer(t *testing.T, work float64, modules ...Module) *Simulator {
	t.Helper()
	m := Machine{Modules: modules, Workload: Workload{Work: always(work)}, Costs: Costs{Reconfigure: 2}}
	s, err := NewSimulator(m, &script{answers: []Action{{Kind: Retry, Reconfigure: true}}}, sim.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	s.Reset(0)
	return s
}

func mustRun(t *testing.T, s *Simulator) *Task {
	t.Helper()
	task, err := s.RunTask()
	if err != nil {
		t.Fatal(err)
	}
	return task
}

func TestReplacementStories(t *testing.T) {
	every10, never := breaksAfter(always(10)), breaksAfter(dist.Exponential{})
	for name, c := range map[string]struct {
		work     float64
		modules  []Module
		story    string
		replaced []Loss
	}{
		"no spares": {15, []Module{{Name: "a", Faults: every10, Spares: &Spares{Count: 0, Repair: always(7)}}},
			"10 error a, 10 repair a 1, 17 waited, 19 renewed, 24 finish", []Loss{{0, false}}},
		"repairs run while the machine is down": {25, []Module{{Name: "a", Faults: every10, Spares: &Spares{Count: 1, Repair: always(15)}}},
			"10 error a, 10 repair a 1, 12 renewed, 22 error a, 22 repair a 1, 25 waited, 27 renewed, 32 finish", []Loss{{0, false}}},
		"the longest time of those that join in a timeout": {15, []Module{
			{Name: "a", Faults: every10, Timeout: 3, Reconfigure: always(1)}, {Name: "b", Faults: breaksAfter(always(12))}},
			"13 error a, 15 renewed, 20 finish", []Loss{{1, false}, {0, false}}},
		"a time of its own, though shorter": {15, []Module{{Name: "a", Faults: every10, Reconfigure: always(1)}, {Faults: never}},
			"10 error a, 11 renewed, 16 finish", []Loss{{0, false}}},
		"a domain is renewed whole, despite ecc": {19,
			[]Module{{Name: "a", Count: 4, ECC: 1, Faults: never, Common: &Common{Faults: every10}}},
			"10 error a[0..3], 12 renewed, 21 finish", []Loss{{0, true}}},
		"its faultless copies become new": {19,
			[]Module{{Name: "a", Count: 4, Faults: breaksAfter(always(12)), Common: &Common{Faults: every10}}},
			"10 error a[0..3], 12 renewed, 21 finish", []Loss{{0, true}}},
		"a faulty copy of a struck domain counts once": {15, []Module{{Name: "a", Count: 4, Timeout: 3, Faults: breaksAfter(always(12)),
			Common: &Common{Faults: every10, Size: 2}, Spares: &Spares{Count: 3, Repair: always(5)}}},
			"13 error a[0..1], 13 repair a 4, 18 waited, 20 renewed, 25 finish", []Loss{{0, true}}},
		"a copy's own fault leaves its domain": {15,
			[]Module{{Name: "a", Faults: every10, Common: &Common{Faults: breaksAfter(always(12))}}},
			"10 error a, 12 renewed, 14 error a, 16 renewed, 19 finish", []Loss{{0, true}}},
	} {
		s := replacer(t, c.work, c.modules...)
		var lines []string
		s.Trace(func(e Event) {
			switch e.Kind {
			case EventRepair:
				lines = append(lines, fmt.Sprint(e.Time, " repair ", e.Module, " ", strings.Fields(e.Detail)[0]))
			case EventError, EventWaited, EventRenewed, EventFinish:
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("%g %s %s", e.Time, e.Kind, e.Module)))
			}
		})
		task := mustRun(t, s)
		var replaced []Loss
		for _, loss := range s.reconfigurer.Replaced {
			replaced = append(replaced, Loss(loss))
		}
		if story := strings.Join(lines, ", "); story != c.story || !slices.Equal(replaced, c.replaced) {
			t.Errorf("%s:\n got %s, %v\nwant %s, %v", name, story, replaced, c.story, c.replaced)
		}
		if parts := task.Work + task.Spent[Waiting] + task.Spent[Retrying] + task.Spent[Reconfiguring]; parts != task.Time {
			t.Errorf("%s: the parts add up to %g, not %g", name, parts, task.Time)
		}
	}
}

func TestPoolOutlastsATaskButNotAReplication(t *testing.T) {
	s := replacer(t, 12, Module{Faults: breaksAfter(always(10)), Spares: &Spares{Count: 1, Repair: always(100)}})
	for range 2 {
		first := mustRun(t, s).Spent[Waiting]
		second := mustRun(t, s).Spent[Waiting]
		if first != 0 || second != 88 {
			t.Errorf("the tasks waited %g and %g, want 0 and 88", first, second)
		}
		s.Reset(1)
	}
}

func TestHardwareMeetsClosedForms(t *testing.T) {
	const work, replications = 10, 20_000
	waiting := func(task *Task) float64 { return task.Spent[Waiting] }
	reconfiguring := func(task *Task) float64 { return task.Spent[Reconfiguring] }
	racks := Module{Count: 6, Faults: breaksAfter(dist.Exponential{}), Spares: &Spares{Count: 0, Repair: dist.Exponential{Rate: 1}},
		Common: &Common{Faults: breaksAfter(dist.Exponential{Rate: 0.1}), Size: 3}}
	worn := Module{Faults: breaksAfter(dist.Weibull{Shape: 2, Scale: 40}), Reconfigure: dist.Uniform{Min: 1, Max: 5}}
	worn.Faults.InService = true
	wornRack := Module{Count: 2, Faults: racks.Faults, Common: &Common{Faults: breaksAfter(always(40))}}
	wornRack.Faults.InService = true
	for name, c := range map[string]struct {
		module  Module
		measure func(*Task) float64
		want    float64
	}{
		"a domain waits for the slowest of three repairs": {racks, waiting, 2 * 0.1 * work * (1 + 1.0/2 + 1.0/3)},
		"a copy in service fails at its mean rate":        {worn, reconfiguring, 3 * work / worn.Faults.Arrival.Mean()},
		"so does a domain": {wornRack, reconfiguring, 2 * work / 40.0},
	} {
		s := replacer(t, work, c.module)
		var mean, square float64
		for i := range uint64(replications) {
			s.Reset(i)
			x := c.measure(mustRun(t, s))
			mean += x / replications
			square += x * x / replications
		}
		standardError := math.Sqrt((square - mean*mean) / replications)
		if !(math.Abs(mean-c.want) < 4*standardError) {
			t.Errorf("%s: got %g ± %g, want %g", name, mean, standardError, c.want)
		}
	}
}

func TestBadHardwareIsRefused(t *testing.T) {
	rack := breaksAfter(always(1))
	for want, module := range map[string]Module{
		"must divide":                 {Count: 4, Common: &Common{Faults: rack, Size: 3}},
		"common faults: ":             {Common: &Common{}},
		"all 3 replicas":              {Kind: TMR, Common: &Common{Faults: rack, Size: 1}},
		"a module that does not vote": {Kind: TMR, Spares: &Spares{Count: 1, Repair: always(1)}},
		"need a repair time":          {Spares: &Spares{Count: 1}},
		"mean must be finite":         {Spares: &Spares{Count: 1, Repair: dist.Exponential{}}},
		"reconfiguration time":        {Reconfigure: always(-1)},
	} {
		module.Faults = rack
		if err := machineOf(1, module).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAPoolInServiceHasTakenInOwnAndCommonFaults(t *testing.T) {
	m := Module{Count: 8, Faults: breaksAfter(always(16)), Common: &Common{Faults: breaksAfter(always(32)), Size: 4}}
	if got := m.RemovalRate(); got != 0.75 {
		t.Errorf("got %g, want 8/16 + 8/32", got)
	}
	m.Faults.Log = &faults.Log{Faults: make([]faults.Entry, 4), Modules: 2, Until: 8}
	if got := m.RemovalRate(); got != 2.25 {
		t.Errorf("with a log, got %g, want 8 * 4/16 + 8/32", got)
	}
}
