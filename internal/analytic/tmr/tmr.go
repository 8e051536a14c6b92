// Package tmr solves a triple-redundant processor that votes as a task runs, and
// re-executes or reconfigures when a vote fails. The model is reconstructed from
// the prose of Shin and Kim, "A time redundancy approach to TMR failures using
// fault-state likelihoods". Each replica holds one fault at most.
package tmr

import (
	"github.com/faultsim/faultsim/analytic"
)

// A Model is the processor and its task.
type Model struct {
	analytic.Module             // each replica's faults; those that end at an infinite rate are instant
	Replicas                int // 0 means 3
	VoterRate               float64
	Work, Vote, Reconfigure float64
	Save, Restore           float64 // the times that a rollback adds
	// Common is a process that holds one fault at a time, which makes all the
	// replicas wrong while it is active. It is nil if there is none.
	Common *analytic.Module
}

// A Solver holds the hardware's joint chain over one attempt at the task.
type Solver struct {
	chain anyChain
}

// anyChain is a chain of either width.
type anyChain interface {
	Failure() (probability, meanTime float64)
	MTTF() float64
	Reexecute(times, tasks int) (analytic.Means, error)
	Distribution(times, tasks int) (analytic.Distribution, error)
	belief() (Belief, error)
}

// New returns the solver for a number of votes, and a backoff before each re-execution.
func (m Model) New(votes int, backoff float64) (*Solver, error) {
	var s Solver
	var err error
	if m.hasCommonFaults() {
		s.chain, err = newChain[withCommon](m, votes, backoff)
	} else {
		s.chain, err = newChain[Vector](m, votes, backoff)
	}
	if err != nil {
		return nil, err
	}
	return &s, nil
}

// Failure returns the probability of a TMR failure in one attempt on new
// hardware, and the mean time at which a vote finds it, if there is one.
func (s *Solver) Failure() (probability, meanTime float64) { return s.chain.Failure() }

// MTTF returns the mean time to a failed vote on new hardware, if the voting went on for ever.
func (s *Solver) MTTF() float64 { return s.chain.MTTF() }

// Reexecute returns the means, over some tasks in a row, of re-executing up to
// the given number of times between reconfigurations.
func (s *Solver) Reexecute(times, tasks int) (analytic.Means, error) {
	return s.chain.Reexecute(times, tasks)
}

// Distribution returns that of the completion time of one of some tasks in a row, drawn at random,
// when re-executing up to the given number of times between reconfigurations.
func (s *Solver) Distribution(times, tasks int) (analytic.Distribution, error) {
	return s.chain.Distribution(times, tasks)
}
