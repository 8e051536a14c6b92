// Package fitting fits distributions to a file of times or a fault log.
package fitting

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/lives"
	"github.com/faultsim/faultsim/scenarios/internal/records"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Options say how to read a file of times, or a fault log.
type Options struct {
	Log            bool
	Modules        int
	From, Until    string
	Unit           string // of the times, or to count timestamps in (h)
	Decimal, Dates string
	Guide          *Guide // nil for none
	// InService takes each module's first up-time in a log as a residual one.
	InService bool
	// ChooseAge, unless InService is set, fits a log both ways and takes the likelier.
	ChooseAge bool
}

// A Guide settles what a file leaves open, and picks its rows.
type Guide = table.Guide

// A Fitting is the distributions fitted to a file.
type Fitting struct {
	File, Unit string
	// Reading says which column had which role, and gives the counts.
	Reading []string
	Notes   []string
	// Times is for a file of times. A log has Arrival and Active instead.
	Times, Arrival, Active *fit.Ranking
	// Age is that of a log's modules in Arrival, as a scenario spells it: new or in-service.
	Age string

	// Lemons is the note that some modules of a log fail far more often than the rest, if they do.
	Lemons string

	// A scenario is written from these. Record and Data, the file's bytes, are only for a log of faults.
	Options Options
	Record  *records.Record
	Data    []byte
}

// Fit fits every family to the censored times in a file, or to the up-times and active times in a log.
func Fit(file string, o Options) (*Fitting, error) {
	if o.InService && !o.Log {
		return nil, &table.Error{File: file, Key: "age", Message: "in-service is for a fault log"}
	}
	data, err := study.ReadFile(file, table.MaxBytes)
	if err != nil {
		return nil, &table.Error{File: file, Message: err.Error()}
	}
	f := &Fitting{File: file, Unit: o.Unit, Options: o}
	options := table.Options{Decimal: o.Decimal, Dates: o.Dates, Guide: o.Guide}
	fitFile := f.fitTimes
	if o.Log {
		fitFile = f.fitLog
	}
	skipped, err := table.SkipBadRows(options, func(options table.Options) error { return fitFile(data, options) })
	if err != nil {
		return nil, err
	}
	f.Notes = append(skipped, f.Notes...)
	return f, nil
}

func (f *Fitting) fitTimes(data []byte, options table.Options) error {
	read, err := lives.ReadMergedTimes(f.File, data, options, units.OfScenario(f.Unit))
	if err != nil && !options.Guide.Interprets() && records.IsLog(data) {
		return &table.Error{File: f.File, Message: "is a fault log, not a table of times; add --log. " +
			"For lifetimes between two dates, give --column start=HEADING --column end=HEADING"}
	}
	if err != nil {
		return err
	}
	if err := f.settleUnit(read.Unit); err != nil {
		return err
	}
	if err := f.checkMemory(len(read.Sample), bytesToFit(read.Sample)); err != nil {
		return err
	}
	f.Times = new(fit.All(read.Sample))
	f.Reading = read.Reading
	f.Notes = read.Notes
	return nil
}

// The memory that fitting takes, beside what was read.
const (
	bytesToFitTime    = 16  // a step of the curve
	bytesToFitPartial = 320 // Turnbull's estimate, and the terms of four likelihoods
	bytesToFitFault   = 170 // two observations, a sorted copy of one, and two steps
)

func bytesToFit(sample fit.Sample) int64 {
	if slices.ContainsFunc(sample, func(o fit.Observation) bool { return o.Inspected || o.Entry > 0 || o.Truncation > 0 }) {
		return bytesToFitPartial
	}
	return bytesToFitTime
}

func (f *Fitting) checkMemory(times int, bytesEach int64) error {
	err := budget.Check(fmt.Sprintf("fitting %d times", times), int64(times)*bytesEach)
	if err != nil {
		return &table.Error{File: f.File, Message: err.Error()}
	}
	return nil
}

// settleUnit names the unit in which the times were read, if the file has one.
func (f *Fitting) settleUnit(read time.Duration) error {
	if read == 0 || read == units.OfScenario(f.Unit) {
		return nil
	}
	name := units.Name(read)
	if f.Unit != "" && !strings.EqualFold(f.Unit, name) {
		return &table.Error{File: f.File, Key: "unit",
			Message: "timestamps, and headings with a unit, need a unit of time, such as s, min, h or d"}
	}
	f.Unit = name
	return nil
}

func (f *Fitting) fitLog(data []byte, options table.Options) error {
	o := f.Options
	record, err := records.ReadLog(f.File, data, records.LogOptions{
		Options: options, Modules: o.Modules, From: o.From, Until: o.Until, Unit: units.OfScenario(o.Unit),
	})
	if err != nil {
		return err
	}
	if err := f.settleUnit(record.Unit); err != nil {
		return err
	}
	if record.Jobs != nil {
		return f.fitJobs(record)
	}
	if err := f.checkMemory(len(record.Faults), bytesToFitFault); err != nil {
		return err
	}
	_, active, notes := record.Samples()
	f.Data = data
	f.Record = record
	f.Active = new(fit.All(active))
	f.Reading = record.Reading
	f.Notes = slices.Concat(record.Assumed, record.Notes, notes)
	f.fitUpTimes()
	f.Lemons = lemonsNote(&record.Log)
	if f.Lemons != "" {
		f.Notes = append(f.Notes, f.Lemons)
	}
	return nil
}

// SetGuide reads a guide as the command line gives it: ROLE=HEADING, words, and HEADING=VALUE.
func (o *Options) SetGuide(columns, failed, where []string) error {
	g := &Guide{Failed: failed}
	for _, text := range columns {
		role, heading, found := strings.Cut(text, "=")
		if !found || heading == "" {
			return &table.Error{File: "--column " + text, Message: "write ROLE=HEADING, such as time=age"}
		}
		g.Columns = append(g.Columns, table.Assignment{Role: strings.TrimSpace(role), Heading: strings.TrimSpace(heading)})
	}
	for _, text := range where {
		heading, value, found := strings.Cut(text, "=")
		if !found {
			return &table.Error{File: "--where " + text, Message: "write HEADING=VALUE, such as model=X1"}
		}
		g.Where = append(g.Where, table.Condition{Heading: heading, Value: value})
	}
	o.Guide = g
	return nil
}
