package scenarios

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/samples"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Samples gives the raw results of a run, in whose [Options] a new one was put. Draws of uncertain inputs are left out.
type Samples struct {
	mu     sync.Mutex
	points map[int]sampledPoint // by the index among all points
}

type sampledPoint struct {
	plan     shard.Plan
	shown    []study.Observation
	complete bool
	// gaveUp is set if a replication did. It then stops the others, which must run in order to be repeatable.
	gaveUp bool
}

func (all *Samples) note(p *pointSpec, e study.Experiment, work *shard.Work) {
	if all == nil || p.variant != nil {
		return
	}
	point := sampledPoint{plan: work.Plan, shown: e.Columns().Shown}
	point.complete = p.released == nil && work.Done.Count() == work.Plan.Replications
	for column := range work.Tally.Columns() {
		point.gaveUp = point.gaveUp || work.Tally.Unfinished(column)
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.points == nil {
		all.points = map[int]sampledPoint{}
	}
	all.points[work.Point] = point
}

// WriteSamples writes CSV with a line for each replication and policy of the run that had these options. It simulates them again.
func (s *Scenario) WriteSamples(ctx context.Context, w io.Writer, o Options) error {
	errIncomplete := errors.New("samples need a whole run, simulated by this release")
	if o.Samples == nil || len(o.Samples.points) != s.Points() {
		return errIncomplete
	}
	points := o.Samples.points
	indexes := slices.Sorted(maps.Keys(points))
	var table samples.Table
	for _, index := range indexes {
		if !points[index].complete {
			return errIncomplete
		}
		table.Include(points[index].shown)
	}
	if err := table.WriteHeader(w, s.Point(0)); err != nil {
		return err
	}
	meter := &meter{report: o.Progress, total: float64(len(indexes))}
	return s.newPass().forPoints(ctx, indexes, 1, func(ctx context.Context, index int, p *pointSpec, _ int) error {
		defer meter.add(1)
		plan := points[index].plan
		e, err := p.resume(&shard.Work{Point: index, Plan: plan})
		if err != nil {
			return err
		}
		workers := o.workers()
		if points[index].gaveUp {
			workers = 1
		}
		return table.Write(ctx, w, samples.Point{Point: p.point, Experiment: e, Key: p.key(), Replications: plan.Replications}, workers)
	})
}
