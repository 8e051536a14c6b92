package lives

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const (
	longestLife = 1e100
	mostUnits   = 1e15
)

func isBlankCell(cell string) bool {
	return cell == "" || cell == "*" || strings.EqualFold(cell, "na") || strings.EqualFold(cell, "nan")
}

// chooseUnit settles the unit of the sample, and the factor for each column of times.
func (r *lifeReader) chooseUnit(wanted time.Duration) error {
	t := r.table
	roles := []int{timeRole, inspectionRole, entryRole}
	if r.twoLists {
		roles = []int{r.failures, r.survivors}
	} else if r.twoDates {
		roles = []int{endRole, startRole, inspectionRole, entryRole}
	}
	roles = slices.DeleteFunc(roles, func(role int) bool { return !t.Has(role) })
	var own time.Duration
	for _, role := range roles {
		own = cmp.Or(own, t.Unit(role))
	}
	if own != 0 {
		r.unit = cmp.Or(wanted, own)
	}
	if r.twoDates {
		if err := r.openDates(wanted); err != nil {
			return err
		}
	}
	for _, role := range roles {
		r.scales[role] = 1
		unit := cmp.Or(t.Unit(role), own)
		if unit != 0 && unit != r.unit {
			r.scales[role] = float64(unit) / float64(r.unit)
			r.sayf("%s is multiplied by %g to convert its unit", table.Quote(t.Heading(role)), r.scales[role])
		}
	}
	return nil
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
	calendar, err := t.Calendar(startRole, endRole)
	if err != nil {
		return err
	}
	r.unit = cmp.Or(wanted, r.unit, time.Hour)
	r.dates = &lifeDates{calendar: calendar}
	_, r.dates.zoned, _ = r.dates.parse(t.Text(0, startRole))
	return nil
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

// number reads a time that is written as a number, in the unit of the sample.
func (r *lifeReader) number(row, role int) (float64, error) {
	x, err := r.table.Number(row, role)
	if err == nil && (x < 0 || x*r.scales[role] > longestLife) {
		return 0, r.table.Errorf(row, role, "%g is not a time from 0 to 1e100; mend or remove the row", x)
	}
	return x * r.scales[role], err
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
	if !r.twoDates {
		return r.number(row, role)
	}
	age, err := r.sinceStart(row, role)
	if err == nil && age < 0 && role != entryRole {
		return 0, r.table.Errorf(row, role, "%s is before the start; mend or remove the row", table.Quote(r.table.Text(row, role)))
	}
	return max(age, 0), err // a unit installed after the watch began was watched from new
}

func (r *lifeReader) count(row, role int) (float64, error) {
	switch {
	case !r.table.Has(role):
		return 1, nil
	case role != countRole && r.table.Text(row, role) == "":
		return 0, nil
	}
	count, err := r.table.Number(row, role)
	if err == nil && (count < 0 || count > mostUnits || count != math.Trunc(count)) {
		return 0, r.table.Errorf(row, role, "%g is not a whole number of units", count)
	}
	return count, err
}

func (r *lifeReader) filled(row, role int) bool {
	return r.table.Has(role) && !isBlankCell(r.table.Text(row, role))
}

// lifeEnd returns the column that ends a row's life. An interval with no upper end is a survivor, last seen at its lower end.
func (r *lifeReader) lifeEnd(row int) int {
	if r.twoDates {
		return endRole
	}
	if !r.filled(row, inspectionRole) {
		return timeRole
	}
	text := strings.ToLower(r.table.Text(row, timeRole))
	if isBlankCell(text) || text == "inf" || text == "infinity" {
		return inspectionRole
	}
	return timeRole
}

// appendLife adds a row's units, whose number is in the given column.
func (r *lifeReader) appendLife(sample fit.Sample, row int, failed bool, counted int) (fit.Sample, error) {
	t := r.table
	end := r.lifeEnd(row)
	openEnded := end == inspectionRole
	if openEnded && failed && (r.tallies || t.Has(failedRole) || t.Has(censoredRole)) {
		return nil, t.Errorf(row, timeRole, "a failure needs the time at which it was found; mend or remove the row")
	}
	age, ageErr := r.age(row, end)
	count, countErr := r.count(row, counted)
	if err := cmp.Or(ageErr, countErr); err != nil {
		return nil, err
	}
	o := fit.Observation{Time: age, Failed: failed && !openEnded, Count: count}
	if err := r.readEntry(&o, row); err != nil {
		return nil, err
	}
	if err := r.readInspection(&o, row); err != nil {
		return nil, err
	}
	return append(sample, o), nil
}

func (r *lifeReader) readEntry(o *fit.Observation, row int) (err error) {
	if !r.filled(row, entryRole) {
		return nil
	}
	o.Entry, err = r.age(row, entryRole)
	if err != nil {
		return fmt.Errorf("%w, or if the column is not when the watch began, give --column entry=none", err)
	}
	unwatched := o.Entry > o.Time || o.Failed && o.Entry > 0 && o.Entry == o.Time
	if unwatched {
		return r.table.Errorf(row, entryRole, "the unit is watched from the age %g, which is not before its time, %g; "+
			"both count from new. If the column means something else, give --column entry=none", o.Entry, o.Time)
	}
	return nil
}

func (r *lifeReader) readInspection(o *fit.Observation, row int) error {
	if !o.Failed || !r.table.Has(inspectionRole) {
		return nil
	}
	// An empty lower bound says that the failure came at any time before; an empty inspection, that it was seen to happen.
	isBound := r.columns[inspectionRole].Required
	if !r.filled(row, inspectionRole) {
		o.Inspected = isBound && o.Time > 0
		if o.Inspected {
			o.LastInspection = o.Entry
		}
		return nil
	}
	last, err := r.age(row, inspectionRole)
	switch {
	case err != nil:
		return err
	case last > o.Time:
		return r.table.Errorf(row, inspectionRole, "%g is after the failure was found, at %g; mend or remove the row", last, o.Time)
	case last < o.Time:
		o.Inspected = true
		o.LastInspection = max(last, o.Entry) // it worked when it entered
	}
	return nil
}

func (r *lifeReader) appendTallied(sample fit.Sample, row int) (fit.Sample, error) {
	for _, role := range []int{r.failures, r.survivors} {
		if !r.table.Has(role) {
			continue
		}
		count, err := r.count(row, role)
		if err == nil && count > 0 {
			sample, err = r.appendLife(sample, row, role == r.failures, role)
		}
		if err != nil {
			return nil, err
		}
	}
	return sample, nil
}

func (r *lifeReader) appendListed(sample fit.Sample, row int) (fit.Sample, error) {
	for _, role := range []int{r.failures, r.survivors} {
		if !r.filled(row, role) {
			continue
		}
		if row > 0 && !r.filled(row-1, role) && r.table.Text(row-1, role) != "" {
			return nil, r.table.Errorf(row-1, role, "a time is missing within the list; mend or empty the cell")
		}
		age, err := r.number(row, role)
		if err != nil {
			return nil, err
		}
		sample = append(sample, fit.Observation{Time: age, Failed: role == r.failures, Count: 1})
	}
	return sample, nil
}
