package sheet

import (
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestAQuantileIsJudgedWithItsAtomsAndResolution(t *testing.T) {
	// Of 10,000 times, 60% are the least possible, 30% lie on a second atom, and the rest spread from 20 to 30.
	tally := stats.NewTally(stats.Layout{Columns: 1, Ranked: []stats.Ranked{{Column: 0, Floor: 10}}}, []float64{10})
	var times []float64
	for i := range 10_000 {
		switch {
		case i < 6000:
			times = append(times, 10)
		case i < 9000:
			times = append(times, 13.3)
		default:
			times = append(times, 20+float64(i-9000)/100)
		}
	}
	tally.AddBlock(times)
	for _, c := range []struct {
		level, exact, error float64
		want                stats.Verdict
	}{
		{0.5, 10, 0, stats.Agrees},
		{0.5, 10 + 1e-13, 0, stats.Agrees},
		{0.5, 10.001, 0, stats.Disagrees},
		{0.5, 10.001, 0.002, stats.Agrees},
		{0.6, 10, 0, stats.Agrees},
		{0.6, 13.3, 0, stats.Agrees},
		{0.75, 13.3, 0, stats.Agrees},
		{0.75, 13.33, 0, stats.Disagrees},
		{0.95, 25.1, 0, stats.Agrees},
		{0.95, 27, 0, stats.Disagrees},
		{0.9999, 50, 0, stats.Inconclusive},
		{0.9999, 25, 0, stats.Disagrees},
	} {
		row := new(Sheet).Row("p", measures.CompletionQuantile, c.level).SetQuantile(tally.Quantile(0, c.level), 10_000)
		got := row.Judge(stats.Reference{Value: c.exact, Error: c.error}, 1e-4)
		if got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
