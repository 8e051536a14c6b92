// Package lives reads lifetime tables. Package table splits a file into cells; this one settles
// what they mean, and package fit takes the sample from there.
package lives

import (
	"fmt"
	"time"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Times is a lifetime table, and how it was read.
type Times struct {
	Sample  fit.Sample
	Unit    time.Duration // of fit.Sample; 0 if the file names none
	Reading []string      // which column had which role, what meant a failure, and the counts
	Notes   []string      // what was passed over or assumed
}

// ScanTimes reads a lifetime table, and refuses one that can be read in two ways.
// It shows each observation to visit and keeps none, so the Sample is nil.
// Dates, and times whose heading names a unit, are converted to unit.
// If that is 0, times keep the file's unit, and dates count in hours.
func ScanTimes(file string, data []byte, options table.Options, unit time.Duration, visit func(fit.Observation)) (*Times, error) {
	r, err := openTimes(file, data, options, unit)
	if err != nil {
		return nil, err
	}
	return r.scan(func(o fit.Observation, _ int) error {
		visit(o)
		return nil
	})
}

func openTimes(file string, data []byte, options table.Options, unit time.Duration) (*lifeReader, error) {
	r := &lifeReader{file: file, data: data, options: options}
	for _, step := range []func() error{r.open, r.chooseLayout, r.findStatus, r.checkUnused} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r, r.chooseUnit(unit)
}

// A lifeReader holds what has been settled about a lifetime table.
type lifeReader struct {
	file    string
	data    []byte
	options table.Options
	columns []table.Column
	table   *table.Table

	twoDates bool // a life runs from start to end
	tallies  bool // two columns count the failures and the survivors at each time
	twoLists bool // two columns list the times of the failures and of the survivors
	// The columns of the tallies or lists.
	failures, survivors int

	dates   *lifeDates // nil where times are numbers
	unit    time.Duration
	scales  [lifeRoles]float64
	reading []string
}

func (r *lifeReader) sayf(format string, args ...any) {
	r.reading = append(r.reading, fmt.Sprintf(format, args...))
}

// askf refuses the file for something that a flag settles.
func (r *lifeReader) askf(heading, format string, args ...any) error {
	message := fmt.Sprintf(format, args...) + " (in a scenario, the keys column and failed)"
	return &table.Error{File: r.file, Key: heading, Message: message}
}

// A census counts the units of each kind.
type census struct{ failures, censored, inspected, late float64 }

func (c *census) add(o fit.Observation) {
	if o.Failed {
		c.failures += o.Count
	} else {
		c.censored += o.Count
	}
	if o.Inspected {
		c.inspected += o.Count
	}
	if o.Entry > 0 {
		c.late += o.Count
	}
}

func (c *census) String() string {
	text := fmt.Sprintf("%.0f failed and %.0f still working", c.failures, c.censored)
	if c.inspected > 0 {
		text += fmt.Sprintf("; %.0f failures found at inspections", c.inspected)
	}
	if c.late > 0 {
		text += fmt.Sprintf("; %.0f units watched from a later age", c.late)
	}
	return text
}

// scan shows visit each observation and its row. It returns all but the sample.
func (r *lifeReader) scan(visit func(o fit.Observation, row int) error) (*Times, error) {
	var failed []bool
	var err error
	if !r.tallies && !r.twoLists {
		failed, err = r.readStatus()
		if err != nil {
			return nil, err
		}
	}
	var units census
	var inRow fit.Sample
	for row := range r.table.Len() {
		switch {
		case r.twoLists:
			inRow, err = r.appendListed(inRow[:0], row)
		case r.tallies:
			inRow, err = r.appendTallied(inRow[:0], row)
		default:
			inRow, err = r.appendLife(inRow[:0], row, failed[row], countRole)
		}
		if err != nil {
			return nil, err
		}
		for _, o := range inRow {
			units.add(o)
			if err := visit(o, row); err != nil {
				return nil, err
			}
		}
	}
	reading := append(r.table.Reading(), r.reading...)
	return &Times{Unit: r.unit, Reading: append(reading, units.String()), Notes: r.table.Notes}, nil
}
