package moments_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/moments"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestEvenlySpreadLivesGiveTheMomentsOfAUniformOne(t *testing.T) {
	const lives, longest = 4096, 6.0
	tally := stats.NewTally(stats.Layout{Columns: moments.Powers}, nil)
	for i := range lives {
		row := make([]float64, moments.Powers)
		for n := range row {
			row[n] = math.Pow((float64(i)+0.5)/lives, float64(n+1))
		}
		tally.AddBlock(row)
	}
	var s sheet.Sheet
	if !moments.Estimate(&s, tally, 0, longest) {
		t.Fatal("only the mean was given")
	}
	for _, c := range []struct {
		row  sheet.Row
		want float64
	}{
		{s.Row("", measures.MTTF), 3},
		{s.Row("", measures.Moment, 2), 12},
		{s.Row("", measures.Moment, 3), 54},
		{s.Row("", measures.MRL), 2},
		{s.Row("", measures.Variation), 1 / math.Sqrt(3)},
		{s.Row("", measures.ResidualVariation), 1 / math.Sqrt(2)},
	} {
		if got := float64(*c.row.Estimate); math.Abs(got/c.want-1) > 1e-6 {
			t.Errorf("%s is %g, not %g", c.row.Measure, got, c.want)
		}
	}
}
