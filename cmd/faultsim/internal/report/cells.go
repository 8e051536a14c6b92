package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// Cells are a row's numbers, with the digits that they support.
type Cells struct{ Label, Estimate, Interval, Exact, Approximate string }

// CellsOf formats a row.
func CellsOf(row *result.Row) Cells {
	c, width := Cells{Label: readable.Label(row, "")}, row.HalfWidth()
	estimateDigits, boundDigits := 10, 10 // at most; a finite width decides
	if math.IsInf(width, 1) {
		estimateDigits, boundDigits = 6, 4
	} else if !(width > 0) {
		estimateDigits = 6
	}
	if row.Estimate != nil {
		c.Estimate = row.Estimate.Rounded(width, estimateDigits)
	}
	if row.Low != nil && row.High != nil && *row.Low != *row.High {
		c.Interval = row.Low.Rounded(width, boundDigits) + " to " + row.High.Rounded(width, boundDigits)
	}
	if row.Exact != nil {
		if c.Exact = row.Exact.Rounded(0, 4); row.ExactError != nil {
			digits := 7
			if *row.Exact < 1 {
				digits = 6
			}
			c.Exact = row.Exact.Rounded(10*float64(*row.ExactError), digits)
		} else if x := float64(*row.Exact); x == math.Trunc(x) && x < 1e7 {
			c.Exact = row.Exact.String()
		}
	}
	if row.Approximate != nil {
		if c.Approximate = row.Approximate.Rounded(0, 4); row.ApproximateError != nil && *row.ApproximateError != 0 {
			c.Approximate += " (" + percent(float64(*row.ApproximateError)) + ")"
		}
	}
	return c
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
	return &result.Row{Policy: result.Label(c.Policy), Measure: c.Measure, At: c.At, Point: c.Point, Estimate: c.Estimate, Low: c.Low, High: c.High}
}

// Parts are the measures into which a completion time is split.
var Parts = func() (names []string) {
	for part := range modules.NumParts {
		names = append(names, part.String())
	}
	return names
}()

// details are left out of a sweep's table.
var details = append([]string{"overhead", "reconfigurations", "completion_quantile", "time_per_instruction", "interval_estimate", "known_fault_optimum",
	"tmr_failure", "tmr_failure_time", "tmr_mttf", "retry_time", "moment", "mrl", "variation", "residual_variation", "time_in_state"}, Parts...)

func zero(n *result.Number) bool { return n == nil || *n == 0 }

func isZero(row *result.Row) bool { return zero(row.Estimate) && zero(row.Exact) }

// TakesCheckpoints reports whether a result is that of a checkpointing job, whose owners speak of goodput.
func TakesCheckpoints(r *result.Result) bool {
	for i := range r.Rows {
		row := &r.Rows[i]
		paid := (row.Measure == "checkpointing" || row.Measure == "verifying" || row.Measure == "waiting") && !isZero(row)
		approximated := row.Measure == "goodput" && row.Approximate != nil
		if paid || approximated {
			return true
		}
	}
	return false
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
	job := TakesCheckpoints(r)
	for i := range r.Rows {
		row := &r.Rows[i]
		if row.Measure == "time_in_state" {
			states++
		}
		isObjective := len(r.Advice) > 0 && row.Measure == r.Advice[0].Measure
		minorState := row.Measure == "state_share" || row.Measure == "time_in_state" && states > mostStates
		emptyPart := slices.Contains(Parts, row.Measure) && isZero(row)
		givenWork := row.Measure == "useful_work" && zero(row.StdError)
		isDetail := slices.Contains(details, row.Measure) || strings.HasPrefix(row.Measure, "event_")
		sweptDetail := row.Point != nil && !isObjective && isDetail && row.Measure != "waiting"
		hidden := minorState || emptyPart || givenWork || sweptDetail || row.Measure == "goodput" && !job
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
