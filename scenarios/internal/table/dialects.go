package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// sampleLines returns the first few lines that are not blank.
func sampleLines(text string) (lines []string) {
	const most = 100
	for line := range strings.Lines(text) {
		if len(lines) == most {
			break
		}
		if strings.TrimSpace(line) != "" {
			lines = append(lines, strings.Trim(line, " \n"))
		}
	}
	return lines
}

// wrappedHeader reads a header in which quoted headings run over several lines, and returns the text below it.
func (t *Table) wrappedHeader(text string) (header []string, below string) {
	const mostLines = 30
	var length, lines, quotes int
	for line := range strings.Lines(text) {
		length += len(line)
		lines++
		quotes += strings.Count(line, `"`)
		if quotes%2 == 0 || lines == mostLines {
			break
		}
	}
	if lines < 2 || quotes%2 != 0 {
		return nil, ""
	}
	header = t.splitHeader(text[:length], text[length:])
	if _, err := t.reader(text[:length]).Read(); err != nil {
		return nil, ""
	}
	return header, text[length:]
}

// headRowNames adds an empty heading if the rows begin with names that have none, as those of R's write.table do.
func (t *Table) headRowNames(body string) {
	own := t.separator
	candidates := string(own)
	if len(t.header) == 1 { // which shows no separator
		candidates = separators
	}
	for _, t.separator = range candidates {
		if t.hasRowNames(t.header, body) {
			t.header = slices.Insert(t.header, 0, "")
			t.Notes = append(t.Notes, "the first cell of each row has no heading, and is taken for the row's name")
			return
		}
	}
	t.separator = own
}

// hasRowNames reports that each row has one cell more than the header, and that the first ones are quoted and differ, or count the rows.
func (t *Table) hasRowNames(header []string, body string) bool {
	const fewestCounted = 3
	lines := sampleLines(body)
	names := map[string]bool{}
	quoted, counted, endsEmpty := true, true, true
	for i, line := range lines {
		cells := t.splitLine(line)
		if len(cells) != len(header)+1 || names[cells[0]] {
			return false
		}
		names[cells[0]] = true
		quoted = quoted && line[0] == '"'
		counted = counted && cells[0] == strconv.Itoa(i+1)
		endsEmpty = endsEmpty && cells[len(header)] == ""
	}
	if len(lines) == 0 {
		return false
	}
	if endsEmpty { // The rows may just end with a separator. But R quotes no number, so a quoted cell is not the first column's.
		first := t.columnOf(header[0])
		return quoted && counted && first >= 0 && t.columns[first].Numeric && strings.Count(lines[0], `"`) == 2
	}
	mayBeOneNumber := len(header) == 1 && t.separator == ','
	return quoted || counted && len(lines) >= fewestCounted && !mayBeOneNumber
}

// seriesHeader reads the heading 0, which pandas gives to a series without a name. It returns nil for any other line.
func (t *Table) seriesHeader(line, body string, number int) ([]string, error) {
	line = strings.Trim(line, " ")
	indexed := len(line) == 2 && line[1] == '0' && isSeparator(rune(line[0]))
	if line != "0" && !indexed {
		return nil, nil
	}
	role := t.columns[0].Names[0]
	header := []string{role}
	chosen := t.columnOf("0") >= 0
	if chosen {
		header[0] = "0"
	}
	if !t.suffices(header) {
		return nil, nil
	}
	t.separator = ';'
	if indexed {
		t.separator = rune(line[0])
		return slices.Insert(header, 0, ""), nil
	}
	// Among fractions, pandas would write a value of 0 as 0.0.
	whole := func(line string) bool { return !strings.Contains(line, ".") }
	if !chosen && slices.ContainsFunc(sampleLines(body), whole) {
		return nil, &Error{File: t.file, Line: number, Message: fmt.Sprintf("0 may be a heading, as pandas writes it, or a value. "+
			"For a heading, give --column %s=0; for a value, --column %[1]s=1 (in a scenario, the key column)", role)}
	}
	t.Notes = append(t.Notes, fmt.Sprintf("the 0 on line %d is taken for a heading, as pandas writes it", number))
	return header, nil
}
