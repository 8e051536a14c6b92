package modules

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// failureChance returns the weighted mean of a mission's failures under one answer to every error, and its standard error.
func failureChance(t *testing.T, m Machine, answer Action, tasks float64, biased bool, replications uint64) (chance, stdError float64) {
	t.Helper()
	key := sim.NewKey(1)
	s, err := NewSimulator(m, &script{answers: []Action{answer}}, key)
	if err != nil {
		t.Fatal(err)
	}
	reset := s.Reset
	if biased {
		s.SetBias(m.MissionBias(Plan{}, tasks), key.Child(math.MaxUint64))
		reset = s.ResetBiased
	}
	var sum, squares float64
	for i := range replications {
		reset(i)
		mission, err := s.RunMission(tasks)
		if err != nil {
			t.Fatal(err)
		}
		if mission.Cause == NoFailure {
			continue
		}
		weight := 1.0
		if biased {
			weight /= s.faults.BiasRatio()
		}
		sum += weight
		squares += weight * weight
	}
	n := float64(replications)
	return sum / n, math.Sqrt(squares-sum*sum/n) / n
}

func periodic(module Module, reconfigure float64) Machine {
	return Machine{Modules: []Module{module}, Workload: Workload{Work: always(10), Period: 25, Deadline: 25}, Costs: Costs{Reconfigure: reconfigure}}
}

func TestBiasedMissionsMeetClosedForms(t *testing.T) {
	const rate = 1e-11
	instant := faults.Process{Arrival: dist.Exponential{Rate: rate}, TransientShare: 1, TransientActive: always(0)}
	seldomPermanent := instant
	seldomPermanent.TransientShare = 1 - 1e-6
	seldomPermanent.PermanentShare = 1e-6
	brief := instant
	brief.TransientActive = dist.Exponential{Rate: 1}
	permanent := faults.Process{Arrival: instant.Arrival, PermanentShare: 1}
	restart := Action{Kind: Restart}
	replace := Action{Kind: Restart, Reconfigure: true}
	retry := Action{Kind: Retry, Duration: 20}
	// A fault at x, and a second at y in the restart, are too late if x + y > 15. Both lie within 10.
	const twoInAPeriod = rate * rate * 5 * 5 / 2
	fourFaults := math.Pow(0.01, 4) / 24 * math.Exp(-0.008) // or more, of 0.01 expected
	for _, c := range []struct {
		name        string
		machine     Machine
		answer      Action
		tasks, want float64
	}{
		{"one fault", periodic(Module{Faults: instant}, 8), replace, 1e6, 1e6 * rate * 3},
		{"two in the only period", periodic(Module{Faults: instant}, 0), restart, 1, twoInAPeriod},
		{"two in one of many periods", periodic(Module{Faults: instant}, 0), restart, 1e6, 1e6 * twoInAPeriod},
		{"two among many faults", periodic(Module{Faults: instant}, 0), restart, 4e10, 4e10 * twoInAPeriod},
		{"a rare kind", periodic(Module{Faults: seldomPermanent}, 0), retry, 1e6, 25e6 * rate * 1e-6},
		{"spares used up", periodic(Module{Faults: permanent, Spares: &Spares{Count: 3}}, 0), replace, 4e7, fourFaults},
		// It must last for the 15 to spare, from within the work or from about its mean before the release.
		{"a long fault", periodic(Module{Faults: brief}, 0), retry, 1e6, 1e6 * rate * 11 * math.Exp(-15)},
	} {
		got, stdError := failureChance(t, c.machine, c.answer, c.tasks, true, 60000)
		if math.Abs(got-c.want) > 4*stdError || stdError > 0.2*c.want {
			t.Errorf("%s: got %.4g ± %.2g, want %.4g", c.name, got, stdError, c.want)
		}
	}
}

// Where a failure is common enough for plain sampling, every kind of source must give the same chance under the bias.
func TestBiasedMissionsMeetPlainOnes(t *testing.T) {
	process := func(arrival dist.Dist) faults.Process {
		return faults.Process{Arrival: arrival, TransientShare: 0.8, PermanentShare: 0.2, TransientActive: dist.Exponential{Rate: 0.5}}
	}
	common := &Common{Faults: process(dist.Exponential{Rate: 1e-4})}
	for name, module := range map[string]Module{
		"a pool":   {Faults: process(dist.Exponential{Rate: 2e-3}), Latent: 0.01},
		"renewals": {Count: 2, Faults: process(dist.Weibull{Shape: 0.7, Scale: 3000}), Common: common},
		"a cohort": {Count: 200, Faults: process(dist.Weibull{Shape: 1.5, Scale: 3e4})},
		"votes":    {Kind: TMR, Faults: process(dist.Exponential{Rate: 2e-3}), Voter: dist.Exponential{Rate: 1e-3}, Common: common},
	} {
		m := periodic(module, 0)
		replace := Action{Kind: Restart, Reconfigure: true}
		if !module.Kind.Votes() {
			m.Costs.Reconfigure = 5.5
		}
		want, plainError := failureChance(t, m, replace, 40, false, 30000)
		got, biasedError := failureChance(t, m, replace, 40, true, 30000)
		stdError := math.Hypot(plainError, biasedError)
		if math.Abs(got-want) > 4*stdError || stdError > 0.1*want {
			t.Errorf("%s: got %.4g ± %.2g, want %.4g", name, got, stdError, want)
		}
	}
}
