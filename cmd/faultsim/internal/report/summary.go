package report

import (
	"io"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// screen is the number of lines that a summary keeps within, unless it has very many policies, notes or disagreements.
const screen = 35

// A body is a summary's tables, in about so many lines, and the notes on the rows that they show.
type body func(r *result.Result, lines int) (*Text, *remarks)

// Summary writes the answer on one screen.
func Summary(w io.Writer, r *result.Result) error {
	const fewestLines = 10
	write := body(measureTable)
	answers := answer.Of(r)
	switch {
	case len(answers) > 0:
		write = answerTables(r, answers)
	case len(r.Rows) > 0 && r.Rows[0].Point != nil:
		write = sweepTable
	case len(r.Advice) > 0:
		write = policyTables
	}
	// These go through every row, and are the same however short the tables get.
	var disagreements Text
	disagreements.disagreements(r)
	checks := verdicts{disagreements.String(), tallySentence(r)}
	var t *Text
	for lines := screen; lines >= fewestLines && (t == nil || t.lines() > screen); lines-- {
		t = summarize(r, checks, write, lines)
	}
	_, err := io.WriteString(w, t.String())
	return err
}

// verdicts are the table of the rows that disagree, and the count of all.
type verdicts struct{ disagreements, tally string }

func summarize(r *result.Result, checks verdicts, write body, lines int) *Text {
	const mostNotes, mostFindings = 6, 4
	t := new(Text)
	t.Wrap("", "%s: %s", r.Scenario, Subtitle(r, false))
	t.Line()
	answerFirst := len(r.Choices)+len(r.Uncertainty) > 0 && r.Conclusion != ""
	if answerFirst {
		t.Wrap("", "%s", r.Conclusion)
		t.Line()
	}
	tables, remarks := write(r, lines)
	t.WriteString(tables.String())
	t.formulas(r, lines)
	t.WriteString(checks.disagreements)
	t.Line()
	remarks.write(t)
	t.some("Note: ", r.Notes, r.LesserNotes, mostNotes)
	t.Wrap("", "%s--all shows every row.", checks.tally)
	lesserFindings := r.LesserFindings
	if len(r.Choices) > 1 { // they tell of each point, as the table does
		lesserFindings = len(r.Findings)
	}
	t.some("- ", r.Findings, lesserFindings, mostFindings)
	if r.Conclusion != "" && !answerFirst {
		t.Wrap("", "%s", r.Conclusion)
	}
	return t
}

func tallySentence(r *result.Result) string {
	if tally := Tally(r); tally != "" {
		return "Verdicts: " + tally + ". "
	}
	return ""
}

// some adds paragraphs, of which the last few are lesser. To keep to the most, it counts those in place of showing them.
func (t *Text) some(lead string, paragraphs []string, lesser, most int) {
	shown := len(paragraphs)
	if shown > most && lesser > 1 {
		shown = max(most-1, len(paragraphs)-lesser)
	}
	for _, paragraph := range paragraphs[:shown] {
		t.Wrap(lead, "%s", paragraph)
	}
	if shown < len(paragraphs) {
		t.Wrap(lead, "--all shows %d more such lines", len(paragraphs)-shown)
	}
}

func (t *Text) disagreements(r *result.Result) {
	rows := slices.DeleteFunc(allRows(r), func(row *result.Row) bool { return row.Verdict != stats.Disagrees })
	if len(rows) > 0 {
		var notes Footnotes
		t.Line()
		t.rows("these disagree", rows, &notes)
		for i, note := range notes {
			t.Wrap("  ["+Count(int64(i+1))+"] ", "%s", note)
		}
	}
}

// remarks are the notes on the rows that a summary shows. One that holds for them all needs no mark.
type remarks struct {
	shared    []string
	footnotes Footnotes
	more      []string // about the tables themselves
	unmarked  bool     // the notes are given elsewhere
}

func remarksOn(rows []*result.Row) *remarks {
	r := new(remarks)
	for i, row := range rows {
		if i == 0 {
			r.shared = notesOf(row)
		}
		r.shared = slices.DeleteFunc(r.shared, func(note string) bool { return !slices.Contains(notesOf(row), note) })
	}
	return r
}

// mark adds to a cell the numbers of the notes on some rows.
func (r *remarks) mark(cell string, rows ...*result.Row) string {
	var notes []string
	for _, row := range rows {
		if row != nil && !r.unmarked {
			notes = append(notes, notesOf(row)...)
		}
	}
	notes = slices.DeleteFunc(notes, func(note string) bool { return slices.Contains(r.shared, note) })
	return strings.TrimSpace(cell + " " + r.footnotes.number(notes))
}

func (r *remarks) write(t *Text) {
	t.footnotes(r.footnotes)
	for _, note := range slices.Concat(r.shared, r.more) {
		t.Wrap("Note: ", "%s", note)
	}
}

// measureTable has a line for each row. To fit, it leaves out details, and then thins the rest.
func measureTable(r *result.Result, lines int) (*Text, *remarks) {
	rows := Shown(r)
	if len(rows) >= lines {
		rows = slices.DeleteFunc(rows, func(row *result.Row) bool {
			at := MeasureOf(row).At
			return at == measures.AtState || at == measures.AtPower
		})
	}
	rows = thinned(rows, lines-1)
	remarks := remarksOn(rows)
	table := [][]string{{"measure", "estimate", "95% interval", "exact", "approximate", "verdict"}}
	for _, row := range rows {
		c := readableCells(r, row, readable.UnitOf(row, unitOf(r, row)))
		table = append(table, []string{c.Label, c.Estimate, c.Interval, c.Exact, c.Approximate, remarks.mark(string(row.Verdict), row)})
	}
	t := new(Text)
	if len(rows) > 0 {
		t.Table(table)
	}
	return t, remarks
}

// thinned keeps about so many rows: of each measure, the same number of its points at most.
func thinned(rows []*result.Row, most int) []*result.Row {
	var names []string
	byMeasure := map[string][]*result.Row{}
	for _, row := range rows {
		if byMeasure[row.Measure] == nil {
			names = append(names, row.Measure)
		}
		byMeasure[row.Measure] = append(byMeasure[row.Measure], row)
	}
	for each := most; len(rows) > most && each >= 2; each-- {
		rows = nil
		for _, measure := range names {
			for _, i := range Evenly(len(byMeasure[measure]), each) {
				rows = append(rows, byMeasure[measure][i])
			}
		}
	}
	return rows
}
