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
	if options.Guide != nil {
		r.given = *options.Guide
	}
	for _, step := range []func() error{r.open, r.takePlainColumns, r.chooseShape, r.findStatus, r.askAboutUnused} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r, r.chooseUnit(unit)
}

// A shape is a way to keep records. Each turns into the same observations.
type shape int

const (
	lifeRows    shape = iota // a row for each life, or group of like lives
	tallies                  // the numbers of failures and of survivors at each time
	lists                    // the times of failures beside those of survivors
	histories                // several rows for each unit
	exposures                // running time in all, and its failures
	inspections              // the numbers inspected and found failed at each age
	riskTable                // the numbers at risk and failing at each time
)

// counted reports that failures are counted in a column, and not marked by a status.
func (s shape) counted() bool { return s != lifeRows && s != lists && s != histories }

// A visitor is shown each observation, and how many rows have been dealt with.
type visitor func(o fit.Observation, rowsDone int) error

// A lifeReader holds what has been settled about a lifetime table.
type lifeReader struct {
	file    string
	data    []byte
	given   table.Guide   // by the user
	options table.Options // whose guide also holds what the reader has settled
	columns []table.Column
	table   *table.Table

	shape    shape
	twoDates bool // a life runs from start to end
	// The columns of the tallies or lists.
	failures, survivors int

	dates   *lifeDates // nil where times are numbers
	unit    time.Duration
	scales  [lifeRoles]float64
	spelled bool // times are durations such as 10d 15h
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

// scan shows visit each observation. It returns all but the sample.
func (r *lifeReader) scan(visit visitor) (*Times, error) {
	var units census
	err := r.scanShape(func(o fit.Observation, rowsDone int) error {
		units.add(o)
		return visit(o, rowsDone)
	})
	if err != nil {
		return nil, err
	}
	if r.shape != exposures {
		r.sayf("%s", &units)
	}
	return &Times{Unit: r.unit, Reading: append(r.table.Reading(), r.reading...), Notes: r.table.Notes}, nil
}

func (r *lifeReader) scanShape(visit visitor) error {
	switch r.shape {
	case tallies:
		return r.scanRows(r.appendTallied, visit)
	case lists:
		return r.scanRows(r.appendListed, visit)
	case exposures:
		return r.scanExposures(visit)
	case inspections:
		return r.scanInspections(visit)
	case riskTable:
		return r.scanRiskTable(visit)
	}
	outcomes, err := r.readStatus()
	if err != nil {
		return err
	}
	if r.shape == histories {
		return r.scanHistories(outcomes, visit)
	}
	return r.scanRows(func(sample fit.Sample, row int) (fit.Sample, error) {
		return r.appendLife(sample, row, outcomes[row], countRole)
	}, visit)
}

// scanRows reads a shape whose rows each stand alone.
func (r *lifeReader) scanRows(appendRow func(fit.Sample, int) (fit.Sample, error), visit visitor) error {
	var inRow fit.Sample
	return r.table.EachRow(func(row int) (err error) {
		inRow, err = appendRow(inRow[:0], row)
		if err != nil {
			return err
		}
		for _, o := range inRow {
			if err := visit(o, row); err != nil {
				return err
			}
		}
		return nil
	})
}
