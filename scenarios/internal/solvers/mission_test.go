package solvers

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
)

// simplexController has a task of 10 in a period of 25.
func simplexController(rate, transient, active float64, spares int, deadline float64, costs modules.Costs) modules.Machine {
	module := modules.Module{Name: "cpu", Kind: modules.CPU, Faults: faults.Process{
		Arrival: dist.Exponential{Rate: rate}, TransientShare: transient, PermanentShare: 1 - transient,
		TransientActive: dist.Exponential{Rate: 1 / active},
	}}
	if spares != mission.Unlimited {
		module.Spares = &modules.Spares{Count: spares}
	}
	workload := modules.Workload{Work: dist.Constant{Value: 10}, Period: 25, Deadline: deadline}
	return modules.Machine{Modules: []modules.Module{module}, Workload: workload, Costs: costs}
}

func TestSimplexMissionsMeetTheirReferences(t *testing.T) {
	const rate, year = 1e-4 / 3.6e6, 31536e6 / 25
	costs := modules.Costs{Reconfigure: 8, Checkpoint: 0.2, Restore: 0.2}
	oneSpare := simplexController(rate, 0.9, 1, 1, 25, costs)
	unlimited := simplexController(rate, 0.9, 1, mission.Unlimited, 25, costs)
	harsh := simplexController(0.006, 0.75, 3, 2, 19, modules.Costs{Reconfigure: 4, Checkpoint: 0.5, Restore: 1})
	for i, c := range []struct {
		machine                 modules.Machine
		policy                  modules.Policy
		tasks, deadline, spares float64
	}{
		{oneSpare, policies.Reconfigure{}, year, 0.0852602493822, 0.0538478542979},
		{oneSpare, policies.FixedRetry{Duration: 3}, year, 0.0289025092675, 0.00364017565916},
		{oneSpare, policies.Checkpoint{Interval: 5}, 1, 0, 6.1790123442e-20},
		{oneSpare, policies.Checkpoint{Interval: 5}, year, 0, 0.0728152741597},
		{unlimited, policies.FixedRetry{Duration: 3}, 1, 2.41347269229e-11, 0},
		{unlimited, policies.Checkpoint{Interval: 5}, year, 1.0203647654e-10, 0},
		{harsh, policies.Reconfigure{}, 17, 0.366655003131, 0.0938478605212},
		{harsh, policies.FixedRetry{Duration: 2.5}, 17, 0.346980037514, 0.0248090319575},
		{harsh, policies.Checkpoint{Interval: 4}, 17, 0.247508766915, 0.141914779967},
	} {
		period, err := Mission(c.machine, c.policy)
		if err != nil {
			t.Fatal(i, err)
		}
		got := period.Failure(c.tasks)
		whole := c.deadline + c.spares
		off := math.Abs(got.Deadline-c.deadline) + math.Abs(got.Spares-c.spares)
		if stated := got.ErrorOf(whole); !(off <= stated && stated < 1e-6*whole) {
			t.Errorf("case %d: %+v, want %g and %g", i, got, c.deadline, c.spares)
		}
	}
}

func TestSimplexMissionsAgreeWithTheSimulator(t *testing.T) {
	const tasks, runs = 4, 20_000
	quick := modules.Costs{Reconfigure: 1, Checkpoint: 0.25, Restore: 0.5}
	copies := func(count int, m modules.Machine) modules.Machine {
		m.Modules[0].Count = count
		return m
	}
	for name, c := range map[string]struct {
		machine modules.Machine
		policy  modules.Policy
	}{
		"many faults":           {simplexController(0.15, 0.8, 2, mission.Unlimited, 25, quick), policies.Checkpoint{Interval: 1.5}},
		"copies":                {copies(6, simplexController(0.01, 0.6, 5, 5, 17, quick)), policies.Checkpoint{Interval: 3}},
		"no spare":              {copies(3, simplexController(0.003, 0.5, 5, 0, 12, quick)), policies.Reconfigure{}},
		"a tie after a release": {simplexController(0.03, 0, 1, 3, 11, quick), policies.Reconfigure{}},
		"hopeless":              {simplexController(0.1, 0.5, 1, 1, 11, quick), policies.Checkpoint{Interval: 1}},
		"many retries":          {simplexController(0.15, 0.9, 1, 3, 24, quick), policies.FixedRetry{Duration: 2}},
		"very short faults":     {simplexController(0.03, 0.8, 1e-4, 1, 25, quick), policies.FixedRetry{Duration: 1}},
		"a retry past the end":  {simplexController(0.02, 0.7, 4, 0, 14, quick), policies.FixedRetry{Duration: 12}},
	} {
		t.Run(name, func(t *testing.T) {
			period, err := Mission(c.machine, c.policy)
			if err != nil {
				t.Fatal(err)
			}
			simulator, err := modules.NewSimulator(c.machine, c.policy, sim.NewKey(1))
			if err != nil {
				t.Fatal(err)
			}
			counts := map[modules.Cause]float64{}
			for run := range uint64(runs) {
				simulator.Reset(run)
				ended, err := simulator.RunMission(tasks)
				if err != nil {
					t.Fatal(err)
				}
				counts[ended.Cause]++
			}
			exact := period.Failure(tasks)
			if lost := math.Abs(exact.Survival + exact.Unreliability() - 1); lost > 1e-8 || exact.ErrorOf(1) > 1e-6 {
				t.Errorf("%+v does not add up, or is rough", exact)
			}
			for cause, want := range map[modules.Cause]float64{modules.ByDeadline: exact.Deadline, modules.BySpares: exact.Spares} {
				if got := counts[cause] / runs; !(math.Abs(got-want) <= 4*math.Sqrt(want*(1-want)/runs)) {
					t.Errorf("cause %d: simulated %g, exact %g", cause, got, want)
				}
			}
		})
	}
}

func TestWhatASimplexMissionDeclines(t *testing.T) {
	for name, change := range map[string]func(*modules.Module){
		"repair":     func(m *modules.Module) { m.Spares.Repair = dist.Exponential{Rate: 1} },
		"latent":     func(m *modules.Module) { m.Latent = 0.1 },
		"timeout":    func(m *modules.Module) { m.Timeout = 1 },
		"two faults": func(m *modules.Module) { m.Faults.MaxFaults = 2 },
		"intermittent": func(m *modules.Module) {
			m.Faults.IntermittentShare = m.Faults.PermanentShare
			m.Faults.PermanentShare = 0
			m.Faults.IntermittentActive = dist.Exponential{Rate: 1}
			m.Faults.Benign = dist.Exponential{Rate: 1}
		},
		"constant": func(m *modules.Module) { m.Faults.TransientActive = dist.Constant{Value: 1} },
		"copies":   func(m *modules.Module) { m.Count = 2 },
	} {
		m := simplexController(0.01, 0.5, 1, 1, 25, modules.Costs{})
		change(&m.Modules[0])
		if _, err := Mission(m, policies.FixedRetry{Duration: 1}); !isDeclined(err) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := meansOf(simplexController(0.01, 0.5, 1, mission.Unlimited, 25, modules.Costs{}), policies.Reconfigure{}); !isDeclined(err) {
		t.Errorf("the solvers of one task take a period: %v", err)
	}
}
