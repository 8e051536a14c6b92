// Package units is the one table of units of time, for scenarios and for the headings of tables.
// A year has 365 days, and a month is a twelfth of that. Letter case does not count.
package units

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

const (
	day   = 24 * time.Hour
	week  = 7 * day
	year  = 365 * day
	month = year / 12
)

// minuteInScenario is no unit in a heading, where it may as well be months or miles.
const minuteInScenario = "m"

type unit struct {
	length time.Duration
	// names can also be the unit that a scenario counts in. The first is the one to print.
	names []string
	// others are read after a number and in a heading. As a scenario's unit they are mere labels, like cycles.
	others []string
}

var all = []unit{
	{time.Nanosecond, []string{"ns"}, []string{"nanoseconds"}},
	{time.Microsecond, []string{"us", "µs", "μs"}, []string{"microseconds"}},
	{time.Millisecond, []string{"ms"}, []string{"msec", "milliseconds"}},
	{time.Second, []string{"s", "sec", "second", "seconds"}, []string{"secs"}},
	{time.Minute, []string{"min", minuteInScenario, "minute", "minutes"}, []string{"mins"}},
	{time.Hour, []string{"h", "hr", "hour", "hours"}, []string{"hrs"}},
	{day, []string{"d", "day", "days"}, nil},
	{week, []string{"w", "week", "weeks"}, []string{"wk", "wks"}},
	{month, nil, []string{"months", "month", "mo"}},
	{year, []string{"y", "yr", "year", "years"}, []string{"yrs"}},
}

// OfScenario returns the length of the unit that a scenario or a fit counts in, or 0 if that is only a label.
func OfScenario(name string) time.Duration {
	name = strings.ToLower(name)
	for _, u := range all {
		if slices.Contains(u.names, name) {
			return u.length
		}
	}
	return 0
}

// AfterNumber returns the length of the unit in a time such as 90s, or 0.
func AfterNumber(name string) time.Duration {
	name = strings.ToLower(name)
	for _, u := range all {
		if slices.Contains(u.names, name) || slices.Contains(u.others, name) {
			return u.length
		}
	}
	return 0
}

// InHeading returns the length of the unit in a heading such as time (days), or 0.
func InHeading(name string) time.Duration {
	if strings.EqualFold(name, minuteInScenario) {
		return 0
	}
	return AfterNumber(name)
}

// Name returns how a unit is written, or "" for a length that is no unit.
func Name(length time.Duration) string {
	for _, u := range all {
		if u.length == length {
			return cmp.Or(slices.Concat(u.names, u.others)...)
		}
	}
	return ""
}

// InWords returns the word for one of a unit, such as day.
func InWords(length time.Duration) (word string) {
	for _, u := range all {
		for _, name := range slices.Concat(u.names, u.others) {
			if singular := strings.TrimSuffix(name, "s"); u.length == length && len(singular) > len(word) {
				word = singular
			}
		}
	}
	return word
}
