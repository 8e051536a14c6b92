package tmr

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/markov"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A chain follows the hardware's state over one attempt at the task.
type chain[A array] struct {
	states     int
	model      Model
	votes      int
	period     float64 // a piece and its vote
	backoff    float64
	pass, fail dense.Matrix
	wait       dense.Matrix // the backoff
	attempt    stretch[A]
}

// A stretch is some pieces in a row, cut short by the first vote that fails.
type stretch[A array] struct {
	pieces       float64
	passed       dense.Matrix // from state to state
	failed       dense.Matrix
	passes       vector[A] // the chance of passing from each state
	fails        vector[A]
	failedPieces vector[A] // the mean pieces run, counting only stretches that fail
}

func (a stretch[A]) then(b stretch[A]) stretch[A] {
	both := stretch[A]{pieces: a.pieces + b.pieces, passed: dense.Product(a.passed, b.passed), failed: dense.Product(a.passed, b.failed)}
	both.failed.Add(a.failed)
	b.failedPieces.addScaled(a.pieces, &b.fails)
	both.passes = apply(a.passed, &b.passes)
	both.fails = apply(a.passed, &b.fails)
	both.failedPieces = apply(a.passed, &b.failedPieces)
	both.fails.addScaled(1, &a.fails)
	both.failedPieces.addScaled(1, &a.failedPieces)
	return both
}

func (a stretch[A]) repeated(n int) stretch[A] {
	if n == 1 {
		return a
	}
	half := a.repeated(n / 2)
	if n%2 == 1 {
		return half.then(half).then(a)
	}
	return half.then(half)
}

func newChain[A array](m Model, votes int, backoff float64) (*chain[A], error) {
	if m.IntermittentShare == 0 {
		m.ReappearRate = 1 / m.Work // no replica gets there, but elimination wants a way out of every state
	}
	s := &chain[A]{model: m, votes: votes, period: m.Work/float64(votes) + m.Vote, backoff: backoff}
	var err error
	if s.pass, s.fail, err = m.jointPiece(s.period); err != nil {
		return nil, err
	}
	quiet, noisy, err := m.jointPiece(backoff)
	if err != nil {
		return nil, err
	}
	s.wait = quiet
	s.wait.Add(noisy)
	s.states = s.pass.Rows
	ones := allOnes[A]()
	fails := apply(s.fail, &ones)
	s.attempt = stretch[A]{1, s.pass, s.fail, apply(s.pass, &ones), fails, fails}.repeated(votes)
	return s, nil
}

func (s *chain[A]) Failure() (probability, meanTime float64) {
	return s.attempt.fails.at[0], s.period * s.attempt.failedPieces.at[0] / s.attempt.fails.at[0]
}

func (s *chain[A]) MTTF() float64 {
	var transitions []markov.Transition
	ones := allOnes[A]()
	failing := apply(s.fail, &ones)
	for from, fails := range failing.entries()[:s.states] {
		transitions = append(transitions, markov.Transition{From: from, To: markov.Out, Rate: fails})
		for to, p := range s.pass.Row(from) {
			transitions = append(transitions, markov.Transition{From: from, To: to, Rate: p})
		}
	}
	if pieceByPiece, err := markov.New(s.states, transitions); err == nil {
		if factors, err := pieceByPiece.Factor(); err == nil {
			if pieces, err := factors.Accumulate(ones.entries()[:s.states]); err == nil {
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
func (s *chain[A]) try(c *cycle, v *vector[A]) {
	c.success += v.dot(&s.attempt.passes)
	c.pieces += v.dot(&s.attempt.failedPieces)
}

// reexecuting runs one task until it is done or the replicas are replaced. The
// hardware is given by the re-executions so far, and is returned so for the tasks that get done.
func (s *chain[A]) reexecuting(hardware []vector[A]) (c cycle, done []vector[A]) {
	done = make([]vector[A], len(hardware))
	var v vector[A]
	for n := range hardware {
		c.retried += v.sum()
		v = v.times(s.wait)
		v.addScaled(1, &hardware[n])
		s.try(&c, &v)
		done[n] = v.times(s.attempt.passed)
		v = v.times(s.attempt.failed)
	}
	c.replaced = v.sum()
	return c, done
}

// add adds the given number of another cycle.
func (c *cycle) add(count float64, other cycle) {
	c.success += count * other.success
	c.replaced += count * other.replaced
	c.pieces += count * other.pieces
	c.retried += count * other.retried
}

// leastSuccess is the chance of finishing below which a task is hopeless.
const leastSuccess = 1e-100

func (s *chain[A]) Reexecute(times, tasks int) (analytic.Means, error) {
	const maxAttempts = 1_000_000
	hardware := make([]vector[A], 1+times)
	hardware[0] = faultless[A]()
	fresh, freshDone := s.reexecuting(hardware)
	var total cycle
	for task := 0; task < tasks && fresh.success > leastSuccess; task++ {
		if task*len(hardware) > maxAttempts {
			return analytic.Means{}, errors.New("the hardware's state does not settle over so many tasks")
		}
		c, done := s.reexecuting(hardware)
		renewals, settled := c.replaced/fresh.success, true
		c.add(renewals, fresh)
		for n := range done {
			done[n].addScaled(renewals, &freshDone[n])
			settled = settled && floats.EqualApprox(hardware[n].entries(), done[n].entries(), 1e-14)
		}
		hardware = done
		if settled { // all later tasks are the same
			total.add(float64(tasks-task), c)
			break
		}
		total.add(1, c)
	}
	return s.means(total)
}

// means divides what some cycles took by the tasks that they finished.
func (s *chain[A]) means(c cycle) (analytic.Means, error) {
	if !(c.success > leastSuccess) {
		return analytic.Means{}, analytic.ErrHopeless
	}
	m := s.model
	pieces := c.pieces / c.success
	replaced := c.replaced / c.success
	waited := c.retried / c.success * s.backoff
	value := func(x float64) analytic.Value { return analytic.Value{Value: x, Error: 1e-9 * x} }
	return analytic.Means{
		CompletionTime:   value((pieces+float64(s.votes))*s.period + waited + replaced*m.Reconfigure),
		Reconfigurations: value(replaced), Retrying: value(waited),
		LostWork: value(pieces * m.Work / float64(s.votes)), Voting: value((pieces + float64(s.votes)) * m.Vote),
	}, nil
}
