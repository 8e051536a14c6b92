package report

import (
	"slices"

	"github.com/rivo/uniseg"
)

// A column is a header and a cell for each line.
type column struct {
	header string
	cells  []string
}

func columnOf[T any](header string, lines []T, cell func(T) string) column {
	c := column{header: header}
	for _, line := range lines {
		c.cells = append(c.cells, cell(line))
	}
	return c
}

// width includes the gap after the column. It is 0 for an empty one, which no table shows.
func (c column) width() (width int) {
	for _, cell := range c.cells {
		width = max(width, uniseg.StringWidth(Printable(cell)))
	}
	if width == 0 {
		return 0
	}
	return max(width, uniseg.StringWidth(Printable(c.header))) + gap
}

// mostLabelWidth is the most room that the first column can claim. A longer label gets a line of its own.
const mostLabelWidth = 40

func fitAcross(columns ...column) bool {
	width := min(columns[0].width(), mostLabelWidth)
	for _, c := range columns[1:] {
		width += c.width()
	}
	return width <= Width+gap
}

// fitting keeps the columns for which there is room, taking them by the given ranks, the least first.
func fitting(columns []column, ranks []int) []column {
	order := make([]int, len(columns))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return ranks[a] - ranks[b] })
	kept := make([]column, len(columns))
	for _, i := range order {
		kept[i] = columns[i]
		if !fitAcross(kept...) {
			kept[i] = column{}
		}
	}
	return kept
}

// tableOf turns columns into rows, under a header. The first column is always kept.
func tableOf(columns []column) [][]string {
	table := make([][]string, 1+len(columns[0].cells))
	for i, c := range columns {
		if i > 0 && c.width() == 0 {
			continue
		}
		table[0] = append(table[0], c.header)
		for line, cell := range c.cells {
			table[1+line] = append(table[1+line], cell)
		}
	}
	return table
}

// Evenly returns so many of the places from 0 to n-1, with both ends.
func Evenly(n, most int) (places []int) {
	for i := range min(n, most) {
		places = append(places, i*(n-1)/max(1, min(n, most)-1))
	}
	return places
}
