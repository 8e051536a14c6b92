package ask

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

func TestTheRangeIsThatOverTheCorners(t *testing.T) {
	s := new(sheet.Sheet)
	estimate := func(row sheet.Row, low, best, high float64) {
		row.Estimate = sheet.Known(best)
		row.SetInterval(low, high)
	}
	estimate(s.Row("", measures.MTTF), 8, 10, 12)
	estimate(s.Row("", measures.MTBF), 1, 2, 4)
	estimate(s.Row("", measures.Variation), 5, math.NaN(), math.Inf(1))
	s.Row("", measures.MRL).Exact = sheet.Known(3)
	s.Row("", measures.Unavailability).SetExact(sheet.Solved(1-1e-15), 0)
	infinity := result.Number(math.Inf(1))
	for at := range 12 {
		estimate(s.Row("", measures.Unreliability, float64(at)), 0.25, 0.5, 0.75)
	}
	scope := NewQuestion(measures.LifetimeStudy, nil, nil).Scopes(s, nil)[0]
	for text, want := range map[string]result.Value{
		"mttf / mtbf":    {Kind: result.Estimated, Low: 2, High: 12},
		"mttf - mttf":    {Kind: result.Estimated},
		"mttf * mrl":     {Kind: result.Estimated, Low: 24, High: 36},
		"2 * mrl":        {Kind: result.Exact, Low: 6, High: 6},
		"10/(variation)": {Kind: result.BoundedAbove, High: 2},
		"(mttf - 10)^2":  {Kind: result.Estimated, High: 4, Rough: true},

		"1 / (mttf - 10.5)":                        {Kind: result.Unknown, Low: -infinity, High: infinity},
		"ceil(unavailability)":                     {Kind: result.Exact, Low: 1, High: 1},
		"sum(i, 0, 11, (-1)^i * unreliability(i))": {Kind: result.Estimated, Low: -3, High: 3},
	} {
		e, err := expr.Parse(text, 0)
		if err != nil {
			t.Fatal(err)
		}
		got, err := scope.Eval(e, Trusted)
		if err != nil || got.Kind != want.Kind || got.Low != want.Low || got.High != want.High || got.Rough != want.Rough {
			t.Errorf("%s: got %#v, %v; want %#v", text, got.Value, err, want)
		}
	}
}
