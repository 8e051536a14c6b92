package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// rows shows each row of a file to visit, which may not keep the cells' slice.
type rows func(visit func(line int, cells []string) error) error

func (t *Table) reader(text string) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = t.separator
	r.FieldsPerRecord = -1
	r.ReuseRecord = true
	r.TrimLeadingSpace = t.separator != '\t'
	return r
}

// splitLine takes quotes for text where they break the rules of CSV, as in what Slurm prints.
func (t *Table) splitLine(line string) []string {
	line = strings.Trim(line, " \n")
	cells, err := t.reader(line).Read()
	if err != nil {
		cells = strings.Split(line, string(t.separator))
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

func (t *Table) textRows(body string, headerLine int) rows {
	return func(visit func(line int, cells []string) error) error {
		if t.separator == '|' {
			return t.visitLines(body, headerLine, visit)
		}
		r := t.reader(body)
		for {
			cells, err := r.Read()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if bad, ok := errors.AsType[*csv.ParseError](err); ok {
				if err := t.badQuotes(bad, headerLine); err != nil {
					return err
				}
				continue
			}
			line, _ := r.FieldPos(0)
			if err := visit(headerLine+line, cells); err != nil {
				return err
			}
		}
	}
}

// badQuotes never skips a quote that runs over several lines, as it may have swallowed good rows.
func (t *Table) badQuotes(bad *csv.ParseError, headerLine int) error {
	line := headerLine + bad.StartLine
	message := bad.Err.Error() + "; double each quote inside a quoted cell"
	if bad.Line > bad.StartLine {
		return &Error{File: t.file, Line: line, Message: message}
	}
	return t.badLine(position{line: int32(line)}, message)
}

func (t *Table) visitLines(body string, number int, visit func(line int, cells []string) error) error {
	for line := range strings.Lines(body) {
		number++
		cells := strings.Split(line, string(t.separator))
		if strings.Contains(line, `"`) {
			cells = t.splitLine(line)
		}
		if err := visit(number, t.rejoinFreeText(cells)); err != nil {
			return err
		}
	}
	return nil
}

// trim strips the cells, and drops the empty ones at the end.
func trim(cells []string) []string {
	filled := 0
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
		if cells[i] != "" {
			filled = i + 1
		}
	}
	return cells[:filled]
}

func cellAt(cells []string, place int) string {
	if place < len(cells) {
		return cells[place]
	}
	return ""
}

// keep stores the rows that the guide wants.
func (t *Table) keep(each rows, headerLine int) error {
	filters, err := t.filters(headerLine)
	if err != nil {
		return err
	}
	hashed := hashedRows{dayFirst: NewCalendar(DayFirst), monthFirst: NewCalendar(MonthFirst)}
	var at position
	err = each(func(line int, cells []string) error {
		at = at.next(line)
		cells = trim(cells)
		if t.separator == ' ' && len(cells) > 1 && cells[0] == "#" { // the mark is no cell of its own
			cells = slices.Replace(cells, 0, 2, "# "+cells[1])
		}
		switch {
		case len(cells) == 0:
		case len(cells) == 1 && cells[0] == "```": // the end of a table that was pasted from Markdown
		case t.options.bad.has(at):
		case hashed.isComment(t, at, cells):
		case len(cells) > len(t.header):
			return t.badLine(at, fmt.Sprintf(
				"%d cells under a header of %d; put quotes round a cell that holds %q", len(cells), len(t.header), t.separator))
		case !admitted(filters, cells):
			t.leftOut++
		default:
			t.add(at, cells)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, column := range t.cells {
		if column != nil {
			column.seal()
		}
	}
	if t.options.bad != nil {
		t.options.bad.good = t.Len()
	}
	if err := hashed.settle(t); err != nil {
		return err
	}
	return t.checkFilters(filters)
}

// addLine counts a row, and keeps its place in the file.
func (t *Table) addLine(line int) {
	row := t.length
	t.length++
	if row > 0 {
		last := &t.stretches[len(t.stretches)-1]
		if row == int(last.firstRow)+1 {
			last.step = int32(line) - last.firstLine
		}
		if last.line(row) == line {
			return
		}
	}
	t.stretches = append(t.stretches, stretch{firstRow: int32(row), firstLine: int32(line)})
}

// add stores a row.
func (t *Table) add(at position, cells []string) {
	t.addLine(int(at.line))
	if t.options.bad != nil {
		t.positions = append(t.positions, at)
	}
	for column, places := range t.places {
		if len(places) == 0 {
			continue
		}
		cell := cellAt(cells, places[0])
		for _, place := range places[1:] {
			cell += "/" + cellAt(cells, place)
		}
		t.cells[column].add(cell)
	}
	for place := range t.extras {
		t.extras[place].see(cellAt(cells, place))
	}
}

// A filter is the values that a guide allows under one heading.
type filter struct {
	place  int
	states bool // the cells may be Slurm's states
	values []string
	met    []bool
	seen   Extra
}

func (t *Table) filters(headerLine int) (filters []*filter, err error) {
	for _, condition := range t.guide().Where {
		place, err := t.find(condition.Heading, headerLine)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(filters, func(f *filter) bool { return f.place == place })
		if i < 0 {
			i = len(filters)
			filters = append(filters, &filter{place: place, states: plain(condition.Heading) == "state"})
		}
		filters[i].values = append(filters[i].values, strings.TrimSpace(condition.Value))
		filters[i].met = append(filters[i].met, false)
	}
	return filters, nil
}

func admitted(filters []*filter, cells []string) bool {
	all := true
	for _, f := range filters {
		cell := cellAt(cells, f.place)
		f.seen.see(cell)
		meets := false
		for i, value := range f.values {
			if strings.EqualFold(value, cell) || f.states && holdsState(cell, value) {
				f.met[i] = true
				meets = true
			}
		}
		all = all && meets
	}
	return all
}

// checkFilters refuses a value that no row has, as it is most likely misspelt.
func (t *Table) checkFilters(filters []*filter) error {
	for _, f := range filters {
		if i := slices.Index(f.met, false); i >= 0 {
			return &Error{File: t.file, Key: t.header[f.place], Message: fmt.Sprintf(
				"no row has the value %s; mend the condition. Values here include %q", Quote(f.values[i]), f.seen.Values)}
		}
	}
	if t.Len() == 0 && t.leftOut > 0 {
		return &Error{File: t.file, Message: "no row meets all the conditions at once; drop one"}
	}
	return nil
}
