package table

import (
	"strings"
	"time"

	"github.com/faultsim/faultsim/internal/units"
)

// unitNamed returns the length of a unit that is written like "days", "in days" or "hrs.", or 0.
func unitNamed(name string) time.Duration {
	return units.InHeading(strings.TrimPrefix(strings.ToLower(strings.Trim(name, " .")), "in "))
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
