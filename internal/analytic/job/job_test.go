package job

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

const faultRate, restore, reconfigure = 0.2, 0.3, 0.5

// tenNodes fail at faultRate together, and take no checkpoint.
func tenNodes(work float64) Model {
	return Model{
		Modules: []Module{{Copies: Source{Count: 10, Rate: faultRate / 10}, Reconfigure: reconfigure}},
		Levels:  []Level{{Checkpoint: 0.1, Restore: restore, Period: 1}},
		Work:    work,
	}
}

// faultsIn is Daly's mean number of faults until a stretch is got through, if each is followed by a restore.
func faultsIn(stretch float64) float64 {
	return math.Exp(faultRate*restore) * math.Expm1(faultRate*stretch)
}

func mustSolve(t *testing.T, m Model) analytic.Means {
	t.Helper()
	means, err := m.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return means
}

func hold(t *testing.T, name string, got analytic.Value, want float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= 1e-9*want) {
		t.Errorf("%s: got %.12g, want %.12g", name, got.Value, want)
	}
}

func TestOneLevelFollowsDalysFormula(t *testing.T) {
	for _, pieces := range []float64{1, 4, 1e9} {
		m := tenNodes(2*pieces - 1) // the last piece is half as long
		m.Interval = 2
		m.Verification = 0.05
		faults := (pieces-1)*faultsIn(2+0.05+0.1) + faultsIn(1+0.05)
		got := mustSolve(t, m)
		hold(t, "reconfigurations", got.Reconfigurations, faults)
		hold(t, "completion time", got.CompletionTime, faults*(1/faultRate+reconfigure))
	}
}

func TestALevelThatEveryFaultEmptiesOnlyCostsTime(t *testing.T) {
	m := tenNodes(12)
	m.Interval = 2
	m.Modules[0].Copies.Depth = 1
	m.Levels = []Level{{Checkpoint: 0.1, Restore: 0.01, Period: 1}, {Checkpoint: 0.7, Restore: restore, Period: 3}}
	faults := faultsIn(6+3*0.1+0.7) + faultsIn(6+2*0.1)
	hold(t, "completion time", mustSolve(t, m).CompletionTime, faults*(1/faultRate+reconfigure))
}

func TestAFaultDuringATimeoutMayLengthenTheReconfiguration(t *testing.T) {
	const timeout, slow = 2.0, 3.0
	m := tenNodes(4)
	m.Modules = []Module{
		{Copies: Source{Count: 1, Rate: faultRate / 2}, Timeout: timeout, Reconfigure: reconfigure},
		{Copies: Source{Count: 1, Rate: faultRate / 2}, Reconfigure: slow},
	}
	joins := -math.Expm1(-faultRate / 2 * timeout)
	afterFirst := timeout + joins*slow + (1-joins)*reconfigure
	hold(t, "completion time", mustSolve(t, m).CompletionTime, faultsIn(4)*(1/faultRate+(afterFirst+slow)/2))
}

func TestTransientFaultsAreHeldAsInATwoStateChain(t *testing.T) {
	const rate, vanish, time = 0.3, 2.0, 0.7
	got := Source{Rate: rate, TransientShare: 1, VanishRate: vanish}.held(time)
	hold(t, "the chance", analytic.Value{Value: got}, -rate/(rate+vanish)*math.Expm1(-(rate+vanish)*time))
}

func TestWithoutSparesEveryFaultWaitsForOneRepair(t *testing.T) {
	m := tenNodes(4)
	m.Modules[0].Pool = &Pool{RepairRate: 0.25}
	hold(t, "completion time", mustSolve(t, m).CompletionTime, faultsIn(4)*(1/faultRate+reconfigure+4))
}

// With one spare, a fault waits if the copy that the one before it sent away is still in repair.
func TestOneSpareHelpsUnlessFaultsComeClose(t *testing.T) {
	const work, repairRate = 4.0, 0.25
	m := tenNodes(work)
	m.Levels[0].Restore = 0
	m.Modules[0].Pool = &Pool{Spares: 1, RepairRate: repairRate}
	// The chance that a try fails with that copy still away. Two repairs then race.
	const both = faultRate + repairRate
	failsEarly := -math.Exp(-repairRate*reconfigure) * faultRate / both * math.Expm1(-both*work)
	laterTries := math.Expm1(faultRate * work)
	waiting := laterTries * failsEarly / (2 * repairRate)
	hold(t, "completion time", mustSolve(t, m).CompletionTime, laterTries*(1/faultRate+reconfigure)+waiting)
}

func TestATaskThatCannotFinishIsHopeless(t *testing.T) {
	if _, err := tenNodes(1e6).Solve(); !errors.Is(err, analytic.ErrHopeless) {
		t.Errorf("got %v", err)
	}
}
