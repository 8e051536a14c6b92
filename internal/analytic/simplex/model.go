// Package simplex solves a machine without voting, with exponential times, under any policy that has no memory.
//
// The hardware is a finite chain. An incident, from an error until work goes on, is a matrix on that
// chain, found by asking the policy for action after action. Incidents are then the jumps of a generator
// for each unit of progress, whose exponentials are put together into pieces, the task, and the tasks.
package simplex

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
)

// A Model is a machine and its workload.
type Model struct {
	Modules  []Module
	Work     float64
	Interval float64 // running time between checkpoints; 0 for none
	Tasks    int     // 0 means 1
	// Instruction is the mean time of one, which is what is retried after a latent error.
	Instruction float64

	Retry, Restore, Reconfigure, Checkpoint float64
}

// A Module is some like copies, and how their errors show.
type Module struct {
	analytic.Module // of one copy, without the faults that do no harm
	Count           int
	Timeout         float64
	Classes         []Class // of the instructions that its errors strike; none if there is no mix

	Latent      float64 // the share of errors that are not detected at once
	LatencyRate float64 // one over the mean time until they are; 0 for never
	Geometric   bool    // that time is a geometric number of instructions, not exponential
}

// A Class is the errors that strike one kind of instruction.
type Class struct{ Share, Time, Unretryable float64 }

// A Policy says what it would do. It must answer alike whenever it is asked alike.
type Policy func(Situation) Action

// A Situation is what a policy knows.
type Situation struct {
	Module, Copy              int
	Returning                 bool
	WorkLeft, SinceCheckpoint float64
	Checkpoint                int64
	Last                      Kind // 0 at first
	Retries, Replays          int
}

// A Kind is a way to recover.
type Kind uint8

// The kinds of action.
const (
	Retry            Kind = iota + 1 // wait until no fault is active, for at most Duration
	RetryInstruction                 // set up, and run the instruction again
	Attempt                          // wait for Duration, and then try for the time of a retry
	RollBack                         // restore a checkpoint and go on from it
	Replay                           // restore a checkpoint and redo the work up to the error
	Restart
)

// An Action is a policy's answer.
type Action struct {
	Kind        Kind
	Reconfigure bool // first
	Duration    float64
	Back        int // checkpoints before the last
}

// A Solution is the means for one task.
type Solution struct {
	analytic.Means
	Corruption analytic.Value // the chance that it ends with an error undetected
}

// Reasons to decline a model that is covered in principle.
var (
	ErrTooLarge = errors.New("the machine has more states than the solver's limit of 600")
	ErrEffort   = errors.New("solving it would take too long")
)

// maxStates bounds the chain of the hardware and its latent errors, whose matrices are dense.
const maxStates = 600

func (m *Model) hasLatentErrors() bool {
	for _, module := range m.Modules {
		if module.Latent > 0 && module.ArrivalRate > 0 {
			return true
		}
	}
	return false
}

func (m *Model) faultRate() (rate float64) {
	for _, module := range m.Modules {
		rate += float64(module.Count) * module.ArrivalRate
	}
	return rate
}
