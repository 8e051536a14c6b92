package lives

import (
	"cmp"
	"slices"
	"time"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// chooseUnit settles the unit of the sample, and the factor for each column of times.
func (r *lifeReader) chooseUnit(wanted time.Duration) error {
	t := r.table
	roles := []int{timeRole, exposureRole, inspectionRole, entryRole, truncationRole}
	if r.shape == lists {
		roles = []int{r.failures, r.survivors}
	} else if r.twoDates {
		roles = []int{endRole, startRole, inspectionRole, entryRole, truncationRole}
	}
	roles = slices.DeleteFunc(roles, func(role int) bool { return !t.Has(role) })
	var own time.Duration
	for _, role := range roles {
		own = cmp.Or(own, t.Unit(role))
	}
	if t.Has(unitRole) && own != 0 {
		if err := r.checkUnitsAgree(roles[0], own); err != nil {
			return err
		}
	}
	if t.Has(unitRole) {
		own = cmp.Or(own, units.InHeading(t.Text(0, unitRole)), time.Hour)
		r.sayf("%s gives the unit of each row", table.Quote(t.Heading(unitRole)))
	}
	if own == 0 && !r.twoDates && r.holdsDurations(roles[0]) {
		r.spelled = true
		own = time.Hour
	}
	if own != 0 {
		r.unit = cmp.Or(wanted, own)
	}
	if r.twoDates {
		if err := r.openDates(wanted); err != nil {
			return err
		}
	}
	if r.shape == histories && !r.twoDates {
		if err := r.openCalendarTimes(wanted); err != nil {
			return err
		}
	}
	for _, role := range roles {
		r.scales[role] = 1
		unit := cmp.Or(t.Unit(role), own)
		rowsHaveUnits := r.spelled || t.Has(unitRole) && t.Unit(role) == 0
		if unit != 0 && unit != r.unit && !rowsHaveUnits {
			r.scales[role] = float64(unit) / float64(r.unit)
			r.sayf("%s is multiplied by %g to convert its unit", table.Quote(t.Heading(role)), r.scales[role])
		}
	}
	return nil
}

// checkUnitsAgree refuses a row whose unit is not that of the heading.
func (r *lifeReader) checkUnitsAgree(role int, unit time.Duration) error {
	t := r.table
	for row := range t.Len() {
		if units.InHeading(t.Text(row, unitRole)) != unit {
			return t.Errorf(row, unitRole, "%s is not the unit in the heading %s; rename that column, or give --column unit=none",
				table.Quote(t.Text(row, unitRole)), table.Quote(t.Heading(role)))
		}
	}
	return nil
}

// holdsDurations goes by the first time in a column that is not 0.
func (r *lifeReader) holdsDurations(role int) bool {
	for row := range r.table.Len() {
		text := r.table.Text(row, role)
		if !isOpenBound(text) && text != "0" {
			_, ok := table.Duration(text)
			return ok
		}
	}
	return false
}

// openCalendarTimes prepares to read the times of snapshots as dates, if that is what they are.
func (r *lifeReader) openCalendarTimes(wanted time.Duration) error {
	first := r.table.Text(0, timeRole)
	_, _, isDate := table.NewCalendar("dmy").Parse(first)
	_, _, isAmerican := table.NewCalendar("mdy").Parse(first)
	if !isDate && !isAmerican {
		return nil
	}
	return r.openCalendar(wanted, timeRole)
}

// openDates prepares to read lives that run from start to end.
func (r *lifeReader) openDates(wanted time.Duration) error {
	t := r.table
	start := t.Heading(startRole)
	end := t.Heading(endRole)
	r.sayf("a life runs from %s to %s", table.Quote(start), table.Quote(end))
	if _, err := t.Number(0, startRole); err == nil && !isCompactDate(t.Text(0, startRole)) {
		if t.Assigned(startRole) {
			return nil
		}
		return r.askf(start, "may be when a unit was new, or the age from which it was watched. "+
			"For the first, give --column start=%s --column end=%s; for the second, --column entry=%[1]s --column time=%[2]s",
			shellescape.Quote(start), shellescape.Quote(end))
	}
	if err := r.openCalendar(wanted, startRole, endRole); err != nil {
		return err
	}
	return r.refuseFarEnd()
}

func (r *lifeReader) openCalendar(wanted time.Duration, roles ...int) error {
	calendar, err := r.table.Calendar(roles...)
	if err != nil {
		return err
	}
	r.unit = cmp.Or(wanted, r.unit, time.Hour)
	r.dates = &lifeDates{calendar: calendar}
	_, r.dates.zoned, _ = r.dates.parse(r.table.Text(0, roles[0]))
	return nil
}

// Databases write "never" as a date in 2038, 2099, 9999 and the like.
const (
	firstFarYear  = 2038
	surelyFarYear = 2900
	farYears      = 5 // past all other dates
)

// refuseFarEnd refuses an end that stands for "still in service", as the table then does not say how long that has been.
func (r *lifeReader) refuseFarEnd() error {
	var latest, nearestFar time.Time
	farRow := -1
	for row := range r.table.Len() {
		start, startErr := r.date(row, startRole)
		end, endErr := r.date(row, endRole)
		if startErr != nil || endErr != nil {
			continue // the scan names it
		}
		seen := end
		if end.Year() >= firstFarYear {
			seen = start
			if farRow < 0 || end.Before(nearestFar) || end.Year() >= surelyFarYear {
				nearestFar = end
				farRow = row
			}
		}
		if seen.After(latest) {
			latest = seen
		}
		if end.Year() >= surelyFarYear {
			break
		}
	}
	if farRow < 0 || nearestFar.Before(latest.AddDate(farYears, 0, 0)) {
		return nil
	}
	// This is no bad row to skip: without the survivors, the lives would seem short.
	return &table.Error{File: r.file, Key: r.table.Heading(endRole), Message: table.Quote(r.table.Text(farRow, endRole)) +
		" is far past the other dates. If it means still in service, write in its place the date on which the unit was last seen, " +
		"and say in a column failed which units failed"}
}

// lifeDates reads dates that all have a zone, or all lack one.
type lifeDates struct {
	calendar *table.Calendar
	zoned    bool
}

const compactLayout = "20060102"

func isCompactDate(text string) bool {
	at, err := time.Parse(compactLayout, text)
	return err == nil && at.Year() >= 1900 && at.Year() < 2200
}

func (d *lifeDates) parse(text string) (at time.Time, zoned, ok bool) {
	if isCompactDate(text) {
		at, err := time.Parse(compactLayout, text)
		return at, false, err == nil
	}
	return d.calendar.Parse(text)
}

func (r *lifeReader) date(row, role int) (time.Time, error) {
	text := r.table.Text(row, role)
	at, zoned, ok := r.dates.parse(text)
	switch {
	case text == "":
		return at, r.table.Errorf(row, role, "is empty; write a date, which for a unit that still works is when it was last seen")
	case !ok:
		return at, r.table.Errorf(row, role, "%s is not a date like the others; write dates like 2025-04-03 14:30:00", table.Quote(text))
	case zoned != r.dates.zoned:
		return at, r.table.Errorf(row, role, "of %s and the first date, only one has a time zone; give all a zone, or none", table.Quote(text))
	}
	return at, nil
}

// number reads a time that is written as a number or a duration, in the unit of the sample.
func (r *lifeReader) number(row, role int) (float64, error) {
	t := r.table
	x, err := t.Number(row, role)
	scale := r.scales[role]
	switch {
	case err != nil:
		seconds, ok := table.Duration(t.Text(row, role))
		if !ok || r.unit == 0 {
			return 0, err
		}
		x = seconds / r.unit.Seconds()
		scale = 1
	case r.spelled && x != 0:
		return 0, t.Errorf(row, role, "%g has no unit, as the other times do; write one, as in %[1]gh", x)
	case t.Has(unitRole) && t.Unit(role) == 0:
		unit := units.InHeading(t.Text(row, unitRole))
		if unit == 0 {
			return 0, t.Errorf(row, unitRole, "%s is no unit of time; write one such as s, min, h or days",
				table.Quote(t.Text(row, unitRole)))
		}
		scale = float64(unit) / float64(r.unit)
	}
	if x < 0 || x*scale > longestLife {
		return 0, t.Errorf(row, role, "%g is not a time from 0 to 1e100; mend or remove the row", x)
	}
	return x * scale, nil
}

// sinceStart reads a cell that is written like the start, as the time since then.
func (r *lifeReader) sinceStart(row, role int) (float64, error) {
	if r.dates == nil {
		start, startErr := r.number(row, startRole)
		at, err := r.number(row, role)
		return at - start, cmp.Or(startErr, err)
	}
	start, startErr := r.date(row, startRole)
	at, err := r.date(row, role)
	seconds := float64(at.Unix()-start.Unix()) + float64(at.Nanosecond()-start.Nanosecond())/1e9
	return seconds / r.unit.Seconds(), cmp.Or(startErr, err)
}

// age reads a cell as the age of the row's units.
func (r *lifeReader) age(row, role int) (float64, error) {
	if !r.twoDates && r.dates != nil {
		at, err := r.date(row, role)
		return float64(at.Unix()) / r.unit.Seconds(), err // a history counts from its own first date
	}
	if !r.twoDates {
		return r.number(row, role)
	}
	age, err := r.sinceStart(row, role)
	if err == nil && age < 0 && role != entryRole {
		return 0, r.table.Errorf(row, role, "%s is before the start; mend or remove the row", table.Quote(r.table.Text(row, role)))
	}
	return max(age, 0), err // a unit installed after the watch began was watched from new
}
