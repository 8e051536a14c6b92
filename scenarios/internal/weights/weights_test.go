package weights_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

const samples = 10_000

// judged takes the weight at each of some evenly spread levels.
func judged(weightAt func(level float64) float64) (weights.Estimate, stats.Mean) {
	tally := stats.NewTally(stats.Layout{Columns: 1, Ranked: []stats.Ranked{{}}}, nil)
	for i := range samples {
		tally.AddBlock([]float64{weightAt((float64(i) + 0.5) / samples)})
	}
	return weights.Judge(tally, 0), tally.Mean(0)
}

func pareto(index float64) func(float64) float64 {
	return func(level float64) float64 { return math.Pow(level, -index) }
}

func TestWeightsAreJudgedByTheirTail(t *testing.T) {
	for name, c := range map[string]struct {
		weightAt func(float64) float64
		want     weights.Standing
	}{
		"bounded":     {func(level float64) float64 { return level }, weights.Sound},
		"light tail":  {pareto(0.25), weights.Sound},
		"no variance": {pareto(0.85), weights.Heavy},
		"no mean":     {pareto(2), weights.Unusable},
		"no event":    {func(float64) float64 { return 0 }, weights.Unusable},
	} {
		if got, _ := judged(c.weightAt); got.Standing != c.want {
			t.Errorf("%s: the standing is %d, not %d", name, got.Standing, c.want)
		}
	}
}

func TestAHeavyTailWidensTheIntervalUntilItHoldsTheMean(t *testing.T) {
	const index = 0.92
	estimate, unjudged := judged(pareto(index))
	_, narrow := unjudged.Interval(0.05)
	_, wide := estimate.Interval(0.05)
	if truth := 1 / (1 - index); !(narrow < truth && truth < wide) {
		t.Errorf("the mean is %g; the interval ended at %g, and now ends at %g", truth, narrow, wide)
	}
}

func TestASecondEstimateThatIsSurelyHigherWidensTheInterval(t *testing.T) {
	estimate, _ := judged(func(level float64) float64 { return level * 1e-3 })
	if held := estimate.HeldTo(weights.SureLowOfCount(stats.Proportion{Hits: 8, N: samples})); held != estimate {
		t.Errorf("a count that fits changed the estimate to %+v", held)
	}
	held := estimate.HeldTo(weights.SureLowOfCount(stats.Proportion{Hits: 60, N: samples}))
	if _, high := held.Interval(0.05); held.Standing != weights.Contradicted || high < 0.006 {
		t.Errorf("against a count of 0.006, the estimate is %+v", held)
	}
}
