// Package study says what a study is, and reads the parts of a scenario that studies share.
package study

import (
	"context"
	"errors"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A Study is a question, as read from a scenario.
type Study interface {
	// Choose settles the keys that were left open. Without workers, it does not simulate.
	Choose(ctx context.Context, workers int) ([]result.Choice, error)
	// Prepare builds the experiment. It simulates nothing.
	Prepare(choices []result.Choice) (Experiment, error)
}

// An Experiment is a study with nothing left open. Its two sides, Estimate and Solve, do not see each other.
type Experiment interface {
	// Plan decides how to sample, by trial runs on fixed random numbers. So it depends neither on the seed nor on a solver.
	Plan() (Sampling, error)
	// Follow lays the columns out for a plan, and simulates nothing. Columns, Model and Estimate need that done.
	Follow(Sampling) error
	Columns() Columns
	Model(key sim.Key) batch.Model
	Estimate(*sheet.Sheet, *stats.Tally)
	Solve(*sheet.Sheet)
	// Conclude draws the answer from both sides. The tally is nil if nothing was simulated.
	Conclude(*sheet.Sheet, *stats.Tally)
	Trace(key sim.Key, replication uint64, log Log) error
}

// Run says how to simulate.
type Run struct {
	Seed                          uint64
	Replications, MaxReplications int64
	Precision                     float64
	Points                        int   // in the sweep
	Draws                         int   // of the uncertain inputs
	IsDraw                        bool  // the point is one of them, or a probe
	MaxEvents                     int64 // 0 for the study's default
}

// Measures are those that a scenario asks for. If there are none, it asks for all.
type Measures []string

// Wants reports whether any of some measures is asked for.
func (m Measures) Wants(some ...measures.Measure) bool {
	return len(m) == 0 || slices.ContainsFunc(some, func(one measures.Measure) bool { return slices.Contains(m, one.Name) })
}

// What is measured, what sets the number of replications and what chooses
// settings each have random numbers of their own, so that none biases another.
const (
	Measuring = iota
	Piloting
	Choosing
	// Scrambling spreads the draws of uncertain inputs, which are simulated by Drawing, and their probes by Probing.
	Scrambling
	Drawing
	Probing
)

// A Log returns where a policy's events go. Outside a task study the policy is "".
type Log func(policy string) func(modules.Event)

const (
	// MaxTraceEvents is where a trace is cut off.
	MaxTraceEvents = 100_000
	// TraceBudget is enough events to fill a trace and show that it is cut.
	TraceBudget = 2 * MaxTraceEvents
)

// UnlessUnfinished drops the error of a trace that was only cut off.
func UnlessUnfinished(err error) error {
	if errors.Is(err, modules.ErrUnfinished) {
		return nil
	}
	return err
}
