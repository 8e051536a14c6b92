package scenarios

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/faultsim/faultsim/internal/shard"
)

// ErrNoForecast is why Forecast gave up.
var ErrNoForecast = errors.New("choosing its settings or its number of replications takes too long for a forecast")

const (
	forecastPoints   = 5
	timingPerPoint   = 150 * time.Millisecond
	forecastPatience = 10 * time.Second
	longestForecast  = 1e18 // nanoseconds, which a time.Duration can hold
)

// Forecast guesses how long Run would take, by timing a little of a few points.
func (s *Scenario) Forecast(ctx context.Context, o Options) (time.Duration, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, forecastPatience, ErrNoForecast)
	defer cancel()
	workers := min(o.workers(), runtime.NumCPU())
	once := s.newPass()
	nominal, others := s.nominalFirst(pointsFrom(0, s.AllPoints()))
	var whole float64
	for _, alike := range [][]int{nominal, others} {
		seconds, err := once.forecastPoints(ctx, alike, workers)
		if err != nil {
			return 0, err
		}
		whole += seconds
	}
	return time.Duration(min(longestForecast, whole*float64(time.Second))), nil
}

// forecastPoints returns the seconds that some points would take, going by a few of them.
func (s pass) forecastPoints(ctx context.Context, points []int, workers int) (float64, error) {
	samples := min(forecastPoints, len(points))
	lanes := max(1, min(workers, len(points)/pointsToALane))
	var seconds, timed float64
	for i := range samples {
		index := points[i*(len(points)-1)/max(1, samples-1)]
		one, err := s.forecastPoint(ctx, index, workers, lanes)
		if errors.Is(err, ErrNoForecast) && timed > 0 {
			break
		}
		if err != nil {
			return 0, err
		}
		seconds += one
		timed++
	}
	return seconds / max(1, timed) * float64(len(points)), nil
}

// forecastPoint returns the seconds that one point would add to a run on so many workers.
func (s pass) forecastPoint(ctx context.Context, index, workers, lanes int) (float64, error) {
	p, err := s.specAt(index)
	if err != nil {
		return 0, err
	}
	errEnough := errors.New("enough")
	work := &shard.Work{}
	start := time.Now()
	var began time.Time
	e, err := p.simulate(ctx, work, allOf, 1, func(float64) error {
		if began.IsZero() {
			began = time.Now()
		} else if time.Since(began) > timingPerPoint {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return 0, err
	}
	simulating := time.Since(began).Seconds()
	p.report(e, work, false)
	fixed := time.Since(start).Seconds() - simulating
	if work.Plan.Solved {
		return fixed / float64(lanes), nil
	}
	shareDone := float64(work.Done.Count()) / float64(work.Plan.Replications)
	return fixed/float64(lanes) + simulating/shareDone/float64(workers), nil
}
