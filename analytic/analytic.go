// Package analytic holds the answers that a solver gives. Solvers draw no random numbers
// and know nothing of the simulator, so each checks the other.
//
// A policy that can solve itself returns [Means], or a [Distribution] of the completion time.
// Each number is a [Value] with its numerical error, which is allowed for when it is held
// against the simulation. A solver declines a model with an [Assumption], which the results
// show as a note, and returns [ErrHopeless] for a task that can hardly finish.
package analytic

import "errors"

// ErrHopeless means that almost no attempt at the task gets to its end.
var ErrHopeless = errors.New("the task can hardly ever finish")

// An Assumption is one that a solver makes, and that the model does not meet.
// It is the error by which a solver declines, and completes "the solver assumes".
type Assumption string

func (a Assumption) Error() string { return "the solver assumes " + string(a) }

// A Value is a solver's answer, with an estimate of its numerical error.
type Value struct {
	Value, Error float64
}

// Means are the expectations for one task under one policy.
//
// A policy's own solver may fill in only some. One that it leaves at zero counts as not given, unless the parts already
// add up to the completion time. Its row is then checked by the general solver, or stays unchecked.
type Means struct {
	CompletionTime, Reconfigurations Value
	// With the task's own work, the rest add up to the completion time.
	Retrying, Checkpointing, LostWork, Restoring, Voting Value
	Waiting, Verifying                                   Value
	// Reconfiguring may be left at zero if every reconfiguration takes the machine's cost.
	Reconfiguring Value
}

// Rounded returns the value of a closed form, whose only error is rounding.
func Rounded(value float64) Value { return Value{value, 1e-12 * value} }

// A Module is a fault process in which every time is exponential.
type Module struct {
	ArrivalRate                                       float64 // lambda
	TransientShare, IntermittentShare, PermanentShare float64
	VanishRate                                        float64 // tau: an active transient fault goes
	CalmRate                                          float64 // mu: an active intermittent fault turns benign
	ReappearRate                                      float64 // nu: a benign one turns active
	MaxFaults                                         int     // 0 means 1
}
