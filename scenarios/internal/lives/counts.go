package lives

import (
	"cmp"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// scanExposures adds up running times and failures, which say nothing of ages.
func (r *lifeReader) scanExposures(visit visitor) error {
	var exposure, failures float64
	err := r.table.EachRow(func(row int) error {
		rowExposure, exposureErr := r.number(row, exposureRole)
		rowFailures, failuresErr := r.count(row, r.failures)
		if err := cmp.Or(exposureErr, failuresErr); err != nil {
			return err
		}
		if rowExposure == 0 && rowFailures > 0 {
			return r.table.Errorf(row, exposureRole, "is 0 beside %g failures; mend or remove the row", rowFailures)
		}
		exposure += rowExposure
		failures += rowFailures
		return nil
	})
	if err != nil {
		return err
	}
	if exposure == 0 {
		return &table.Error{File: r.file, Key: r.table.Heading(exposureRole), Message: "adds up to 0, which gives no rate"}
	}
	r.sayf("%.0f failures in an exposure of %.10g, which gives a rate and no other shape", failures, exposure)
	return visit(fit.Pooled(failures, exposure)[0], 0)
}

// A tally is a row that counts the failures among some units.
type tally struct {
	row                  int
	age, units, failures float64
}

// readTallies reads the rows of a table whose units are counted in the given column.
func (r *lifeReader) readTallies(role int) ([]tally, error) {
	var all []tally
	err := r.table.EachRow(func(row int) error {
		age, ageErr := r.age(row, r.lifeEnd(row))
		units, unitsErr := r.count(row, role)
		failures, failuresErr := r.count(row, r.failures)
		if err := cmp.Or(ageErr, unitsErr, failuresErr); err != nil {
			return err
		}
		if failures > units {
			return r.table.Errorf(row, role, "%g units cannot have %g failures; mend the row, or give --column %s=none",
				units, failures, r.name(role))
		}
		all = append(all, tally{row: row, age: age, units: units, failures: failures})
		return nil
	})
	return all, err
}

// scanInspections reads how many units were inspected at each age, and how many of them had failed by then.
func (r *lifeReader) scanInspections(visit visitor) error {
	rows, err := r.readTallies(inspectedRole)
	if err != nil {
		return err
	}
	again := followsSurvivors(rows) && !r.table.Has(entryRole)
	if again {
		r.sayf("each row inspects just the survivors of the row above, so they are taken to be the same units")
	} else {
		r.sayf("each row is of other units, whose failures came at some time before the inspection")
	}
	for i, t := range rows {
		found, err := r.appendLife(nil, t.row, failedBefore, r.failures)
		if err != nil {
			return err
		}
		working := fit.Observation{Time: t.age, Entry: found[0].Entry, Count: t.units - t.failures}
		if again && i > 0 {
			found[0].LastInspection = max(found[0].LastInspection, rows[i-1].age)
		}
		if again && i < len(rows)-1 {
			working.Count = 0
		}
		for _, o := range []fit.Observation{found[0], working} {
			if o.Count == 0 {
				continue
			}
			if err := visit(o, t.row); err != nil {
				return err
			}
		}
	}
	return nil
}

// followsSurvivors reports that each row is of just as many units as the row above left working, too often for chance.
func followsSurvivors(rows []tally) bool {
	const leastDrops = 2
	drops := 0
	for i := 1; i < len(rows); i++ {
		above := rows[i-1]
		if rows[i].age <= above.age || rows[i].units != above.units-above.failures {
			return false
		}
		if above.failures > 0 {
			drops++
		}
	}
	return drops >= leastDrops
}

// A riskSet is the units at risk, in the order of their entry. Which of them leaves makes no difference to a likelihood.
type riskSet struct {
	cohorts []fit.Observation // with only an Entry and a Count
	size    float64
}

func (s *riskSet) enter(age, count float64) {
	if count > 0 {
		s.cohorts = append(s.cohorts, fit.Observation{Entry: age, Count: count})
		s.size += count
	}
}

// leave takes units out at an age, and adds their lives to the sample.
func (s *riskSet) leave(sample fit.Sample, age, count float64, failed bool) fit.Sample {
	for count > 0 && len(s.cohorts) > 0 {
		first := &s.cohorts[0]
		leaving := min(count, first.Count)
		sample = append(sample, fit.Observation{Time: age, Failed: failed, Count: leaving, Entry: first.Entry})
		count -= leaving
		s.size -= leaving
		first.Count -= leaving
		if first.Count == 0 {
			s.cohorts = s.cohorts[1:]
		}
	}
	return sample
}

// scanRiskTable reads the numbers at risk just before each time, and failing at it.
func (r *lifeReader) scanRiskTable(visit visitor) error {
	rows, err := r.readTallies(atRiskRole)
	if err != nil || len(rows) == 0 {
		return err
	}
	r.sayf("units that leave those at risk without failing were last seen working at the time of their last row")
	var set riskSet
	var leavers fit.Sample
	for i, t := range rows {
		if i > 0 && t.age <= rows[i-1].age {
			return r.table.Errorf(t.row, timeRole, "%g is not after the time above; sort the rows, "+
				"or pick one group with --where HEADING=VALUE", t.age)
		}
		leavers, err = r.appendLeavers(leavers[:0], &set, rows, i)
		if err != nil {
			return err
		}
		for _, o := range leavers {
			if err := visit(o, t.row); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendLeavers takes the risk set through row i.
func (r *lifeReader) appendLeavers(sample fit.Sample, set *riskSet, rows []tally, i int) (fit.Sample, error) {
	t := rows[i]
	entered, enteredErr := r.countIfAny(t.row, enteredRole)
	censored, censoredErr := r.countIfAny(t.row, r.survivors)
	if err := cmp.Or(enteredErr, censoredErr); err != nil {
		return nil, err
	}
	if i == 0 {
		set.enter(0, t.units-entered)
	}
	couldFail := set.size
	if t.age == 0 {
		couldFail += entered
	}
	set.enter(t.age, entered)
	// Programs differ on whether those who enter at a time are at risk at it.
	addsUp := t.units == set.size || t.units == set.size-entered
	if !addsUp || t.failures > couldFail || t.failures+censored > set.size {
		return nil, r.table.Errorf(t.row, atRiskRole, "%g at risk, %g failures and %g censored do not fit the %g units left; "+
			"list every time at which a unit left, or to go by those at risk alone, give --column %s=none",
			t.units, t.failures, censored, set.size, r.name(r.survivors))
	}
	sample = set.leave(sample, t.age, t.failures, true)
	sample = set.leave(sample, t.age, censored, false)
	if i == len(rows)-1 {
		return set.leave(sample, t.age, set.size, false), nil
	}
	if r.table.Has(enteredRole) {
		return sample, nil
	}
	// What the table does not count follows from the next number at risk.
	change := rows[i+1].units - set.size
	set.enter(t.age, change)
	if r.table.Has(r.survivors) {
		return sample, nil
	}
	return set.leave(sample, t.age, -change, false), nil
}

func (r *lifeReader) countIfAny(row, role int) (float64, error) {
	if !r.table.Has(role) {
		return 0, nil
	}
	return r.count(row, role)
}
