package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const separators = ";,\t| "

// openText finds the header: the first line that, under some separator, names the columns that are needed.
func (t *Table) openText(text string) (headerLine int, _ rows, _ error) {
	var titles []string
	for body := text; body != "" && headerLine < maxPreamble; {
		rest := body
		var line string
		line, body, _ = strings.Cut(body, "\n")
		headerLine++
		header, below := t.wrappedHeader(rest)
		if header != nil {
			headerLine += strings.Count(strings.TrimSuffix(rest[:len(rest)-len(below)], "\n"), "\n")
			body = below
		} else if !t.numbersOnly(line) {
			header = t.splitHeader(strings.TrimLeft(line, "# "), body)
		}
		if header != nil {
			t.header = header
			t.headRowNames(body)
			t.Notes = append(t.Notes, titles...)
			return headerLine, t.textRows(body, headerLine), nil
		}
		trimmed := strings.Trim(line, " \t,;")
		if trimmed == "" || trimmed[0] == '#' {
			continue
		}
		if t.numbersOnly(trimmed) && titles == nil && !t.headerFollows(body) {
			var err error
			t.header, err = t.seriesHeader(line, body, headerLine)
			if t.header != nil || err != nil {
				return headerLine, t.textRows(body, headerLine), err
			}
			return headerLine - 1, t.textRows(rest, headerLine-1), t.makeUpHeader(rest, headerLine)
		}
		titles = append(titles, fmt.Sprintf("line %d, above the header, is taken for a title: %s", headerLine, Quote(trimmed)))
	}
	return 0, nil, t.noHeader(text)
}

func (t *Table) numbersOnly(line string) bool {
	if _, numeric := spelling(strings.TrimSpace(line)); numeric {
		return true
	}
	cells := strings.FieldsFunc(line, isSeparator)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool {
		_, numeric := spelling(cell)
		return !numeric
	})
}

func isSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

// makeUpHeader numbers the columns if the guide gives them roles, and else takes the file for the first column alone.
func (t *Table) makeUpHeader(text string, line int) error {
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	first = strings.Trim(first, " \t,;")
	if slices.ContainsFunc(t.guide().Columns, func(a Assignment) bool { return !a.declines() }) {
		t.separator = rune(separators[max(0, strings.IndexFunc(separators, func(r rune) bool { return strings.ContainsRune(first, r) }))])
		t.header = nil
		for i := range t.splitLine(first) {
			t.header = append(t.header, strconv.Itoa(i+1))
		}
		return nil
	}
	name := t.columns[0].Names[0]
	t.separator = ';'
	t.header = []string{name}
	if !t.suffices(t.header) {
		return t.noHeader(text)
	}
	byNumber := fmt.Sprintf("add a header, or give the columns by number, as in --column %s=1 (in a scenario, the key column)", name)
	if _, numeric := spelling(first); !numeric {
		return &Error{File: t.file, Line: line, Message: "there are several columns and no header; " + byNumber}
	}
	if t.options.Decimal == "" && mayBeTwoColumns(text) {
		return &Error{File: t.file, Line: line, Message: fmt.Sprintf(
			"with no header, %s may be two columns or one number. For two, %s; for one, give --decimal comma", Quote(first), byNumber)}
	}
	return nil
}

// mayBeTwoColumns reports that every row has a comma, or a space, between two numbers.
func mayBeTwoColumns(text string) bool {
	for line := range strings.Lines(text) {
		line = strings.Trim(line, " \t\n;")
		if line != "" && line[0] != '#' && !strings.ContainsAny(line, ", ") {
			return false
		}
	}
	return true
}

// noHeader says what the first line lacks, as that is most often meant for the header.
func (t *Table) noHeader(text string) error {
	if t.wanted != nil {
		return &Error{File: t.file, Message: "no header found; begin with a line that has " + t.columns[0].Names[0] + " for each column"}
	}
	var needed []string
	for _, c := range t.columns {
		if c.Required {
			needed = append(needed, c.Names[0])
		}
	}
	if anchor := slices.IndexFunc(t.columns, func(c Column) bool { return c.Anchor }); anchor >= 0 {
		needed = append(needed, t.columns[anchor].Names[0])
	}
	message := "no header found that names the columns " + strings.Join(needed, ",")
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	if first == "" {
		return &Error{File: t.file, Message: message + "; begin with such a line"}
	}
	missing := slices.Clone(needed)
	for _, heading := range strings.FieldsFunc(first, func(r rune) bool { return strings.ContainsRune(";,\t|\"", r) }) {
		if column := t.columnOf(heading); column >= 0 {
			missing = slices.DeleteFunc(missing, func(name string) bool { return name == t.columns[column].Names[0] })
		}
	}
	if len(missing) == 0 {
		missing = needed
	}
	return &Error{File: t.file, Message: fmt.Sprintf("%s; the first line, %s, lacks %s. "+
		"Rename a column, or give --column %s=HEADING (in a scenario, the key column)",
		message, Quote(first), strings.Join(missing, ", "), cmp.Or(append(missing, "ROLE")...))}
}

func (t *Table) headerFollows(text string) bool {
	lines := strings.SplitN(text, "\n", maxPreamble)
	return slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool { return !t.numbersOnly(line) && t.splitHeader(line, "") != nil })
}

// suffices reports that some headings name every required column, and an anchor if there are any.
func (t *Table) suffices(headings []string) bool {
	named := make([]bool, len(t.columns))
	for _, heading := range headings {
		if column := t.columnOf(heading); column >= 0 {
			named[column] = true
		}
	}
	var wantsAnchor, hasAnchor bool
	for column, c := range t.columns {
		if c.Required && !named[column] && !t.Declined(column) {
			return false
		}
		wantsAnchor = wantsAnchor || c.Anchor
		hasAnchor = hasAnchor || c.Anchor && named[column]
	}
	return slices.Contains(named, true) && hasAnchor == wantsAnchor
}

// splitHeader finds the separator under which the line names most columns, and sets it.
func (t *Table) splitHeader(line, below string) (header []string) {
	most := 0
	best := ';'
	for _, separator := range separators {
		t.separator = separator
		fields := t.splitLine(line)
		known := 0
		for i, field := range fields {
			fields[i] = strings.ReplaceAll(field, "\n", " ")
			if t.columnOf(fields[i]) >= 0 {
				known++
			}
		}
		// A title may hold the word "time", so with spaces every word must be a column, or have a cell below it.
		maybeTitle := separator == ' ' && known < len(fields) && !t.rowFits(below, len(fields)) && !t.hasRowNames(fields, below)
		if known > most && !maybeTitle && t.suffices(fields) {
			header = fields
			most = known
			best = separator
		}
	}
	t.separator = best
	return header
}

// rowFits reports that the text begins with a row of so many cells, which holds a number.
func (t *Table) rowFits(text string, width int) bool {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	cells := t.splitLine(line)
	return len(cells) == width && slices.ContainsFunc(cells, t.numbersOnly)
}
