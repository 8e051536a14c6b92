package leeshin

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
)

// Without intermittent faults, several modules are one with their faults mixed.
func TestModulesWithTheirBackgroundsMatchTheMixture(t *testing.T) {
	const brief = 1e-6 // so that faults do not overlap
	module := func(rate, permanent float64) Model {
		return Model{Arrival: dist.Exponential{Rate: rate}, PermanentShare: permanent, TransientShare: 1 - permanent,
			TransientActive: dist.Exponential{Rate: 1 / brief}, Work: 10, Reconfigure: 1}
	}
	rule := Fixed(5 * brief)
	mixture, err := module(2, 0.05).Solve(rule)
	if err != nil {
		t.Fatal(err)
	}
	models := []Model{module(0.1, 1), module(0.475, 0)}
	for i, b := range Backgrounds(models, []int{1, 4}, rule) {
		models[i].Background = b
		got := models[i].Sketch(rule).CompletionTime.Value
		if want := mixture.CompletionTime.Value; math.Abs(got/want-1) > 1e-3 {
			t.Errorf("module %d expects %g, want %g", i, got, want)
		}
	}
}

func TestAPermanentFaultElsewhereEndsAnEndlessRetry(t *testing.T) {
	m := Model{Arrival: dist.Exponential{}, TransientShare: 1, TransientActive: dist.Exponential{Rate: 20}, Work: 10, Reconfigure: 1}
	m.Background.Permanent = 0.2
	// One retry in 100 is doomed, and success saves 6: stop when 20 * 6 exp(-20 t) falls to 0.01.
	want := math.Log(20*6/0.01) / 20
	if got, _ := m.Sketch(LeastCompletion).Decisions(5); math.Abs(got/want-1) > 0.02 {
		t.Errorf("retries for %g, want %g", got, want)
	}
}
