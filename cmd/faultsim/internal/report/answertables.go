package report

import (
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// answerTables is the body of a summary that has a choice or uncertain inputs.
func answerTables(r *result.Result, answers []*answer.Answer) body {
	const fewest, mostNeighbours = 3, 7
	first := answers[0]
	own := leaderAlone(first, r)
	brief := briefly(own)
	return func(_ *result.Result, lines int) (*Text, *remarks) {
		t := new(Text)
		if first.Point != nil {
			return t, &remarks{more: t.candidates(answers, lines-1)}
		}
		each := max(fewest, lines/4)
		notes := t.candidates(answers, min(each, mostNeighbours))
		t.section(first.Ranges(each))
		t.section(first.Influences(each))
		nominal := own
		if lines < screen { // the first thing to give way
			nominal = brief
		}
		remarks := t.nominal(first, nominal, each)
		remarks.more = append(remarks.more, notes...)
		return t, remarks
	}
}

// section adds a table, if there is one, after a blank line unless it is the first.
func (t *Text) section(table [][]string) {
	if table == nil {
		return
	}
	if t.Len() > 0 {
		t.Line()
	}
	t.Table(table)
}

// candidates adds their table, and returns notes on what it leaves out.
func (t *Text) candidates(answers []*answer.Answer, most int) (notes []string) {
	table := candidatesOf(answers, most)
	if table.columns == nil {
		return nil
	}
	shown := fitting(table.columns, table.ranks)
	t.section(tableOf(shown))
	if table.omitted != "" {
		notes = append(notes, table.omitted)
	}
	if requirements := answers[0].Requirements(); requirements != nil && answers[0].Uncertainty != nil {
		notes = append(notes, "a requirement's column holds "+requirements[0].Quantity)
	}
	for i, c := range table.columns {
		if table.ranks[i] <= asked && c.width() > 0 && shown[i].width() == 0 {
			return append(notes, "there is no room for some columns; --json has everything")
		}
	}
	return notes
}

// leaderAlone returns the result as if the leader had been run by itself.
func leaderAlone(a *answer.Answer, r *result.Result) *result.Result {
	own := &result.Result{Study: r.Study, Unit: r.Unit, Replications: r.Replications}
	point := slices.Concat(a.Point, a.Leader.Design).String()
	for _, row := range r.Rows {
		if row.Policy == a.Leader.Policy && row.Point.String() == point {
			row.Point = nil
			own.Rows = append(own.Rows, row)
		}
	}
	for _, advice := range r.Advice {
		place := slices.IndexFunc(advice.Options, func(o result.Option) bool { return o.Policy == string(a.Leader.Policy) })
		if place >= 0 && advice.Point.String() == point {
			advice.Policy = a.Leader.Policy
			advice.Options = advice.Options[place : place+1]
			own.Advice = append(own.Advice, advice)
		}
	}
	return own
}

// briefly leaves out where the time went, or outside a task study all rows but the main one.
func briefly(own *result.Result) *result.Result {
	brief := *own
	switch {
	case len(own.Advice) > 0:
		brief.Rows = slices.DeleteFunc(slices.Clone(own.Rows), func(row result.Row) bool { return MeasureOf(&row).Part })
	case len(own.Rows) > 0:
		brief.Rows = []result.Row{*readable.Headline(allRows(own))}
	}
	return &brief
}

// nominal adds the usual rows of the leader, with its verdicts and settings.
func (t *Text) nominal(a *answer.Answer, own *result.Result, lines int) *remarks {
	if len(own.Rows) == 0 {
		return new(remarks)
	}
	heading := pointHeading(a)
	if t.Len() > 0 {
		t.Line()
	}
	if heading != "" {
		t.Wrap("", "%s:", heading)
	}
	write := body(measureTable)
	if len(own.Advice) > 0 {
		write = policyTables
	}
	tables, remarks := write(own, lines)
	t.WriteString(tables.String())
	return remarks
}

// pointHeading says which design and which values of the inputs the leader's rows are of.
func pointHeading(a *answer.Answer) string {
	design := a.Name(a.Leader.Design, "")
	switch {
	case a.Uncertainty != nil:
		return answer.Joined("At the nominal values", design)
	case design != "":
		return "With " + design
	}
	return ""
}

// answers adds every candidate, range and influence.
func (t *Text) answers(answers []*answer.Answer) {
	for _, a := range answers {
		if a.Point != nil {
			t.Paragraph("At " + a.Where() + ":")
		}
		alone := *a
		alone.Point = nil
		for _, note := range t.candidates([]*answer.Answer{&alone}, len(a.Entries)) {
			t.Wrap("Note: ", "%s", note)
		}
		for _, e := range a.Entries {
			alone.Leader = e
			t.section(alone.Ranges(len(e.Ranges)))
		}
		if a.Uncertainty != nil {
			t.section(a.Influences(len(a.Uncertainty.Influence)))
		}
	}
}
