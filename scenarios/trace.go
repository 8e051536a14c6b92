package scenarios

import (
	"context"
	"fmt"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

// MaxTraceEvents is where a trace is cut off.
const MaxTraceEvents = study.MaxTraceEvents

// An Event is one line of a trace.
type Event = modules.Event

// A Trace is one replication under one policy.
type Trace struct {
	Policy string // empty outside a task study
	Events []Event
	Cut    bool // it went on beyond these
}

// Trace plays one replication at one point again, just as Run does, under each
// policy. A lifetime that Run samples by other means is played plainly.
// With a [PolicyFailure] come the events up to it.
func (s *Scenario) Trace(ctx context.Context, point int, replication uint64, o Options) ([]*Trace, error) {
	if point < 0 || point >= s.Points() {
		return nil, &InputError{File: s.source.File, Message: fmt.Sprintf("there is no point %d; they run from 0 to %d", point, s.Points()-1)}
	}
	p, err := s.spec(point)
	if err != nil {
		return nil, err
	}
	e, _, err := p.settle(ctx, o.workers())
	if err != nil {
		s.locate(err, point, p.run.Seed)
		return nil, err
	}
	var traces []*Trace
	err = p.trace(e, replication, func(policy string) func(Event) {
		t := &Trace{Policy: policy}
		traces = append(traces, t)
		return func(event Event) {
			t.Cut = len(t.Events) == MaxTraceEvents
			if !t.Cut {
				t.Events = append(t.Events, event)
			}
		}
	})
	s.locate(err, point, p.run.Seed)
	return traces, err
}

func (p *pointSpec) trace(e study.Experiment, replication uint64, log study.Log) error {
	err := e.Trace(sim.NewKey(p.run.Seed, study.Measuring), replication, log)
	if failure := blame.Of(err); failure != nil {
		failure.Replication = replication
		failure.Traced = true
	}
	return err
}
