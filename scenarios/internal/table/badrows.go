package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const skipAdvice = "give --skip-bad-rows (in a scenario, the key skip_bad_rows)"

// A position tells a row from all others in its file. In JSON, several may share a line.
type position struct{ line, inLine int32 }

// next returns the position of the following row, which is on the given line.
func (p position) next(line int) position {
	if int(p.line) == line {
		return position{p.line, p.inLine + 1}
	}
	return position{line: int32(line)}
}

// A rowError is a fault in one row, without which the file may be read.
type rowError struct {
	cause *Error
	at    position
}

func (e *rowError) Error() string { return e.cause.Error() }
func (e *rowError) Unwrap() error { return e.cause }

// badRows are those that a reading leaves out.
type badRows struct {
	at    map[position]bool
	first *Error // the fault on the earliest line
	good  int    // how many rows the last reading kept
}

// add reports whether err blames a row that can be left out.
func (b *badRows) add(err error) bool {
	bad, ok := errors.AsType[*rowError](err)
	if b == nil || !ok {
		return false
	}
	b.at[bad.at] = true
	if b.first == nil || bad.cause.Line < b.first.Line {
		b.first = bad.cause
	}
	return true
}

func (b *badRows) has(at position) bool { return b != nil && b.at[at] }

func (b *badRows) note() string {
	const mostListed = 20
	var lines []int
	for at := range b.at {
		lines = append(lines, int(at.line))
	}
	slices.Sort(lines)
	lines = slices.Compact(lines)
	var listed []string
	for _, line := range lines[:min(len(lines), mostListed)] {
		listed = append(listed, strconv.Itoa(line))
	}
	list := strings.Join(listed, ", ")
	if len(lines) > mostListed {
		list += fmt.Sprintf(" and %d more", len(lines)-mostListed)
	}
	reason, _, _ := strings.Cut(b.first.Message, "; ")
	if b.first.Key != "" {
		reason = b.first.Key + ": " + reason
	}
	if len(b.at) == 1 {
		return fmt.Sprintf("1 bad row is skipped, on line %s (%s)", list, reason)
	}
	return fmt.Sprintf("%d bad rows are skipped, on lines %s (the first: %s)", len(b.at), list, reason)
}

// SkipBadRows calls read, which must pass its options on to Read. If the guide says to skip bad rows, it calls read anew
// without those that were refused, so that they leave no trace in the result. The notes say which they were.
func SkipBadRows(options Options, read func(Options) error) (notes []string, err error) {
	if options.Guide == nil || !options.Guide.SkipBadRows {
		return nil, read(options)
	}
	// EachRow finds all its bad rows in one reading. A check across rows finds one at a time, which must not take for ever.
	const freeReadings, mostRowsReread = 10, 5_000_000
	bad := &badRows{at: map[position]bool{}}
	options.bad = bad
	for readings := 1; ; readings++ {
		known := len(bad.at)
		err = read(options)
		foundMore := bad.add(err) && len(bad.at) > known
		tooSlow := readings > freeReadings && readings > mostRowsReread/max(1, bad.good)
		switch {
		case foundMore && !tooSlow:
		case foundMore || len(bad.at) > bad.good:
			return nil, bad.tooMany()
		case err != nil || len(bad.at) == 0:
			return nil, err
		default:
			return []string{bad.note()}, nil
		}
	}
}

// tooMany takes it that the fault lies in how the file is read, and not in its rows.
func (b *badRows) tooMany() error {
	refusal := *b.first
	refusal.Message = strings.TrimSuffix(refusal.Message, ", or "+skipAdvice)
	refusal.Message += fmt.Sprintf(". At least %d rows are bad, which is too many to skip", len(b.at))
	return &refusal
}

// EachRow visits the rows until one is refused, and returns the error.
// Where bad rows are skipped, it first goes on to find the others.
func (t *Table) EachRow(visit func(row int) error) error {
	var first error
	for row := range t.Len() {
		err := visit(row)
		if err == nil {
			continue
		}
		if first == nil {
			first = err
		}
		if !t.options.bad.add(err) {
			break
		}
	}
	return first
}

// Errorf returns an error that names a cell. If it names a flag, and the cell is not a missing value, it is a question about the file.
// Otherwise the row is a bad one, which may be skipped.
func (t *Table) Errorf(row, column int, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	missing := t.Has(column) && row < t.Len() && slices.Contains(missingValues, strings.ToLower(t.Text(row, column)))
	if strings.Contains(format, "--") && !missing {
		return t.cellError(row, column, message)
	}
	return t.badCell(row, column, message)
}

var missingValues = []string{"", "na", "n/a", "#n/a", "nan", "null", "?"}

func (t *Table) cellError(row, column int, message string) *Error {
	return &Error{t.file, t.line(row), t.columns[column].Names[0], message}
}

func (t *Table) badCell(row, column int, message string) error {
	cause := t.cellError(row, column, message)
	if t.options.bad == nil {
		return cause
	}
	return &rowError{cause, t.positions[row]}
}

// badLine refuses a row that cannot be split into cells, or skips it and returns nil.
func (t *Table) badLine(at position, message string) error {
	err := &rowError{&Error{File: t.file, Line: int(at.line), Message: message + ", or " + skipAdvice}, at}
	if t.options.bad.add(err) {
		return nil
	}
	return err.cause
}
