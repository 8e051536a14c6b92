package optimum

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic/search"
)

func TestItFindsTheDeeperDipAndTheWholeNumber(t *testing.T) {
	axes := []search.Axis{
		{Min: 1e-3, Max: 1e3, Start: 0.01},
		{Min: 1, Max: 1000, Start: 1, Integer: true},
		{Min: 1, Max: 9, Start: 5, Zero: true},
	}
	best, least := Minimize(axes, 1e-6, func(x []float64) float64 {
		return min(1+math.Abs(math.Log(x[0]/0.01)), math.Abs(math.Log(x[0]/77))) + math.Abs(x[1]-37.2) + x[2]
	})
	if math.Abs(best[0]/77-1) > 1e-5 || best[1] != 37 || best[2] != 0 || math.Abs(least-0.2) > 1e-5 {
		t.Errorf("got %v at a cost of %g", best, least)
	}
}

func TestSmoothingSeesThroughNoiseButNotOverACliff(t *testing.T) {
	axes := []search.Axis{{Min: 0.01, Max: 100}}
	noisy := func(x []float64) float64 { return x[0]/2 + 2/x[0] + 0.02*math.Sin(1e4*x[0]) }
	if best := Smooth(axes, []float64{2.3}, 0.02, noisy); math.Abs(best[0]-2) > 0.06 {
		t.Errorf("got %v", best)
	}
	cliff := func(x []float64) float64 { return x[0] + map[bool]float64{true: 9}[x[0] < 2] }
	if best := Smooth(axes, []float64{2}, 0.02, cliff); best[0] != 2 {
		t.Errorf("got %v", best)
	}
}
