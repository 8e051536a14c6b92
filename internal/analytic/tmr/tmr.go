// Package tmr solves a processor whose replicas vote as a task runs, and that
// re-executes or reconfigures when a vote fails. The model is reconstructed from
// the prose of Shin and Kim, "A time redundancy approach to TMR failures using
// fault-state likelihoods", and extended to any number of replicas and to
// rollback. Each replica holds one fault at most.
package tmr

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A Model is the processor and its task.
type Model struct {
	analytic.Module             // each replica's faults; those that end at an infinite rate are instant
	Replicas                int // 0 means 3
	VoterRate               float64
	Work, Vote, Reconfigure float64
	// Rollback saves the state after each vote, so that only the piece whose vote failed is repeated.
	Rollback      bool
	Save, Restore float64 // the times that it adds
	// Common is a process that holds one fault at a time, which makes all the
	// replicas wrong while it is active. It is nil if there is none.
	Common *analytic.Module
}

// A Solver follows the hardware's state through a task. That is a row of stages, each of which
// is attempted until it passes: a stage is a piece under rollback, and otherwise the whole task.
type Solver struct {
	model         Model
	hardware      *Hardware
	states        int
	votes, stages int
	period        float64 // a piece and its vote
	backoff       float64

	pass, fail dense.Matrix
	wait       dense.Matrix // the backoff and any restore
	save       dense.Matrix
	renewed    vector  // the hardware after a reconfiguration and any restore
	attempt    stretch // at a stage
}

// New returns the solver for a number of votes, and a backoff before each re-execution.
func (m Model) New(votes int, backoff float64) *Solver {
	key := m.chainKey(votes, backoff)
	s, found := recent.get(key)
	if !found {
		s = *m.build(votes, backoff)
		recent.put(key, s)
	}
	s.model.Reconfigure = m.Reconfigure
	return &s
}

// build works out a solver's matrices and vectors. None of them may depend on the time that a reconfiguration takes.
func (m Model) build(votes int, backoff float64) *Solver {
	stages := votes
	if !m.Rollback {
		stages = 1
		m.Save = 0
		m.Restore = 0
	}
	h := m.Hardware()
	s := &Solver{model: m, hardware: h, states: h.States(), votes: votes, stages: stages, backoff: backoff}
	s.period = m.Work/float64(votes) + m.Vote
	s.pass, s.fail = h.Piece(s.period)
	s.wait = s.idle(backoff + m.Restore)
	s.save = s.idle(m.Save)
	s.renewed = faultless(s.states).after(s.idle(m.Restore))
	s.attempt = newStretch(s.pass, s.fail, votes/stages)
	return s
}

// idle returns the matrix of an idle time, which is empty if it takes none.
func (s *Solver) idle(duration float64) dense.Matrix {
	if duration == 0 {
		return dense.Matrix{}
	}
	return s.hardware.Idle(duration)
}

// Failures describes the first failed vote on new hardware.
type Failures struct {
	Probability float64 // that one task has it
	Time        float64 // the mean time at which it comes, if so
	MTTF        float64 // the same, if the voting went on for ever
}

// Failures returns the figures of the first failed vote. Their times include any saves.
func (s *Solver) Failures() Failures {
	task, onward := s.attempt, s.pass
	if s.save.Rows > 0 {
		onward = dense.Product(s.pass, s.save)
	}
	if s.stages > 1 {
		task = newStretch(onward, s.fail, s.votes)
	}
	timeOf := func(pieces float64) float64 { return pieces*s.period + (pieces-1)*s.model.Save }
	f := Failures{Probability: task.fails[0], Time: timeOf(task.failedPieces[0] / task.fails[0]), MTTF: math.Inf(1)}

	// One more state stands for the failure, and one more column counts the pieces.
	failed, pieces := s.states, s.states+1
	chain := dense.New(s.states+1, s.states+2)
	for from, fails := range rowSums(s.fail) {
		copy(chain.Row(from), onward.Row(from))
		chain.Set(from, failed, fails)
		chain.Set(from, pieces, 1)
	}
	if chain.Eliminate(s.states-1) && chain.At(0, failed) > 0 {
		f.MTTF = timeOf(chain.At(0, pieces) / chain.At(0, failed))
	}
	return f
}
