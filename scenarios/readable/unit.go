package readable

import (
	"math"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Seconds returns the length of a scenario's unit of time, or 0 if it is only a label.
func Seconds(unit string) float64 { return units.OfScenario(unit).Seconds() }

// A Unit is one in which to show some times.
type Unit struct {
	Name string
	size float64 // in the scenario's unit
}

// unitFor keeps the scenario's unit where that is no unit of time, or suits the given time.
// Otherwise it takes the largest of which the time holds one.
func unitFor(time float64, unit string) Unit {
	const rounding = 1e-9
	time = math.Abs(time) * (1 + rounding)
	mostOfOwn := 1e3
	if Seconds(unit) >= Seconds("h") { // missions and lives are quoted in thousands of hours
		mostOfOwn = 1e5
	}
	suits := time >= 1 && time < mostOfOwn
	if Seconds(unit) == 0 || suits || !(time > 0) || math.IsInf(time, 1) {
		return Unit{unit, 1}
	}
	for _, name := range []string{"y", "d", "h", "min", "s", "ms", "µs"} {
		if size := Seconds(name) / Seconds(unit); time >= size {
			return Unit{name, size}
		}
	}
	return Unit{"ns", Seconds("ns") / Seconds(unit)}
}

// UnitOf returns the unit for a row that holds a time.
func UnitOf(row *result.Row, unit string) Unit {
	var size result.Number
	switch v := row.Value(); {
	case v.HasBest():
		size = v.Best
	case v.Kind != result.Unknown:
		size = v.Low
	case v.Aside != nil:
		size = *v.Aside
	}
	return unitFor(float64(size), unit)
}

// convert turns a time in the scenario's unit into this one.
func (u Unit) convert(time result.Number) result.Number { return time / result.Number(u.size) }

// Row returns a copy of a row, in this unit.
func (u Unit) Row(row *result.Row) *result.Row {
	c := *row
	for _, field := range []**result.Number{&c.Estimate, &c.StdError, &c.Low, &c.High, &c.Exact, &c.ExactError, &c.Approximate} {
		if *field != nil {
			*field = new(u.convert(**field))
		}
	}
	return &c
}

// After writes the unit, if there is one, after an amount.
func (u Unit) After(amount string) string {
	if amount == "" {
		return ""
	}
	return strings.TrimSpace(amount + " " + u.Name)
}

// Time writes a time with so many digits at most, and its unit.
func Time(time float64, unit string, digits int) string {
	u := unitFor(time, unit)
	return u.After(u.convert(result.Number(time)).Rounded(0, digits))
}

// Given writes a time that a user gave. It changes the unit only if that is no longer to read: 10 y for 87600 h, but 10000 h.
func Given(time float64, unit string) string {
	const digits = 7
	shortest := Unit{unit, 1}.After(result.Number(time).Rounded(0, digits))
	others := []string{Time(time, unit, digits)}
	if year := Seconds("y") / Seconds(unit); time >= max(1, year) {
		others = append(others, result.Number(time/year).Rounded(0, digits)+" y")
	}
	for _, other := range others {
		if time < 1 || len(other) < len(shortest) {
			shortest = other
		}
	}
	return shortest
}

// Phrase is [result.Row.Phrase] with a unit. For a row that holds no time, unit is empty.
func Phrase(row *result.Row, unit string) string {
	u := UnitOf(row, unit)
	return u.After(u.Row(row).Phrase())
}
