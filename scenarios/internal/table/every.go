package table

import (
	"slices"
	"strings"
)

// ReadEvery reads a table whose columns are not known beforehand: each heading makes one, in the order of the file.
// The header is the first line with a heading that is wanted. For messages, kind says what such a heading is.
func ReadEvery(file string, data []byte, kind string, wanted func(heading string) bool, options Options) (*Table, error) {
	t := &Table{file: file, options: options, columns: []Column{{Names: []string{kind}, Required: true}}}
	t.wanted = func(heading string) bool {
		name, _ := SplitHeading(heading)
		return !strings.ContainsAny(name, ";,\t|") && wanted(heading)
	}
	return t.read(data)
}

// placeEvery gives each heading a column.
func (t *Table) placeEvery(line int) error {
	t.columns = nil
	t.cells = nil
	for place, heading := range t.header {
		if heading == "" { // the rows' names, as pandas and R write them
			continue
		}
		t.columns = append(t.columns, Column{Names: []string{heading}, Numeric: true})
		t.cells = append(t.cells, new(packed))
		t.places = append(t.places, []int{place})
	}
	if !slices.ContainsFunc(t.header, t.wanted) {
		return &Error{File: t.file, Line: line, Message: "none of these headings is known: " + Quote(strings.Join(t.header, ", "))}
	}
	return nil
}

// Width returns the number of columns.
func (t *Table) Width() int { return len(t.columns) }

// Place returns the file and the line of a row.
func (t *Table) Place(row int) (file string, line int) { return t.file, t.line(row) }

// IsNumber reports whether a cell is a number, with either decimal mark.
func (t *Table) IsNumber(row, column int) bool {
	_, numeric := spelling(t.Text(row, column))
	return numeric
}

// SplitHeading parts a heading such as "repair (in days)" from what it has in brackets, which it gives as "days".
func SplitHeading(heading string) (name, unit string) {
	parts := bracketed.FindStringSubmatch(heading)
	if parts == nil {
		return heading, ""
	}
	return strings.TrimSuffix(heading, parts[0]), strings.TrimPrefix(strings.Trim(parts[1], " ."), "in ")
}
