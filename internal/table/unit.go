package table

import (
	"strings"
	"time"
)

// unitNamed returns the length of a unit of time, or 0. It leaves out m, which may be minutes, months or miles.
func unitNamed(name string) time.Duration {
	const day = 24 * time.Hour
	switch strings.TrimPrefix(strings.ToLower(strings.Trim(name, " .")), "in ") {
	case "ns", "nanoseconds":
		return time.Nanosecond
	case "us", "µs", "μs", "microseconds":
		return time.Microsecond
	case "ms", "msec", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return day
	case "w", "wk", "wks", "week", "weeks":
		return 7 * day
	case "mo", "month", "months":
		return 365 * day / 12
	case "y", "yr", "yrs", "year", "years":
		return 365 * day
	}
	return 0
}

// splitUnit parts a plain heading such as time_days, or time_in_days, from its unit.
func splitUnit(name string) (stem string, unit time.Duration) {
	i := strings.LastIndexAny(name, "_./")
	unit = unitNamed(name[i+1:])
	if unit == 0 || i < 0 {
		return name, unit
	}
	return strings.TrimSuffix(name[:i], "_in"), unit
}

// Unit returns the unit of time that a column's heading names, or 0.
func (t *Table) Unit(column int) time.Duration {
	heading := t.Heading(column)
	if inBrackets := bracketed.FindStringSubmatch(heading); inBrackets != nil {
		return unitNamed(inBrackets[1])
	}
	_, unit := splitUnit(plain(heading))
	return unit
}
