package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// Cells are a row's numbers, with the digits that they support.
type Cells struct{ Label, Estimate, Interval, Exact, Approximate string }

// CellsOf formats a row.
func CellsOf(row *result.Row) Cells {
	c := Cells{Label: readable.Label(row, ""), Exact: exactCell(row), Approximate: approximateCell(row)}
	simulated := row.Simulated()
	estimateDigits, boundDigits := digitsFor(simulated.Error)
	if simulated.HasBest() {
		c.Estimate = simulated.Best.Rounded(simulated.Error, estimateDigits)
	}
	if simulated.Error > 0 {
		c.Interval = simulated.Low.Rounded(simulated.Error, boundDigits) + " to " + simulated.High.Rounded(simulated.Error, boundDigits)
	}
	return c
}

// The most significant digits in a cell.
const (
	briefDigits = 4
	plainDigits = 6
	mostDigits  = 10 // where a width decides
)

func digitsFor(halfWidth float64) (estimate, bound int) {
	if halfWidth > 0 && !math.IsInf(halfWidth, 1) {
		return mostDigits, mostDigits
	}
	return plainDigits, briefDigits
}

func exactCell(row *result.Row) string {
	const errorAllowance, longestWhole, boundDigits = 10, 1e7, 2
	v := row.Solved()
	errorStated := row.ExactError != nil
	whole := float64(v.Best) == math.Trunc(float64(v.Best)) && v.Best < longestWhole
	switch {
	case v.Kind == result.BoundedAbove:
		return "< " + v.High.Rounded(0, boundDigits)
	case v.Kind != result.Exact:
		return ""
	case errorStated && v.Best < 1:
		return v.Best.Rounded(errorAllowance*v.Error, plainDigits)
	case errorStated:
		return v.Best.Rounded(errorAllowance*v.Error, plainDigits+1)
	case whole:
		return v.Best.String()
	}
	return v.Best.Rounded(0, briefDigits)
}

func approximateCell(row *result.Row) string {
	if row.Approximate == nil {
		return ""
	}
	text := row.Approximate.Rounded(0, briefDigits)
	if off := row.ApproximateError; off != nil && *off != 0 {
		text += " (" + percent(float64(*off)) + ")"
	}
	return text
}

func percent(share float64) string {
	switch size := math.Abs(share); {
	case size < 5e-4:
		return "0.0%"
	case size < 0.1:
		return fmt.Sprintf("%+.1f%%", 100*share)
	case size < 10:
		return fmt.Sprintf("%+.0f%%", 100*share)
	}
	return "x" + result.Number(1+share).Rounded(0, 2)
}

// ComparisonRow returns a comparison as a row, for formatting.
func ComparisonRow(c *result.Comparison) *result.Row {
	return &result.Row{
		Policy: result.Label(c.Policy), Measure: c.Measure, At: c.At, Point: c.Point,
		Estimate: c.Estimate, Low: c.Low, High: c.High,
	}
}

// isZero reports that neither the solver nor the simulation gives anything but 0.
func isZero(row *result.Row) bool {
	nonzero := func(v result.Value) bool { return v.HasBest() && v.Best != 0 }
	return !nonzero(row.Value()) && !nonzero(row.Simulated())
}

// takesCheckpoints reports whether a result is that of a checkpointing job, whose owners speak of goodput.
func takesCheckpoints(r *result.Result) bool {
	for i := range r.Rows {
		row := &r.Rows[i]
		switch row.Measure {
		case measures.Checkpointing.Name, measures.Verifying.Name, measures.Waiting.Name:
			if !isZero(row) {
				return true
			}
		case measures.Goodput.Name:
			if row.Value().Aside != nil {
				return true
			}
		}
	}
	return false
}

// Relevant returns some measures without the objective, which has a place of its own, and those that do not suit the result.
func Relevant(r *result.Result, some []measures.Measure) []measures.Measure {
	return slices.DeleteFunc(slices.Clone(some), func(m measures.Measure) bool {
		return isObjective(r, m) || m.Prominence == measures.ForJobs && !takesCheckpoints(r)
	})
}

func isObjective(r *result.Result, m measures.Measure) bool {
	return len(r.Advice) > 0 && m.Name == r.Advice[0].Measure
}

func allRows(r *result.Result) []*result.Row {
	rows := make([]*result.Row, len(r.Rows))
	for i := range rows {
		rows[i] = &r.Rows[i]
	}
	return rows
}

// Shown returns the rows that are not minor. One that disagrees never is.
func Shown(r *result.Result) (rows []*result.Row) {
	const mostStates = 12
	states := 0
	job := takesCheckpoints(r)
	for i := range r.Rows {
		row := &r.Rows[i]
		m := MeasureOf(row)
		minor := m.Prominence == measures.Minor || m.Prominence == measures.ForJobs && !job
		if m.At == measures.AtState && !minor {
			states++
		}
		lateState := m.At == measures.AtState && states > mostStates
		emptyPart := m.Part && isZero(row)
		givenWork := m == measures.UsefulWork && (row.StdError == nil || *row.StdError == 0)
		sweptDetail := row.Point != nil && m.Prominence == measures.Detail && !isObjective(r, m)
		hidden := minor || lateState || emptyPart || givenWork || sweptDetail
		if !hidden || row.Verdict == stats.Disagrees {
			rows = append(rows, row)
		}
	}
	return rows
}

// Footnotes number the distinct notes of some rows.
type Footnotes []string

// Marks returns the numbers of a row's notes, such as "[1,3]".
func (f *Footnotes) Marks(row *result.Row) string { return f.number(notesOf(row)) }

// notesOf returns a row's method and notes, in a slice of its own.
func notesOf(row *result.Row) []string {
	if row.Method == "" {
		return slices.Clone(row.Notes)
	}
	return append([]string{row.Method}, row.Notes...)
}

func (f *Footnotes) number(notes []string) string {
	var marks []string
	for _, note := range notes {
		if !slices.Contains(*f, note) {
			*f = append(*f, note)
		}
		if mark := fmt.Sprint(1 + slices.Index(*f, note)); !slices.Contains(marks, mark) {
			marks = append(marks, mark)
		}
	}
	if marks == nil {
		return ""
	}
	return "[" + strings.Join(marks, ",") + "]"
}

// Subtitle says how a result was made, and for a table of bare times, their unit.
func Subtitle(r *result.Result, bareTimes bool) string {
	text := "solvers alone"
	if r.Replications > 0 || r.Partial {
		text = fmt.Sprintf("%s replications, seed %d", Count(r.Replications), r.Seed)
	}
	if r.Replications == 1 {
		text = strings.Replace(text, "replications", "replication", 1)
	}
	if r.Unit != "" && bareTimes {
		text += ", times in " + string(r.Unit)
	}
	if r.Partial {
		text = "PARTIAL, " + text
	}
	return text
}

// Tally counts the verdicts in words.
func Tally(r *result.Result) string {
	var parts []string
	for _, v := range []stats.Verdict{stats.Agrees, stats.Disagrees, stats.Inconclusive, stats.Unchecked} {
		if n := r.Count(v); n > 0 {
			parts = append(parts, fmt.Sprintf("%s %s", Count(int64(n)), strings.TrimSuffix(string(v), "s")))
		}
	}
	return strings.Join(parts, ", ")
}
