// Package table reads tables as people and spreadsheets save
// them. What a file marks or proves about itself is detected; what it leaves
// ambiguous is an error that names the option that settles it.
package table

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/faultsim/faultsim/internal/charset"
)

// MaxBytes is the size of the largest table.
const MaxBytes = 1 << 30

// maxPreamble is how many lines may stand above the header.
const maxPreamble = 100

// Options settle what a file leaves ambiguous. The zero value settles nothing.
type Options struct {
	Decimal string // "point" or "comma"
	Dates   string // "dmy", "mdy" or "ymd"
	Guide   *Guide // nil for none

	bad *badRows // nil unless they are skipped
}

// A Column is one that the reader wants.
type Column struct {
	Names    []string // in lower case; the first is used in messages
	Required bool
	Numeric  bool
	// Anchor columns stand in for each other: a header must name one of them.
	Anchor bool
	// Several lets a guide make the column up of several headings, whose cells are joined with "/".
	Several bool
	// Rare columns are so often absent that a heading like their name is not taken to be misspelt.
	Rare bool
}

// A Table holds the wanted columns of a file.
type Table struct {
	// Notes say what was passed over.
	Notes []string

	file      string
	options   Options
	columns   []Column
	wanted    func(heading string) bool // nil unless every heading makes a column
	cells     []*packed                 // by column; nil for one that the file lacks
	length    int
	stretches []stretch
	positions []position // of each row, where bad rows are skipped
	header    []string
	places    [][]int // where each column is in the header
	extras    []Extra // for each heading
	leftOut   int     // rows that the guide does not want
	separator rune
	several   bool // it has more than one column
	decimal   byte // 0 until something settles it
}

// A stretch is rows whose lines in the file are evenly spaced, which most often all are.
type stretch struct{ firstRow, firstLine, step int32 }

func (s stretch) line(row int) int { return int(s.firstLine) + int(s.step)*(row-int(s.firstRow)) }

// line returns where a row is in the file.
func (t *Table) line(row int) int {
	after := sort.Search(len(t.stretches), func(i int) bool { return int(t.stretches[i].firstRow) > row })
	return t.stretches[after-1].line(row)
}

// Read finds the header and reads the rows below it, or reads a list of JSON objects.
// A file of bare numbers is taken for the first column, if no other is required.
func Read(file string, data []byte, columns []Column, options Options) (*Table, error) {
	t := &Table{file: file, options: options, columns: columns, cells: make([]*packed, len(columns))}
	return t.read(data)
}

func (t *Table) read(data []byte) (*Table, error) {
	file, options := t.file, t.options
	text, err := charset.View(data)
	switch {
	case err != nil:
		return nil, &Error{File: file, Message: err.Error()}
	case !slices.Contains([]string{"", "point", "comma"}, options.Decimal):
		return nil, &Error{File: file, Key: "decimal", Message: "must be point or comma"}
	case options.Dates != "" && !slices.Contains(dateOrders, options.Dates):
		return nil, &Error{File: file, Key: "dates", Message: "must be dmy, mdy or ymd"}
	}
	if err := t.checkRoles(); err != nil {
		return nil, err
	}
	open := t.openText
	if looksLikeJSON(text) {
		open = t.openJSON
	}
	headerLine, rows, err := open(text)
	if err != nil {
		return nil, err
	}
	for i, heading := range t.header {
		t.header[i] = strings.Clone(heading) // the text is only borrowed
	}
	t.several = len(t.header) > 1
	place := t.place
	if t.wanted != nil {
		place = t.placeEvery
	}
	if err := place(headerLine); err != nil {
		return nil, err
	}
	if err := t.keep(rows, headerLine); err != nil {
		return nil, err
	}
	return t, t.settleDecimal()
}

// Len returns the number of rows.
func (t *Table) Len() int { return t.length }

// Has reports whether the file has a column.
func (t *Table) Has(column int) bool { return t.cells[column] != nil }

// Text returns a cell without the space around it.
func (t *Table) Text(row, column int) string { return t.cells[column].at(row) }

// Heading returns a column's heading in the file, or "".
func (t *Table) Heading(column int) string {
	var headings []string
	for _, place := range t.places[column] {
		headings = append(headings, t.header[place])
	}
	return strings.Join(headings, "+")
}

// An Extra is a column of the file that has no role.
type Extra struct {
	Heading string
	Values  []string // the first few that differ
	More    bool     // there are others
}

const mostValues = 8

func (e *Extra) see(value string) {
	switch {
	case e.More || slices.Contains(e.Values, value):
	case len(e.Values) == mostValues:
		e.More = true
	default:
		e.Values = append(e.Values, strings.Clone(value))
	}
}

// Unused returns the columns that have no role and pick no rows.
func (t *Table) Unused() (unused []Extra) {
	for place, extra := range t.extras {
		if t.isUnused(place) {
			unused = append(unused, extra)
		}
	}
	return unused
}

// Reading says which heading had which role, and how many rows were picked.
func (t *Table) Reading() []string {
	var roles []string
	for column, c := range t.columns {
		if t.Has(column) {
			roles = append(roles, c.Names[0]+" from "+Quote(t.Heading(column)))
		}
	}
	reading := []string{fmt.Sprintf("%d rows, with %s", t.Len(), strings.Join(roles, ", "))}
	if t.leftOut > 0 {
		reading = append(reading, fmt.Sprintf("%d other rows do not meet the conditions", t.leftOut))
	}
	return reading
}
