package table

import (
	"fmt"
	"slices"
	"strings"
)

// hashedRows sorts the lines that begin with "# " into comments and rows. Those that look like data are data if no row is unlike them.
type hashedRows struct {
	comments int
	likeData []position
	unhashed bool // some row does not begin with #

	dayFirst, monthFirst *Calendar
}

func isHashed(cell string) bool { return cell == "#" || strings.HasPrefix(cell, "# ") } // but #N/A is a bad cell

// isComment counts a line as one or the other.
func (h *hashedRows) isComment(t *Table, at position, cells []string) bool {
	switch {
	case !isHashed(cells[0]):
		h.unhashed = h.unhashed || !strings.HasPrefix(cells[0], "#")
	case h.looksLikeData(t, cells):
		h.likeData = append(h.likeData, at)
	default:
		h.comments++
		return true
	}
	return false
}

// looksLikeData reports that the cells fit under the header, with a number or a time where one belongs.
func (h *hashedRows) looksLikeData(t *Table, cells []string) bool {
	if len(cells) > len(t.header) {
		return false
	}
	for column, c := range t.columns {
		holdsValue := func(place int) bool { return h.isValue(strings.TrimLeft(cellAt(cells, place), "# ")) }
		if c.Numeric && slices.ContainsFunc(t.places[column], holdsValue) {
			return true
		}
	}
	return false
}

func (h *hashedRows) isValue(text string) bool {
	_, isNumber := spelling(text)
	_, isLength := Duration(text)
	if isNumber || isLength {
		return true
	}
	_, _, dayFirst := h.dayFirst.Parse(text)
	_, _, monthFirst := h.monthFirst.Parse(text)
	return dayFirst || monthFirst
}

// settle asks about the lines that may be rows, or rows that were commented out.
func (h *hashedRows) settle(t *Table) error {
	if h.comments > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%d lines that begin with \"# \" are taken for comments", h.comments))
	}
	if len(h.likeData) == 0 || !h.unhashed {
		return nil
	}
	message := fmt.Sprintf("begins with \"# \" as a comment does, but looks like data; %d lines are like this. "+
		"To read them, remove the #. To leave them out, remove them, or %s", len(h.likeData), skipAdvice)
	var err error
	for _, at := range slices.Backward(h.likeData) {
		err = &rowError{&Error{File: t.file, Line: int(at.line), Message: message}, at}
		t.options.bad.add(err)
	}
	return err
}
