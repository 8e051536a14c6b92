// Package tmr solves a triple-redundant processor that votes as a task runs, and
// re-executes or reconfigures when a vote fails. The model is reconstructed from
// the prose of Shin and Kim, "A time redundancy approach to TMR failures using
// fault-state likelihoods". Each replica holds one fault at most.
package tmr

import (
	"errors"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/analytic/markov"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Model is the processor and its task.
type Model struct {
	analytic.Module         // each replica's faults
	VoterRate               float64
	Work, Vote, Reconfigure float64
}

// A Solver holds the replicas' joint chain over one attempt at the task.
type Solver struct {
	model      Model
	votes      int
	period     float64 // a piece and its vote
	backoff    float64
	pass, fail *mat.Dense
	wait       *mat.Dense // the backoff
	attempt    stretch
}

// A stretch is some pieces in a row, cut short by the first vote that fails.
type stretch struct {
	pieces       float64
	passed       *mat.Dense // from state to state
	failed       *mat.Dense
	passes       Vector // the chance of passing from each state
	fails        Vector
	failedPieces Vector // the mean pieces run, counting only stretches that fail
}

func (a stretch) then(b stretch) stretch {
	both := stretch{pieces: a.pieces + b.pieces, passed: multiply(a.passed, b.passed), failed: multiply(a.passed, b.failed)}
	both.failed.Add(both.failed, a.failed)
	b.failedPieces.addScaled(a.pieces, &b.fails)
	both.passes, both.fails, both.failedPieces = apply(a.passed, &b.passes), apply(a.passed, &b.fails), apply(a.passed, &b.failedPieces)
	both.fails.addScaled(1, &a.fails)
	both.failedPieces.addScaled(1, &a.failedPieces)
	return both
}

func (a stretch) repeated(n int) stretch {
	if n == 1 {
		return a
	}
	half := a.repeated(n / 2)
	if n%2 == 1 {
		return half.then(half).then(a)
	}
	return half.then(half)
}

var ones = Vector(slices.Repeat([]float64{1}, States))

// New returns the solver for a number of votes, and a backoff before each re-execution.
func (m Model) New(votes int, backoff float64) (*Solver, error) {
	if m.IntermittentShare == 0 {
		m.ReappearRate = 1 / m.Work // no replica gets there, but elimination wants a way out of every state
	}
	s := &Solver{model: m, votes: votes, period: m.Work/float64(votes) + m.Vote, backoff: backoff}
	var err error
	if s.pass, s.fail, err = m.piece(s.period); err != nil {
		return nil, err
	}
	quiet, noisy, err := m.piece(backoff)
	if err != nil {
		return nil, err
	}
	s.wait = quiet
	s.wait.Add(quiet, noisy)
	fails := apply(s.fail, &ones)
	s.attempt = stretch{1, s.pass, s.fail, apply(s.pass, &ones), fails, fails}.repeated(votes)
	return s, nil
}

// Failure returns the probability of a TMR failure in one attempt on new
// hardware, and the mean time at which a vote finds it, if there is one.
func (s *Solver) Failure() (probability, meanTime float64) {
	return s.attempt.fails[0], s.period * s.attempt.failedPieces[0] / s.attempt.fails[0]
}

// MTTF returns the mean time to a failed vote on new hardware, if the voting went on for ever.
func (s *Solver) MTTF() float64 {
	var transitions []markov.Transition
	for from, fails := range apply(s.fail, &ones) {
		transitions = append(transitions, markov.Transition{From: from, To: markov.Out, Rate: fails})
		for to, p := range s.pass.RawRowView(from) {
			transitions = append(transitions, markov.Transition{From: from, To: to, Rate: p})
		}
	}
	if chain, err := markov.New(States, transitions); err == nil {
		if factors, err := chain.Factor(); err == nil {
			if pieces, err := factors.Accumulate(ones[:]); err == nil {
				return pieces[0] * s.period
			}
		}
	}
	return math.Inf(1)
}

// A cycle is what happens until the task is done or the replicas are replaced.
type cycle struct {
	success, replaced, pieces, retried float64
}

// try adds an attempt from the state v.
func (s *Solver) try(c *cycle, v *Vector) {
	c.success += v.dot(&s.attempt.passes)
	c.pieces += v.dot(&s.attempt.failedPieces)
}

// reexecuting runs one task until it is done or the replicas are replaced. The
// hardware is given by the re-executions so far, and is returned so for the tasks that get done.
func (s *Solver) reexecuting(hardware []Vector) (c cycle, done []Vector) {
	done = make([]Vector, len(hardware))
	var v Vector
	for n := range hardware {
		c.retried += v.Sum()
		v = v.times(s.wait)
		v.addScaled(1, &hardware[n])
		s.try(&c, &v)
		done[n], v = v.times(s.attempt.passed), v.times(s.attempt.failed)
	}
	c.replaced = v.Sum()
	return c, done
}

// add adds the given number of another cycle.
func (c *cycle) add(count float64, other cycle) {
	c.success += count * other.success
	c.replaced += count * other.replaced
	c.pieces += count * other.pieces
	c.retried += count * other.retried
}

// Reexecute returns the means, over some tasks in a row, of re-executing up to
// the given number of times between reconfigurations.
func (s *Solver) Reexecute(times, tasks int) (analytic.Means, error) {
	const maxAttempts = 1_000_000
	hardware := make([]Vector, 1+times)
	hardware[0][0] = 1
	fresh, freshDone := s.reexecuting(hardware)
	var total cycle
	for task := 0; task < tasks && fresh.success > 1e-100; task++ {
		if task*len(hardware) > maxAttempts {
			return analytic.Means{}, errors.New("the hardware's state does not settle over so many tasks")
		}
		c, done := s.reexecuting(hardware)
		renewals, settled := c.replaced/fresh.success, true
		c.add(renewals, fresh)
		for n := range done {
			done[n].addScaled(renewals, &freshDone[n])
			settled = settled && floats.EqualApprox(hardware[n][:], done[n][:], 1e-14)
		}
		if hardware = done; settled { // all later tasks are the same
			total.add(float64(tasks-task), c)
			break
		}
		total.add(1, c)
	}
	return s.means(total)
}

// means divides what some cycles took by the tasks that they finished.
func (s *Solver) means(c cycle) (analytic.Means, error) {
	if !(c.success > 1e-100) {
		return analytic.Means{}, analytic.ErrHopeless
	}
	m, pieces, replaced, waited := s.model, c.pieces/c.success, c.replaced/c.success, c.retried/c.success*s.backoff
	value := func(x float64) analytic.Value { return analytic.Value{Value: x, Error: 1e-9 * x} }
	return analytic.Means{
		CompletionTime:   value((pieces+float64(s.votes))*s.period + waited + replaced*m.Reconfigure),
		Reconfigurations: value(replaced), Retrying: value(waited),
		LostWork: value(pieces * m.Work / float64(s.votes)), Voting: value((pieces + float64(s.votes)) * m.Vote),
	}, nil
}
