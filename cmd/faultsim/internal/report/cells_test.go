package report

import (
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func number(x float64) *result.Number { return new(result.Number(x)) }

func TestCellsShowTheDigitsThatAreKnown(t *testing.T) {
	for _, c := range []struct {
		name string
		row  result.Row
		want Cells
	}{
		{
			"two digits of the half-width",
			result.Row{Estimate: number(123.4567), Low: number(123.2067), High: number(123.7067)},
			Cells{Estimate: "123.46", Interval: "123.21 to 123.71"},
		},
		{
			"a rare event",
			result.Row{Estimate: number(3.14159e-9), Low: number(2.9e-9), High: number(3.4e-9)},
			Cells{Estimate: "3.14e-9", Interval: "2.90e-9 to 3.40e-9"},
		},
		{
			"no upper bound",
			result.Row{Estimate: number(20), Low: number(12.3412), High: number(math.Inf(1))},
			Cells{Estimate: "20", Interval: "12.34 to inf"},
		},
		{
			"a constant",
			result.Row{Estimate: number(5), Low: number(5), High: number(5)},
			Cells{Estimate: "5"},
		},
		{"a rough solution", result.Row{Exact: number(1.23456789), ExactError: number(0.02)}, Cells{Exact: "1.23"}},
		{"a whole number", result.Row{Exact: number(123456)}, Cells{Exact: "123456"}},
		{"a low shortcut", result.Row{Approximate: number(97.5), ApproximateError: number(-0.025)}, Cells{Approximate: "97.5 (-2.5%)"}},
		{"a high shortcut", result.Row{Approximate: number(150), ApproximateError: number(0.5)}, Cells{Approximate: "150 (+50%)"}},
		{"a wild shortcut", result.Row{Approximate: number(2000), ApproximateError: number(19)}, Cells{Approximate: "2000 (x20)"}},
		{"a time", result.Row{Measure: "reliability", At: number(2.5)}, Cells{Label: "reliability at 2.5"}},
		{"a state", result.Row{Measure: "time_in_state", At: number(1), State: "up"}, Cells{Label: "time_in_state up"}},
	} {
		if got := CellsOf(&c.row); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestARowThatDisagreesIsNeverHidden(t *testing.T) {
	r := &result.Result{Rows: []result.Row{
		{Measure: "state_share", Verdict: stats.Agrees},
		{Measure: "state_share", Verdict: stats.Disagrees},
	}}
	if !slices.Contains(Shown(r), &r.Rows[1]) {
		t.Error("the disagreement is hidden")
	}
	if got := len(allRows(r)); got != 2 {
		t.Errorf("all rows are %d", got)
	}
}

func TestANoteKeepsItsNumber(t *testing.T) {
	var notes Footnotes
	marks := []string{
		notes.Marks(&result.Row{Method: "splitting", Notes: []string{"few events"}}),
		notes.Marks(&result.Row{}),
		notes.Marks(&result.Row{Notes: []string{"few events", "heavy tail"}}),
	}
	if !slices.Equal(marks, []string{"[1,2]", "", "[2,3]"}) {
		t.Errorf("the marks are %q", marks)
	}
	if !slices.Equal(notes, Footnotes{"splitting", "few events", "heavy tail"}) {
		t.Errorf("the notes are %q", notes)
	}
}
