package task

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"gonum.org/v1/gonum/floats"
)

// showFixedParts shows the parts of the time that need no column, so that all add up to it.
func (e *experiment) showFixedParts(c *contender) {
	for part := range modules.NumParts {
		_, varies := c.partColumn(part)
		if varies || c.isOracle || !e.machine.HasPart(part, modules.PlanOf(c.Policy)) {
			continue
		}
		o := study.Observation{Policy: c.Name, Name: part.String(), Column: c.reconfigurations}
		switch part {
		case modules.Reconfiguring:
			o.Scale = e.machine.Costs.Reconfigure
		case modules.UsefulWork:
			o.Offset = e.work()
		}
		e.columns.Shown = append(e.columns.Shown, o)
	}
}

// Replayers implements [study.Weighted].
func (e *experiment) Replayers(key sim.Key) func() study.Replayer {
	if !e.weighted() {
		return nil
	}
	newWorker := e.workers(key)
	return func() study.Replayer {
		w, err := newWorker()
		if err != nil {
			return func(uint64, func(study.Play)) error { return err }
		}
		w.weigher.keepsPlays = true
		return w.replay
	}
}

// keep notes the play in hand, before it is weighed.
func (w *weigher) keep(r *runner, row []float64) {
	if !w.keepsPlays || r.isOracle {
		return
	}
	play := study.Play{Policy: r.Name, Kind: "plain", Weight: r.meanWeight, Row: slices.Clone(row)}
	if r.biased {
		play.Kind = "biased"
	}
	w.plays = append(w.plays, play)
}

// replay tells of the plain and the biased play, and gives the rest of the weight to what they are measured from.
// A column with weights of its own holds the whole replication's value in each.
func (w *worker) replay(replication uint64, tell func(study.Play)) error {
	w.weigher.plays = w.weigher.plays[:0]
	whole := w.newRow()
	if err := w.replicate(replication, whole); err != nil {
		return err
	}
	floats.Add(whole, w.weigher.faultFree)
	for _, c := range w.contenders {
		if math.IsInf(whole[c.time], 1) {
			tell(study.Play{Policy: c.Name, Kind: "whole", Weight: 1, Row: whole})
			continue
		}
		raw := w.rawColumns(c)
		tellRaw := func(play study.Play) {
			row := slices.Clone(whole)
			for _, column := range raw {
				row[column] = play.Row[column]
			}
			play.Row = row
			tell(play)
		}
		rest := study.Play{Policy: c.Name, Kind: "baseline", Weight: 1, Row: w.baseline(c, whole)}
		for _, play := range w.weigher.plays {
			if play.Policy == c.Name {
				tellRaw(play)
				rest.Weight -= play.Weight
			}
		}
		if rest.Weight != 0 {
			tellRaw(rest)
		}
	}
	return nil
}

// rawColumns are those that each play has a value of, which counts by the weight of the means.
func (w *worker) rawColumns(c *contender) []int {
	raw := []int{c.time, c.reconfigurations, c.score}
	for _, p := range c.parts {
		raw = append(raw, p.column)
	}
	for _, o := range c.observed {
		raw = append(raw, o.column)
	}
	return slices.DeleteFunc(raw, func(column int) bool { return w.weigher.weightings[column] != byMeanWeight })
}

// baseline returns the fault-free row, with the replication's own work if that is random.
func (w *worker) baseline(c *contender, whole []float64) []float64 {
	row := slices.Clone(w.weigher.faultFree)
	if work, random := c.partColumn(modules.UsefulWork); random {
		row[c.time] = whole[work]
		if w.objective.Priced {
			row[c.score] = whole[work]
		}
	}
	return row
}
