// Package report writes results for a terminal, and as JSON and CSV.
package report

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Width is the number of columns that text keeps within.
const Width = 100

// Printable escapes what would move a terminal's cursor or change its state.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// A Text is built up line by line.
type Text struct{ strings.Builder }

// Line adds a blank line.
func (t *Text) Line() { t.WriteByte('\n') }

// Paragraph adds a text, after a blank line unless it is the first.
func (t *Text) Paragraph(text string) {
	if t.Len() > 0 {
		t.Line()
	}
	t.Wrap("", "%s", text)
}

func (t *Text) lines() int { return strings.Count(t.String(), "\n") }

func padded(text string, width int) string {
	return text + strings.Repeat(" ", max(0, width-uniseg.StringWidth(text)))
}

// Wrap adds a paragraph, with its later lines indented like the end of lead.
func (t *Text) Wrap(lead, format string, args ...any) {
	indent := strings.Repeat(" ", uniseg.StringWidth(lead))
	line := lead
	flush := func() {
		t.WriteString(strings.TrimRight(line, " ") + "\n")
		line = indent
	}
	for i, word := range strings.Fields(Printable(fmt.Sprintf(format, args...))) {
		switch {
		case i == 0:
		case fits(line + " " + word):
			line += " "
		default:
			flush()
		}
		for _, r := range word { // a word may be longer than a line
			if !fits(line + string(r)) {
				flush()
			}
			line += string(r)
		}
	}
	flush()
}

func fits(line string) bool { return len(line) <= Width || uniseg.StringWidth(line) <= Width }

// Table adds aligned rows. A row of one cell is a heading. A first cell that is
// too wide gets a line of its own, and an empty column is left out.
func (t *Text) Table(rows [][]string) {
	widths := narrowed(columnWidths(rows))
	for _, row := range rows {
		t.tableLine(row, widths)
	}
}

// narrowed gives the first column no more than the others leave.
func narrowed(widths []int) []int {
	const narrowest = 4
	widths[0] = max(narrowest, min(widths[0], Width-total(widths[1:])))
	return widths
}

func (t *Text) tableLine(row []string, widths []int) {
	isHeading := len(row) == 1
	if isHeading || uniseg.StringWidth(Printable(row[0])) > widths[0] {
		text := strings.TrimLeft(row[0], " ")
		t.Wrap(row[0][:len(row[0])-len(text)], "%s", text)
		if isHeading {
			return
		}
		row = append([]string{""}, row[1:]...)
	}
	var line string
	for i, cell := range row {
		if widths[i] > 0 {
			line += padded(Printable(cell), widths[i]+gap)
		}
	}
	t.WriteString(strings.TrimRight(line, " ") + "\n")
}

const gap = 2

func columnWidths(rows [][]string) []int { return widthsOf(slices.Values(rows)) }

// widthsOf gives 0 for a column that has only its header.
func widthsOf(rows iter.Seq[[]string]) (widths []int) {
	var headerWidths []int
	for row := range rows {
		if widths == nil {
			widths = make([]int, len(row))
			for _, heading := range row {
				headerWidths = append(headerWidths, uniseg.StringWidth(heading))
			}
			continue
		}
		for i := 0; i < len(row) && len(row) > 1; i++ {
			if row[i] != "" {
				widths[i] = max(widths[i], uniseg.StringWidth(Printable(row[i])), headerWidths[i])
			}
		}
	}
	return widths
}

func total(widths []int) (sum int) {
	for _, width := range widths {
		if width > 0 {
			sum += width + gap
		}
	}
	return sum
}

// Count writes a whole number with commas.
func Count(n int64) string { return english.Sprintf("%d", n) }

var english = message.NewPrinter(language.English)
