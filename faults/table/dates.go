package table

import (
	"strings"
	"time"
)

// A Calendar reads the common spellings of a date and time. Those without a zone are in UTC.
type Calendar struct {
	layouts []string // the one that last fitted comes first
}

// NewCalendar returns a calendar that reads 03/04/2025 day first, or month first.
func NewCalendar(dayFirst bool) *Calendar {
	dates := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2.1.2006", "2.1.06", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06",
		"Jan 2 2006", "January 2 2006", "Mon 2 Jan 2006", "Mon Jan 2 2006", "Monday January 2 2006", "Monday 2 January 2006"}
	if dayFirst {
		dates = append(dates, "2/1/2006", "2/1/06", "2-1-2006")
	} else {
		dates = append(dates, "1/2/2006", "1/2/06", "1-2-2006")
	}
	c := &Calendar{layouts: []string{"20060102T150405Z0700", "20060102T150405", "Mon Jan 2 15:04:05 2006"}}
	for _, date := range dates {
		c.layouts = append(c.layouts, date)
		for _, clock := range []string{"T15:04:05", " 15:04:05", "T15:04", " 15:04", " 3:04:05 PM", " 3:04 PM", " 3:04:05PM", " 3:04PM"} {
			for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700"} {
				c.layouts = append(c.layouts, date+clock+zone)
			}
		}
	}
	return c
}

var dateNoise = strings.NewReplacer(", ", " ", " UTC", "Z", " GMT", "Z")

// Parse reads one date, and reports whether it had a zone.
func (c *Calendar) Parse(text string) (at time.Time, zoned, ok bool) {
	text = dateNoise.Replace(strings.Join(strings.Fields(strings.ToUpper(text)), " "))
	for i, layout := range c.layouts {
		if at, err := time.Parse(layout, text); err == nil {
			copy(c.layouts[1:], c.layouts[:i])
			c.layouts[0] = layout
			return at, strings.Contains(layout, "Z07"), true
		}
	}
	return at, false, false
}

// Calendar returns the calendar that reads every date in the columns. If both
// orders of day and month do, and differ, the options must say which is meant.
func (t *Table) Calendar(columns ...int) (*Calendar, error) {
	if t.options.Dates != "" {
		return NewCalendar(t.options.Dates == "dmy"), nil
	}
	dayFirst, monthFirst := NewCalendar(true), NewCalendar(false)
	var doubt error
	for row := range t.Len() {
		for _, column := range columns {
			text := t.Text(row, column)
			if at := strings.IndexAny(text, "/-"); at < 1 || at > 2 {
				continue
			}
			a, _, dmy := dayFirst.Parse(text)
			b, _, mdy := monthFirst.Parse(text)
			switch {
			case dmy && !mdy:
				return dayFirst, nil
			case !dmy: // or neither fits, which reading the cell reports
				return monthFirst, nil
			case !a.Equal(b) && doubt == nil:
				doubt = t.Errorf(row, column, "%s may be %s or %s; give --dates dmy or --dates mdy (in a scenario, the key dates)",
					Quote(text), a.Format("2 January"), b.Format("2 January"))
			}
		}
	}
	return dayFirst, doubt
}
