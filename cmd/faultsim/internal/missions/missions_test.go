package missions

import (
	"slices"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

const hour = 3.6e6 // in ms

func solved(policy result.Label, measure string, at, value result.Number) result.Row {
	return result.Row{Policy: policy, Measure: measure, At: &at, Exact: &value}
}

func TestAWinnerIsNamedOnlyWhereItIsClear(t *testing.T) {
	c := Of(&result.Result{Study: "mission", Unit: "ms", Rows: []result.Row{
		solved("a", "unreliability", 25, 1e-20), solved("b", "unreliability", 25, 1e-19),
		solved("a", "unreliability", hour, 1e-12), solved("b", "unreliability", hour, 1e-12),
		solved("a", "unreliability", 10*hour, 1e-8), solved("b", "unreliability", 10*hour, 1e-11),
	}})
	const want = "The most reliable changes with the mission's length: a at 25 ms; not clear at 1 h; b at 10 h."
	if got := c.Sentence(); got != want || !slices.Equal(c.Changes(), []Change{{0, 2}}) {
		t.Errorf("%q, with changes at %v", got, c.Changes())
	}
	if lines := c.Lines(1); len(lines) != 2 || lines[0].LengthLabel != "10 h" {
		t.Errorf("the longest mission is not kept: %v", lines)
	}
}

func TestARateIsGivenForAnHourAndInFIT(t *testing.T) {
	c := Of(&result.Result{Study: "mission", Unit: "ms", Rows: []result.Row{
		solved("a", "unreliability", hour, 2e-7), solved("a", "failure_rate", hour, 2e-7/hour),
		solved("a", "failure_by_deadline", hour, 1.5e-7), solved("a", "failure_by_spares", hour, 0.5e-7),
	}})
	if got := c.Rates(c.Lines(1))[1]; !slices.Equal(got, []string{"a", "1 h", "2e-7", "200", "75%", "-", "25%"}) {
		t.Errorf("%q", got)
	}
}
