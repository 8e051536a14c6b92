package lives

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults/fit"
)

const (
	longestLife = 1e100
	mostUnits   = 1e15
)

func isBlankCell(cell string) bool {
	return cell == "" || cell == "*" || isAnyOf(cell, "na", "nan", "null", "none")
}

// isOpenBound reports that a cell sets no bound.
func isOpenBound(cell string) bool {
	return isBlankCell(cell) || isAnyOf(cell, "-1", "-1.0", "inf", "+inf", "-inf", "infinity", "-infinity")
}

func isAnyOf(cell string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(cell, word) })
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

func (r *lifeReader) bounded(row, role int) bool {
	return r.table.Has(role) && !isOpenBound(r.table.Text(row, role))
}

// lifeEnd returns the column that ends a row's life. An interval with no upper end is a survivor, last seen at its lower end.
func (r *lifeReader) lifeEnd(row int) int {
	if r.twoDates {
		return endRole
	}
	if r.bounded(row, inspectionRole) && !r.bounded(row, timeRole) {
		return inspectionRole
	}
	return timeRole
}

// appendLife adds a row's units, whose number is in the given column.
func (r *lifeReader) appendLife(sample fit.Sample, row int, ended outcome, counted int) (fit.Sample, error) {
	t := r.table
	if ended == unknown {
		return nil, t.Errorf(row, r.either(failedRole, censoredRole), "the status is missing; mend or remove the row")
	}
	failed := ended != survived
	end := r.lifeEnd(row)
	openEnded := end == inspectionRole
	if openEnded && failed && (r.shape.counted() || t.Has(failedRole) || t.Has(censoredRole)) {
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
	if err := r.readInspection(&o, row, ended); err != nil {
		return nil, err
	}
	if err := r.readTruncation(&o, row); err != nil {
		return nil, err
	}
	return append(sample, o), nil
}

func (r *lifeReader) readEntry(o *fit.Observation, row int) (err error) {
	if !r.bounded(row, entryRole) {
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

func (r *lifeReader) readTruncation(o *fit.Observation, row int) (err error) {
	if !r.bounded(row, truncationRole) {
		return nil
	}
	const otherwise = "If the column means something else, give --column truncation=none"
	o.Truncation, err = r.age(row, truncationRole)
	switch {
	case err != nil:
		return fmt.Errorf("%w. %s", err, otherwise)
	case o.Truncation < o.Time || o.Truncation == 0 || !o.Failed && o.Truncation == o.Time:
		return r.table.Errorf(row, truncationRole, "the unit had to fail by the age %g, which does not fit its time, %g. %s",
			o.Truncation, o.Time, otherwise)
	}
	return nil
}

func (r *lifeReader) readInspection(o *fit.Observation, row int, ended outcome) error {
	if !o.Failed {
		return nil
	}
	// An empty lower bound says that the failure came at any time before; an empty inspection, that it was seen to happen.
	isBound := r.columns[inspectionRole].Required
	boundIsTime := ended == failedBefore && r.table.Has(inspectionRole) && r.table.Has(timeRole) &&
		r.table.Text(row, inspectionRole) == r.table.Text(row, timeRole)
	if !r.bounded(row, inspectionRole) || boundIsTime {
		o.Inspected = (isBound || ended == failedBefore) && o.Time > 0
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
			ended := survived
			if role == r.failures {
				ended = failedThen
			}
			sample, err = r.appendLife(sample, row, ended, role)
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
