package report

import (
	"fmt"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/missions"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// missionTables have a line for each policy and length. To fit, they leave out lengths, but never the last.
func (l *lineup) missionTables(c *missions.Contest, room int) (*Text, *remarks) {
	const tables = 2
	lines := c.Lines(room / tables / max(1, len(c.Candidates)))
	var rows []*result.Row
	for _, line := range lines {
		rows = append(rows, line.Unreliability())
	}
	l.remarks = remarksOn(rows)
	table := [][]string{{"unreliability", "mission", "estimate", "95% interval", "exact", "verdict"}}
	for i, row := range rows {
		cells := readableCells(l.Result, row, readable.UnitOf(row, ""))
		verdict := l.remarks.mark(string(row.Verdict), row)
		table = append(table, []string{lines[i].Label, lines[i].LengthLabel, cells.Estimate, cells.Interval, cells.Exact, verdict})
	}
	t := new(Text)
	t.section(table)
	t.section(c.Rates(lines))
	names := l.column("policy", func(o result.Option) string { return o.Policy })
	for _, columns := range l.outputTables(names) {
		t.section(tableOf(columns))
	}
	t.paragraphs(names, l.column("settings", l.settings))
	if sentence := c.Sentence(); sentence != "" {
		t.Paragraph(sentence)
	}
	if len(lines) < len(c.Lengths)*len(c.Candidates) {
		l.remarks.more = append(l.remarks.more, fmt.Sprintf("these are %d of the %d lengths", len(lines)/len(c.Candidates), len(c.Lengths)))
	}
	return t, l.remarks
}
