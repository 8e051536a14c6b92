package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"
)

// A Calendar reads the common spellings of a date and time. Those without a zone are in UTC.
type Calendar struct {
	dates, clocks, offsets layouts
	// whole are the forms that do not come apart into a date, a clock and an offset.
	whole layouts
	order string
}

// The orders in which a date such as 03/04/25 may be written.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	YearFirst  = "ymd"
)

var dateOrders = []string{DayFirst, MonthFirst, YearFirst}

// numericDates are the layouts that depend on the order. Dots or dashes may stand for the slashes.
var numericDates = map[string]layouts{DayFirst: {"2/1/2006", "2/1/06"}, MonthFirst: {"1/2/2006", "1/2/06"}, YearFirst: {"06/1/2"}}

// NewCalendar returns a calendar that reads 03/04/25 in the given order.
func NewCalendar(order string) *Calendar {
	c := &Calendar{
		order: order,
		dates: layouts{"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06",
			"Jan 2 2006", "January 2 2006", "Mon 2 Jan 2006", "Mon Jan 2 2006", "Monday January 2 2006", "Monday 2 January 2006"},
		clocks:  layouts{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM", "3:04:05PM", "3:04PM"},
		offsets: layouts{"Z07:00", "Z0700", "Z07"},
		whole:   layouts{compactWithOffset, "20060102T150405", "Mon Jan 2 15:04:05 2006"},
	}
	for _, layout := range numericDates[order] {
		c.dates = append(c.dates, layout, strings.ReplaceAll(layout, "/", "."), strings.ReplaceAll(layout, "/", "-"))
	}
	return c
}

const compactWithOffset = "20060102T150405Z0700"

// layouts are the ways to write one thing. The one that last fitted comes first, as the next row most likely shares it.
type layouts []string

func (l layouts) parse(text string) (time.Time, bool) {
	for i, layout := range l {
		if at, err := time.Parse(layout, text); err == nil {
			l[0], l[i] = l[i], l[0]
			return at, true
		}
	}
	return time.Time{}, false
}

// zoneHours are the offsets of the zone names that have one common meaning.
var zoneHours = map[string]float64{
	"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2,
	"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3,
	"SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}

var doubtfulZones = map[string]string{
	"CST": "US Central (-06:00) or China (+08:00)",
	"IST": "India (+05:30), Israel (+02:00) or Ireland (+01:00)",
	"BST": "Britain (+01:00) or Bangladesh (+06:00)",
	"AST": "Atlantic (-04:00) or Arabia (+03:00)",
}

// ZoneDoubt gives the readings of a date's zone name if it has several, and else "".
func ZoneDoubt(text string) string {
	for word := range strings.FieldsSeq(strings.ToUpper(text)) {
		if readings, ok := doubtfulZones[word]; ok {
			return word + " may be " + readings + "; write the offset in its place"
		}
	}
	return ""
}

func parseCompact(text string) (time.Time, bool) {
	const layout = "20060102150405"
	const toDay, toMinute = 8, 12
	if len(text) != toDay && len(text) != toMinute && len(text) != len(layout) {
		return time.Time{}, false
	}
	at, err := time.Parse(layout[:len(text)], text)
	return at, err == nil && at.Year() >= 1970 && at.Year() < 2100
}

// IsCompactDate reports whether digits spell a date from 1970 to 2099, such as 20250110 or 202501101430.
func IsCompactDate(text string) bool {
	_, ok := parseCompact(text)
	return ok
}

// Parse reads one date, and reports whether it had a zone.
func (c *Calendar) Parse(text string) (at time.Time, zoned, ok bool) {
	if at, ok := parseCompact(text); ok {
		return at, false, true
	}
	var words []string
	var zone string
	for word := range strings.FieldsSeq(strings.ToUpper(text)) {
		name := strings.Trim(word, "()")
		_, known := zoneHours[name]
		if zone == "" && (known || doubtfulZones[name] != "") {
			zone = name
		} else {
			words = append(words, strings.TrimSuffix(word, ","))
		}
	}
	at, zoned, ok = c.parseLayouts(strings.Join(words, " "))
	if !ok || zoned || zone == "" { // an offset says more than a name beside it
		return at, zoned, ok
	}
	hours, known := zoneHours[zone]
	return at.Add(-time.Duration(hours * float64(time.Hour))), true, known
}

func (c *Calendar) parseLayouts(text string) (at time.Time, zoned, ok bool) {
	at, zoned, ok = c.parseParts(text)
	if ok {
		return at, zoned, true
	}
	at, ok = c.whole.parse(text)
	return at, ok && c.whole[0] == compactWithOffset, ok
}

// parseParts reads a date, which a clock may follow, and then an offset.
func (c *Calendar) parseParts(text string) (at time.Time, zoned, ok bool) {
	upToHour, _, hasClock := strings.Cut(text, ":")
	endOfDate := strings.LastIndexAny(upToHour, "T ")
	if !hasClock || endOfDate < 0 {
		at, ok = c.dates.parse(text)
		return at, false, ok
	}
	date, ok := c.dates.parse(text[:endOfDate])
	if !ok {
		return at, false, false
	}
	rest := text[endOfDate+1:]
	zone := time.UTC
	startOfOffset := strings.IndexAny(rest, "Z+-")
	zoned = startOfOffset >= 0
	if zoned {
		offset, ok := c.offsets.parse(rest[startOfOffset:])
		if !ok {
			return at, false, false
		}
		_, seconds := offset.Zone()
		zone = time.FixedZone("", seconds)
		rest = strings.TrimSpace(rest[:startOfOffset])
	}
	clock, ok := c.clocks.parse(rest)
	at = time.Date(date.Year(), date.Month(), date.Day(), clock.Hour(), clock.Minute(), clock.Second(), clock.Nanosecond(), zone)
	return at, zoned, ok
}

// Calendar returns the calendar that reads every date in the columns. If several
// orders of day, month and year do, and differ, the options must say which is meant.
func (t *Table) Calendar(columns ...int) (*Calendar, error) {
	if t.options.Dates != "" {
		return NewCalendar(t.options.Dates), nil
	}
	var possible []*Calendar
	for _, order := range dateOrders {
		possible = append(possible, NewCalendar(order))
	}
	dotted := true
	for row, column := range t.datesWithOrder(columns) {
		text := t.Text(row, column)
		fitting := slices.DeleteFunc(slices.Clone(possible), func(c *Calendar) bool {
			_, _, ok := c.Parse(text)
			return !ok
		})
		switch len(fitting) {
		case 0: // which reading the cell reports
		case 1:
			return fitting[0], nil
		default:
			possible = fitting
			dotted = dotted && text[strings.IndexAny(text, dateMarks)] == '.'
		}
	}
	if dotted && possible[0].order == DayFirst { // by custom, 03.04.2025 is in April
		possible = slices.DeleteFunc(possible, func(c *Calendar) bool { return c.order == MonthFirst })
	}
	for row, column := range t.datesWithOrder(columns) {
		if err := t.askOrder(row, column, possible); err != nil {
			return nil, err
		}
	}
	return possible[0], nil
}

const dateMarks = "/-."

// datesWithOrder yields the row and column of each cell that begins with a field of one or two digits.
func (t *Table) datesWithOrder(columns []int) iter.Seq2[int, int] {
	return func(yield func(row, column int) bool) {
		for row := range t.Len() {
			for _, column := range columns {
				mark := strings.IndexAny(t.Text(row, column), dateMarks)
				if (mark == 1 || mark == 2) && !yield(row, column) {
					return
				}
			}
		}
	}
}

// askOrder refuses a cell that the calendars read differently.
func (t *Table) askOrder(row, column int, calendars []*Calendar) error {
	text := t.Text(row, column)
	var readings, flags []string
	for _, c := range calendars {
		at, _, _ := c.Parse(text)
		readings = append(readings, at.Format("2 January 2006"))
		flags = append(flags, "--dates "+c.order)
	}
	if len(slices.Compact(slices.Clone(readings))) == 1 {
		return nil
	}
	return t.cellError(row, column, fmt.Sprintf("%s may be %s; give %s (in a scenario, the key dates)",
		Quote(text), strings.Join(readings, " or "), strings.Join(flags, " or ")))
}
