package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Options say how to run. The zero value uses every core.
type Options struct {
	Workers int
	// Progress, if set, is told the share of the work that is done. It is not called concurrently.
	Progress func(done float64)
	// Curves asks for the data of plots, where there is no sweep.
	Curves bool
	// Samples, if set, keeps what [Scenario.WriteSamples] needs.
	Samples *Samples
}

func (o Options) workers() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}

func (s *Scenario) wantsCurves(o Options) bool { return o.Curves && s.grid == nil }

// Run simulates, solves, and judges the one against the other.
func (s *Scenario) Run(ctx context.Context, o Options) (*result.Result, error) {
	meter := &meter{report: o.Progress, total: float64(s.AllPoints())}
	return s.collect(ctx, o, func(ctx context.Context, index int, p *pointSpec, workers int) (*sheet.Sheet, error) {
		work := &shard.Work{Point: index}
		e, err := p.simulate(ctx, work, allOf, workers, func(share float64) error {
			meter.add(share)
			return nil
		})
		if err != nil {
			return nil, err
		}
		o.Samples.note(p, e, work)
		return p.report(e, work, s.wantsCurves(o)), nil
	})
}

// Solve runs the solvers alone.
func (s *Scenario) Solve(ctx context.Context, o Options) (*result.Result, error) {
	meter := &meter{report: o.Progress, total: float64(s.AllPoints())}
	return s.collect(ctx, o, func(ctx context.Context, _ int, p *pointSpec, _ int) (*sheet.Sheet, error) {
		defer meter.add(1)
		e, _, err := p.settle(ctx, 0)
		if err != nil {
			return nil, err
		}
		return p.report(e, &shard.Work{}, s.wantsCurves(o)), nil
	})
}

// pointsToALane is how many points it takes to make it worth running some side by side.
const pointsToALane = 8

// A visitor deals with one point, on so many workers.
type visitor func(ctx context.Context, index int, p *pointSpec, workers int) error

// pointsFrom lists the points from first up to end.
func pointsFrom(first, end int) []int {
	points := make([]int, end-first)
	for i := range points {
		points[i] = first + i
	}
	return points
}

// forPoints visits the points. Where there are many, each gets one worker; else they take turns with all.
func (s pass) forPoints(ctx context.Context, points []int, workers int, visit visitor) error {
	lanes := max(1, min(workers, len(points)/pointsToALane))
	group, running := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for lane := range lanes {
		share := (workers + lane) / lanes
		group.Go(func() error {
			for running.Err() == nil {
				turn := int(taken.Add(1)) - 1
				if turn >= len(points) {
					break
				}
				if err := s.visitPoint(running, points[turn], share, visit); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return cmp.Or(context.Cause(ctx), err)
}

func (s pass) visitPoint(ctx context.Context, index, workers int, visit visitor) error {
	p, err := s.specAt(index)
	if err != nil {
		return err
	}
	err = guarded(func() error { return visit(ctx, index, p, workers) })
	s.locate(err, index, p.run.Seed)
	if err != nil && p.place() != "" && ctx.Err() == nil {
		return fmt.Errorf("at %s: %w", p.place(), err)
	}
	return err
}

// A meter adds up progress from all workers.
type meter struct {
	mu          sync.Mutex
	report      func(float64)
	done, total float64
}

func (m *meter) add(amount float64) {
	if m.report != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done += amount
		m.report(min(1, m.done/m.total))
	}
}
