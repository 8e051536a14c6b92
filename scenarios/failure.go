package scenarios

import (
	"context"
	"fmt"

	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A PolicyFailure is the error of a run in which a policy panicked, or asked for what the machine cannot do.
type PolicyFailure = blame.Failure

// guarded makes an error of a policy's panic.
func guarded(work func() error) (err error) {
	defer new(blame.Suspect).Catch(&err)
	return work()
}

// traceable looks for a replication whose trace shows a policy's failure: the one that failed, or else an early
// one, since trial runs and biased twins meet other faults than a trace. Any other error is returned as it is.
func (p *pointSpec) traceable(ctx context.Context, e study.Experiment, err error) error {
	const mostTries, mostEvents = 5000, 500_000
	failure := blame.Of(err)
	if failure == nil || p.variant != nil {
		return err
	}
	events := 0
	count := func(string) func(Event) { return func(Event) { events++ } }
	replication := failure.Replication
	for next := uint64(0); next < mostTries && events < mostEvents && ctx.Err() == nil; next++ {
		if repeated := blame.Of(p.trace(e, replication, count)); repeated != nil {
			return repeated
		}
		replication = next
	}
	return err
}

// locate adds to a policy's failure the seed, and the arguments of the trace that repeats it.
func (s *Scenario) locate(err error, point int, seed uint64) {
	failure := blame.Of(err)
	if failure == nil {
		return
	}
	failure.Seed = seed
	if !failure.Traced {
		return
	}
	failure.Trace = []string{"trace", s.source.File, fmt.Sprint(failure.Replication), "--policy", failure.Policy}
	if s.Points() > 1 {
		failure.Trace = append(failure.Trace, "--point", fmt.Sprint(point))
	}
	for _, setting := range s.source.Settings {
		failure.Trace = append(failure.Trace, "--set", setting)
	}
	failure.Trace = append(failure.Trace, "--seed", fmt.Sprint(seed))
}
