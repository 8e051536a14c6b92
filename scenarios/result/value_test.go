package result

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/evidence"
)

func TestAValueSaysHowFarItCanBeTrusted(t *testing.T) {
	n := func(x Number) *Number { return &x }
	inf := Number(math.Inf(1))
	sparse := evidence.Evidence{Sparse: true}
	for name, c := range map[string]struct {
		row       Row
		kind      Kind
		low, high Number
		phrase    string
	}{
		"empty":          {Row{}, Unknown, -inf, inf, "unknown"},
		"approximated":   {Row{Approximate: n(3)}, Unknown, -inf, inf, "unknown"},
		"few weights":    {Row{Estimate: n(3), Samples: 1000, Method: "biased"}, Unknown, -inf, inf, "3"},
		"few that agree": {Row{Estimate: n(3), Samples: 29}, Unknown, -inf, inf, "3"},
		"all agree":      {Row{Estimate: n(3), Samples: 30}, Estimated, -inf, inf, "3"},
		"estimated":      {Row{Estimate: n(3), Low: n(2), High: n(4)}, Estimated, 2, 4, "3.0 ± 1.0"},
		"infinite":       {Row{Estimate: &inf, Low: &inf, High: &inf}, Estimated, inf, inf, "inf"},
		"never seen":     {Row{Estimate: n(0), Low: n(0), High: n(0.5)}, BoundedAbove, 0, 0.5, "at most 0.5"},
		"heavy tail":     {Row{Estimate: n(3), Low: n(2), High: &inf}, BoundedBelow, 2, inf, "at least 2"},
		"solved":         {Row{Exact: n(3), ExactError: n(0.25)}, Exact, 2.75, 3.25, "3"},
		"confirmed":      {Row{Exact: n(3.5), Estimate: n(3), Low: n(2), High: n(4)}, Exact, 3.5, 3.5, "3.0 ± 1.0"},
		"missed":         {Row{Exact: n(9), Estimate: n(3), Low: n(2), High: n(4)}, Exact, 9, 9, "9"},
		"rough":          {Row{Exact: n(3.5), Estimate: n(3), Low: n(2), High: n(4), evidence: sparse}, Exact, 3.5, 3.5, "3.5"},
	} {
		v := c.row.Value()
		if v.Kind != c.kind || v.Low != c.low || v.High != c.high || v.String() != c.phrase {
			t.Errorf("%s: got kind %d from %v to %v, worded %q", name, v.Kind, v.Low, v.High, v)
		}
	}
}

func TestNeitherAnApproximationNorABoundIsABestValue(t *testing.T) {
	row := Row{Approximate: new(Number(3)), Low: new(Number(0)), High: new(Number(5))}
	if v := row.Value(); v.HasBest() || v.Quotable() || v.Kind != BoundedAbove || *v.Aside != 3 {
		t.Errorf("got %#v", v)
	}
}
