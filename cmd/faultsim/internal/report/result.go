package report

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/internal/csvtext"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// All writes every row of a result, in the scenario's unit, and ends with its conclusion.
func All(w io.Writer, r *result.Result) error {
	var t Text
	var notes Footnotes
	t.Wrap("", "%s: %s", r.Scenario, Subtitle(r, true))
	t.Line()
	out := bufio.NewWriter(w)
	lines, widths := fitRows("measure", allRows(r), &notes)
	for line := range lines {
		t.tableLine(line, widths)
		_, _ = out.WriteString(t.String())
		t.Reset()
	}
	if len(r.Comparisons) > 0 && r.Comparisons[0].Point == nil {
		t.Line()
		t.Wrap("", "Each policy less %s, on the same faults:", r.Comparisons[0].Baseline)
		table := [][]string{{"", "difference", "95% interval, for all at once"}}
		for i, c := range r.Comparisons {
			cells := CellsOf(ComparisonRow(&r.Comparisons[i]))
			table = append(table, []string{"  " + c.Policy + ": " + cells.Label, cells.Estimate, cells.Interval})
		}
		t.Table(table)
	}
	if answers := answer.Of(r); len(answers) > 0 {
		var tables Text
		tables.answers(answers)
		t.Line()
		t.WriteString(tables.String())
	}
	t.formulas(r, math.MaxInt)
	if len(notes)+len(r.Notes) > 0 {
		t.Line()
	}
	t.footnotes(notes)
	for _, note := range r.Notes {
		t.Wrap("Note: ", "%s", note)
	}
	t.Line()
	if tally := tallySentence(r); tally != "" {
		t.Wrap("", "%s", tally)
	}
	for _, finding := range r.Findings {
		t.Wrap("- ", "%s", finding)
	}
	if r.Conclusion != "" {
		t.Wrap("", "%s", r.Conclusion)
	}
	_, _ = out.WriteString(t.String())
	return out.Flush() // which reports a failed write too
}

// rows adds a table.
func (t *Text) rows(title string, rows []*result.Row, notes *Footnotes) {
	lines, widths := fitRows(title, rows, notes)
	for line := range lines {
		t.tableLine(line, widths)
	}
}

// A rowLayout says whether approximations stand beside their rows, and whether even intervals are shortened.
type rowLayout struct{ beside, short bool }

// fitRows lays a table out. To fit, it shortens the intervals that are even, and then moves approximations below their rows.
func fitRows(title string, rows []*result.Row, notes *Footnotes) (lines iter.Seq[[]string], widths []int) {
	for _, layout := range []rowLayout{{true, false}, {true, true}, {false, false}, {false, true}} {
		lines = layout.lines(title, rows, notes)
		widths = widthsOf(lines)
		if total(widths) <= Width+gap {
			break
		}
	}
	return lines, narrowed(widths)
}

// lines words the rows anew at each pass, as a sweep has too many to keep their cells.
func (l rowLayout) lines(title string, rows []*result.Row, notes *Footnotes) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		if !yield([]string{title, "estimate", "95% interval", "exact", "approximate", "verdict"}) {
			return
		}
		var point, policy string
		for _, row := range rows {
			var lines [][]string
			indent := ""
			if row.Point != nil {
				indent = "  "
				if row.Point.String() != point {
					point, policy = row.Point.String(), ""
					lines = append(lines, []string{point})
				}
			}
			if row.Policy != "" {
				if string(row.Policy) != policy {
					policy = string(row.Policy)
					lines = append(lines, []string{indent + policy})
				}
				indent += "  "
			}
			for _, line := range append(lines, l.linesOf(row, indent, notes)...) {
				if !yield(line) {
					return
				}
			}
		}
	}
}

func (l rowLayout) linesOf(row *result.Row, indent string, notes *Footnotes) [][]string {
	c := CellsOf(row)
	if l.short {
		c.Interval = cmp.Or(evenInterval(row.Simulated()), c.Interval)
	}
	verdict := strings.TrimSpace(string(row.Verdict) + " " + notes.Marks(row))
	if l.beside || c.Approximate == "" {
		return [][]string{{indent + c.Label, c.Estimate, c.Interval, c.Exact, c.Approximate, verdict}}
	}
	return [][]string{{indent + c.Label, c.Estimate, c.Interval, c.Exact, "", verdict}, {indent + "  approximate: " + c.Approximate}}
}

func (t *Text) footnotes(notes Footnotes) {
	for i, note := range notes {
		t.Wrap("["+Count(int64(i+1))+"] ", "%s", note)
	}
}

// Rows writes some rows as a table, with their notes.
func Rows(w io.Writer, title string, rows []*result.Row) error {
	var t Text
	var notes Footnotes
	t.rows(title, rows, &notes)
	t.footnotes(notes)
	_, err := io.WriteString(w, t.String())
	return err
}

// CSV writes one line for each row, with a column for each swept path.
func CSV(w io.Writer, r *result.Result) error {
	header := []string{"faultsim", "scenario"}
	fields := []string{"policy", "measure", "at", "state",
		"estimate", "std_error", "low", "high", "exact", "approximate", "verdict", "notes", "unit"}
	if len(r.Rows) > 0 {
		for _, c := range r.Rows[0].Point {
			if c.Path != "at" && slices.Contains(slices.Concat(header, fields), c.Path) { // only a parameter can have such a name
				c.Path = "parameters." + c.Path
			}
			header = append(header, csvtext.Inert(c.Path))
		}
	}
	out := csv.NewWriter(w)
	_ = out.Write(append(header, fields...))
	for i := range r.Rows {
		row := &r.Rows[i]
		line := []string{Count(int64(r.Version)), csvtext.Inert(r.Scenario)}
		for _, c := range row.Point {
			if c.Number == nil {
				c.Text = csvtext.Inert(c.Text)
			}
			line = append(line, c.Text)
		}
		notes := notesOf(row)
		if r.Partial {
			notes = append([]string{"partial"}, notes...)
		}
		_ = out.Write(append(line, csvtext.Inert(string(row.Policy)), row.Measure, field(row.At), csvtext.Inert(row.State),
			field(row.Estimate), field(row.StdError), field(row.Low), field(row.High), field(row.Exact), field(row.Approximate),
			string(row.Verdict), csvtext.Inert(strings.Join(notes, "; ")), csvtext.Inert(unitField(row, string(r.Unit)))))
	}
	out.Flush()
	return out.Error() // which reports a failed Write too
}

// unitField is empty for a bare number, and where the scenario names no unit.
func unitField(row *result.Row, unit string) string {
	switch kind := measures.Named(row.Measure).Unit; {
	case unit == "" || row.IsOutput():
	case kind == measures.Rate:
		return "1/" + unit
	case kind == measures.PowerOfTime:
		return unit + "^" + field(row.At)
	}
	return readable.RowUnit(row, unit)
}

func field(n *result.Number) string {
	if n == nil {
		return ""
	}
	return n.String()
}
