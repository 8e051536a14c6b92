package study

import (
	"fmt"
	"slices"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/lives"
	"github.com/faultsim/faultsim/scenarios/internal/records"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A tableKey is all that the reading of a table depends on.
type tableKey struct {
	keys    string // those that name the file and say how to read it
	watched int
}

// observed is the times in a table, and how it was read.
type observed struct {
	times   *dist.Empirical
	notes   []string
	reading []string
}

func (r *Reader) unit() time.Duration { return units.OfScenario(r.Unit) }

// noteOn tells how a file was read, which is a detail, and what was assumed or passed over, which is not.
func (r *Reader) noteOn(file string, reading, notes []string) {
	for _, detail := range reading {
		r.Details = append(r.Details, file+": "+detail)
	}
	for _, note := range notes {
		r.Notes = append(r.Notes, file+": "+note)
	}
}

func (r *Reader) empirical(n *format.Node) dist.Dist {
	options := r.tableOptions(n)
	read, err := r.Files.samples.get(tableKey{keys: n.String()}, func() (observed, error) { return r.readEmpirical(n, options) })
	if err != nil {
		r.Fail(err)
		return dist.Constant{Value: 1}
	}
	r.noteOn(n.Get("file").Text, read.reading, read.notes)
	return read.times
}

func (r *Reader) readEmpirical(n *format.Node, options table.Options) (observed, error) {
	path, data, err := r.Files.read(n.Get("file"), n.Get("file").Text)
	if err != nil {
		return observed{}, err
	}
	var drawn drawable
	var read *lives.Times
	skipped, err := table.SkipBadRows(options, func(options table.Options) (err error) {
		drawn = drawable{}
		read, err = lives.ScanTimes(path, data, options, r.unit(), drawn.add)
		return err
	})
	if err != nil {
		return observed{}, err
	}
	times, err := drawn.distribution()
	if err != nil {
		return observed{}, n.Errorf("%s %v", path, err)
	}
	notes := slices.Concat(skipped, read.Notes)
	if read.Unit > 0 && r.unit() == 0 {
		notes = append(notes, fmt.Sprintf("its times are in %s, and are not converted, as the scenario has no unit of time",
			units.Name(read.Unit)))
	}
	return observed{times, notes, read.Reading}, nil
}

// log reads the record that a module replays.
func (r *Reader) log(module *format.Node) *faults.Log {
	n := module.Get("log")
	watched, known := r.Recorded.Watched(module)
	if !known {
		r.Fail(module.Get("count").Errorf("is the size of the job, and the file gives no plain count for its log, " +
			"so the faults cannot be scaled to it; give the number of modules that were watched as log.modules"))
		return nil
	}
	file := n.Get("file").TextOr(n.Text)
	options := records.LogOptions{
		Options: r.tableOptions(n),
		Modules: watched,
		From:    n.Get("from").TextOr(""),
		Until:   n.Get("until").TextOr(""),
		Unit:    r.unit(),
	}
	record, err := r.Files.logs.get(tableKey{n.String(), watched}, func() (*records.Record, error) {
		path, data, err := r.Files.read(n, file)
		if err != nil {
			return nil, err
		}
		return readLog(path, data, options)
	})
	if err != nil {
		r.Fail(err)
		return nil
	}
	if record.Jobs != nil {
		r.Fail(n.Errorf("%s holds job records, which do not say which node failed or for how long, so they cannot be replayed; "+
			"run faultsim fit --log on it, and give its rate as the module's arrival", file))
		return nil
	}
	r.Require(!record.Timestamps || r.unit() > 0, n, "the log has timestamps, so the scenario needs a unit of time; "+
		"add a line such as unit: h")
	r.noteOn(file, slices.Concat(record.Reading, record.Notes), record.Assumed)
	return record.Replayed()
}

func readLog(path string, data []byte, options records.LogOptions) (*records.Record, error) {
	var record *records.Record
	skipped, err := table.SkipBadRows(options.Options, func(skipping table.Options) (err error) {
		options.Options = skipping
		record, err = records.ReadLog(path, data, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	record.Assumed = append(skipped, record.Assumed...)
	return record, nil
}
