// Package lifetime is the study that finds the time to failure of a redundancy or a chain.
package lifetime

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"sync"

	"github.com/faultsim/faultsim/internal/analytic/sethlipsky"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
)

// A question is the study as it was read.
type question struct {
	redundancy *repairable.Redundancy // nil for a chain
	system     *sethlipsky.System     // nil if some time is not exponential
	states     int                    // the failed ones included
	names      []string               // nil if the states go by their numbers
	deadEnds   []string               // the named states that are not failed and have no way out
	at         []float64
	run        study.Run
	unit       string
	notes      []string
	defaults   []string // those that shape the answer
	measures   study.Measures
}

func (q *question) stateName(state int) string {
	switch {
	case q.names != nil:
		return q.names[state]
	case q.redundancy != nil && state == q.states-1:
		return "failed"
	case q.redundancy != nil:
		return fmt.Sprintf("%d down", state)
	}
	return strconv.Itoa(state)
}

// hasLongRun reports a chain that leaves its failed states.
func (q *question) hasLongRun() bool {
	return q.redundancy == nil && q.system.Repairable() && q.measures.Wants(measures.Unavailability, measures.MTBF)
}

// wantsLives reports that some measure of whole lives is asked for.
func (q *question) wantsLives() bool {
	return q.measures.Wants(measures.MTTF, measures.EventualFailure, measures.Moment, measures.MRL, measures.Variation,
		measures.ResidualVariation, measures.TimeInState, measures.StateShare)
}

func (q *question) Choose(context.Context, int) ([]result.Choice, error) { return nil, nil }

// An experiment has the system as the simulator takes it.
type experiment struct {
	*question
	chain *repairable.Chain // nil if some time is not exponential
	guides
	settledRate func() *Planting
	samplers    []sampler
	columns     study.Columns
}

func (q *question) Prepare([]result.Choice) (study.Experiment, error) {
	chain, err := q.simulatedChain()
	e := &experiment{question: q, chain: chain}
	e.guides = e.newGuides()
	e.settledRate = sync.OnceValue(e.findSettledRate)
	return e, err
}

func (q *question) simulatedChain() (*repairable.Chain, error) {
	switch {
	case q.system == nil:
		return nil, nil
	case q.redundancy != nil:
		return q.redundancy.Chain()
	}
	transitions := make([]repairable.Transition, len(q.system.Transitions))
	for i, t := range q.system.Transitions {
		transitions[i] = repairable.Transition(t)
	}
	return repairable.NewChain(q.system.Start, q.system.Failed, transitions)
}

func (e *experiment) sureToFail() bool { return e.chain == nil || e.chain.SureToFail() }

// A plainRun follows the system until it fails, a time limit, or a budget of events.
type plainRun func(stream *sim.Stream, limit float64, budget int64, timeIn []float64) repairable.Life

func (e *experiment) newPlainRun() plainRun {
	if e.chain != nil {
		return e.chain.Run
	}
	return repairable.NewSimulator(*e.redundancy).Run
}

func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	var stream sim.Stream
	stream.Open(key.Child(uint64(forLife)), replication)
	record := log("")
	enter := func(time float64, state int) {
		event := modules.Event{Time: time, Kind: "state", Detail: e.stateName(state)}
		if e.system != nil && e.system.Failed[state] {
			event.Kind = "failure"
		}
		record(event)
	}
	if e.chain != nil {
		e.chain.Trace(&stream, study.TraceBudget, enter)
		return nil
	}
	enter(0, 0)
	life := e.tracedRun(record)(&stream, math.Inf(1), study.TraceBudget+int64(e.redundancy.Units), nil)
	if life.Failed {
		record(modules.Event{Time: life.Time, Kind: "failure", Detail: "failed"})
	}
	return nil
}

func (e *experiment) tracedRun(record func(modules.Event)) plainRun {
	simulator := repairable.NewSimulator(*e.redundancy)
	simulator.Observer = func(time float64, down int, why string) {
		record(modules.Event{Time: time, Kind: "state", Detail: fmt.Sprintf("%d down", down), Reason: why})
	}
	return simulator.Run
}
