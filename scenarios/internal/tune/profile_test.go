package tune

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/analytic/search"
)

func TestAProfileMayBeginAtOrBeyondEitherEnd(t *testing.T) {
	for _, whole := range []bool{false, true} {
		space := Space{Axes: []Axis{{Axis: search.Axis{Min: 1, Max: 100, Zero: true, Integer: whole}}}}
		for _, best := range []float64{0, 1, 100, 1000, math.Inf(1)} {
			p := ProfilesBySolver(space, []float64{best}, func([]float64) float64 { return 1 })[0]
			if p.Low != 0 || p.High != max(100, best) {
				t.Errorf("from %g, a flat score has the range %g to %g", best, p.Low, p.High)
			}
		}
	}
}

// noisily proposes candidates whose scores have noise of their own.
func noisily(mean func(float64) float64, noise float64) func([]float64) Candidate {
	return func(x []float64) Candidate {
		random := rand.New(rand.NewPCG(1, math.Float64bits(x[0])))
		return func(replications []int, _ int64) (outcomes []Outcome, _ error) {
			for range replications {
				outcomes = append(outcomes, Outcome{Score: mean(x[0]) + noise*random.NormFloat64(), Events: 1})
			}
			return outcomes, nil
		}
	}
}

func TestARivalIsTriedEvenOutsideTheRange(t *testing.T) {
	space := Space{Axes: []Axis{{Axis: search.Axis{Min: 1, Max: 10, Start: 1}}}, Rivals: []Rival{{0: 500}, {0: 50}, {0: 3}}}
	cost := func(x float64) float64 { return 1 + math.Abs(x-50) }
	solved := BySolver(space, func(x []float64) (float64, error) { return cost(x[0]), nil })
	found, err := BySimulation(space, Rules{Fewest: 100, Most: 100}, noisily(cost, 1))
	if err != nil || solved[0] != 50 || found.Best[0] != 50 {
		t.Error(solved, found, err)
	}
}

func TestARangeThatRestsOnNoiseIsMarked(t *testing.T) {
	space := Space{Axes: []Axis{{Axis: search.Axis{Min: 0.1, Max: 10}}}}
	cost := func(x float64) float64 { return 20 + x + 1/x }
	for _, level := range []float64{0, 0.9} {
		for noise, want := range map[float64]bool{0.1: false, 20: true} {
			found, err := ProfilesBySimulation(space, []float64{1}, Rules{Level: level, Fewest: 500, Most: 500}, 0, noisily(cost, noise))
			if err != nil || found[0].Noisy != want {
				t.Error(level, noise, found, err)
			}
		}
	}
}
