package task

import (
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/stat"
)

// More replications only go over a log's faults again, so they cannot show how another record of the
// same hardware would differ. For that, each replication is played once more on a resampled record.

const (
	resampledRecords = 64
	// fewestRecords can give a spread.
	fewestRecords = 8
)

// recordColumns are the first of a policy's columns, one for each resampled record.
type recordColumns struct{ score, time int }

func (e *experiment) resamples() bool {
	return e.sampling.RecordBlocks > 0
}

func (e *experiment) layOutRecords() {
	e.columns.recordStuck = e.columns.Add("stuck on a record")
	for _, c := range e.contenders {
		e.layOutRecordsOf(c)
	}
}

func (e *experiment) layOutRecordsOf(c *contender) {
	c.records.time = e.columns.AddNumbered(c.columnName("time on record"), resampledRecords)
	c.records.score = c.records.time
	if e.objective != (decide.Objective{}) {
		c.records.score = e.columns.AddNumbered(c.columnName("score on record"), resampledRecords)
	}
	for i := 0; i < resampledRecords && e.objective.Level > 0; i++ {
		e.columns.Rank(c.records.score+i, e.leastTime(c.Policy))
	}
}

// recordBlocks is the square root of the faults on record, so that the blocks grow both in number and in length.
func (q *Study) recordBlocks() int {
	var recorded int
	for _, m := range q.machine.Modules {
		if m.Faults.Log != nil {
			recorded += len(m.Faults.Log.Faults)
		}
	}
	return max(2, int(math.Sqrt(float64(recorded))))
}

// recordOf deals the replications out in ever longer turns, as changing the record costs time.
func recordOf(replication uint64) int {
	const growth = 4
	turn := uint64(1)
	for replication >= turn*resampledRecords {
		replication -= turn * resampledRecords
		turn *= growth
	}
	return int(replication / turn)
}

// A resampler is one worker's runners of the resampled record in hand.
type resampler struct {
	*experiment
	key     sim.Key
	stuck   *atomic.Bool // shared by all workers
	record  int
	runners []runner
	scratch []float64
}

func (r *resampler) switchTo(record int) error {
	machine := r.machine
	machine.Modules = slices.Clone(machine.Modules)
	for i := range machine.Modules {
		if process := &machine.Modules[i].Faults; process.Log != nil {
			var stream sim.Stream
			stream.Open(r.key, uint64(record))
			process.Log = process.Log.Resample(r.sampling.RecordBlocks, &stream)
		}
	}
	r.record = record
	r.runners = r.runners[:0]
	for _, c := range r.contenders {
		p, err := r.newRunner(machine, c, r.key.Child(0), nil)
		if err != nil {
			return err
		}
		p.onResampledRecord = true
		r.runners = append(r.runners, p)
	}
	return nil
}

// replicate fills in the columns of every policy that finished on the record itself.
func (r *resampler) replicate(index uint64, watched int, row []float64) error {
	if record := recordOf(index); r.runners == nil || record != r.record {
		if err := r.switchTo(record); err != nil {
			return err
		}
	}
	clear(r.scratch)
	for i := range r.runners {
		p := &r.runners[i]
		for record := range resampledRecords {
			row[p.records.time+record] = math.NaN()
			row[p.records.score+record] = math.NaN()
		}
		if math.IsInf(row[p.time], 1) {
			continue
		}
		err := modules.ErrUnfinished
		if !r.stuck.Load() {
			err = r.runTasks(p, index, watched, r.scratch)
		}
		if errors.Is(err, modules.ErrUnfinished) {
			r.stuck.Store(true)
			row[r.columns.recordStuck] = math.Inf(1)
			continue
		}
		if err != nil {
			return err
		}
		row[p.records.time+r.record] = r.scratch[p.time]
		row[p.records.score+r.record] = r.scratch[p.score]
		if r.objective.Level > 0 {
			row[p.records.score+r.record] = r.scratch[p.oneTask]
		}
	}
	return nil
}

// onRecord returns a policy's result on one resampled record, and the replications behind it.
func onRecord(t *stats.Tally, c *contender, in decide.Objective, record int) (value float64, runs int64) {
	column := c.records.score + record
	if in == (decide.Objective{}) {
		column = c.records.time + record
	}
	mean := t.Mean(column)
	if in.Level > 0 && mean.N > 0 {
		return t.Quantile(column, in.Level).Value(), mean.N
	}
	return mean.Value, mean.N
}

// withRecord adds to the gap of a less b how it varies from record to record.
func (e *experiment) withRecord(t *stats.Tally, gap decide.Gap, a, b *contender, in decide.Objective) decide.Gap {
	if !e.resamples() {
		return gap
	}
	gap.Record = &stats.Mean{Value: gap.Value, StdError: math.Inf(1)}
	var gaps, noises []float64
	varianceOfOne := gap.StdError * gap.StdError * float64(t.Mean(a.time).N)
	for record := range resampledRecords {
		first, runs := onRecord(t, a, in, record)
		second, _ := onRecord(t, b, in, record)
		if runs > 0 {
			gaps = append(gaps, first-second)
			noises = append(noises, varianceOfOne/float64(runs))
		}
	}
	if len(gaps) < fewestRecords || t.Unfinished(e.columns.recordStuck) {
		return gap
	}
	// The simulation's own noise is taken out only as far as it is surely there.
	records, blocks := float64(len(gaps)), float64(e.sampling.RecordBlocks)
	sureNoise := stat.Mean(noises, nil) * max(0, 1-2*math.Sqrt(2/(records-1)))
	between := max(0, stat.Variance(gaps, nil)-sureNoise) * blocks / (blocks - 1)
	gap.Record.StdError = math.Sqrt(between + gap.StdError*gap.StdError)
	// Blocks that may overlap estimate a variance as well as half as many again would that do not.
	freedom := 1 / (1/(1.5*blocks-1) + 1/(records-1))
	gap.Record.N = 1 + int64(math.Round(freedom))
	return gap
}
