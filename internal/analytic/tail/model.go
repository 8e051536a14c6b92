// Package tail finds the distribution of a task's completion time on a simplex
// machine, by inverting the Laplace transform of its delay: the time that it
// takes beyond the fault-free time.
package tail

import (
	"math"
	"math/cmplx"

	"github.com/faultsim/faultsim/analytic"
)

// A Model is a task on a machine that holds one fault at a time. Each error is
// retried, and if that fails the machine is reconfigured and rolls back.
// Without a retry only the arrival rate matters, so any machine is one such module.
type Model struct {
	Module      analytic.Module
	Retry       float64 // the limit of a retry; 0 for none
	Unretryable float64 // the share of errors that no retry undoes
	// Pauses are the times from giving up to the restore. Their shares sum to 1.
	Pauses []Pause

	Work                float64
	Interval            float64 // running time between checkpoints; 0 for none
	Checkpoint, Restore float64
	Tasks               int // in a replication; 0 means 1
}

// A Pause is how long the machine stands still after a share of the errors.
type Pause struct {
	Share, Time float64
}

// A course is the fault-free run of a task.
type course struct {
	checkpoints int64
	piece       float64 // the length of a piece with its checkpoint
	last        float64 // that of the last, which has none
}

func (m Model) course() course {
	if m.Interval == 0 || m.Interval >= m.Work {
		return course{piece: m.Work, last: m.Work}
	}
	checkpoints := math.Ceil(m.Work/m.Interval*(1-1e-14)) - 1
	return course{checkpoints: int64(checkpoints), piece: m.Interval + m.Checkpoint, last: m.Work - checkpoints*m.Interval}
}

func (c course) length() float64 { return float64(c.checkpoints)*c.piece + c.last }

// The states of the machine while it makes progress.
const (
	clean = iota
	benign
)

// A progress holds the rates of incidents for a unit of progress, each weighted
// by exp(-s delay). Only giving up removes a benign fault, so the generator is triangular.
type progress struct {
	s        complex128
	diagonal vector
	toBenign complex128
	giveUp   vector
}

func (m Model) progress(s complex128) progress {
	var pause complex128
	for _, p := range m.Pauses {
		pause += scaled(p.Share, cmplx.Exp(scaled(-p.Time, s)))
	}
	f := m.Module
	arrival := complex(f.ArrivalRate, 0)
	if m.Retry == 0 {
		return progress{s: s, diagonal: vector{clean: -arrival}, giveUp: vector{clean: arrival * pause}}
	}
	vanished, outlasted := m.retry(f.VanishRate, s)
	calmed, stayedActive := m.retry(f.CalmRate, s)
	_, stuck := m.retry(0, s)
	failed := scaled(f.TransientShare, outlasted) + scaled(f.IntermittentShare, stayedActive) + scaled(f.PermanentShare, stuck)
	return progress{
		s:        s,
		diagonal: vector{arrival * (scaled(f.TransientShare, vanished) - 1), scaled(f.ReappearRate, calmed-1)},
		toBenign: arrival * scaled(f.IntermittentShare, calmed),
		giveUp:   vector{arrival * failed * pause, scaled(f.ReappearRate, stayedActive*pause)},
	}
}

// retry returns the transforms of a retry's time, by its outcome, for a fault that ends at the given rate.
func (m Model) retry(endRate float64, s complex128) (succeeded, failed complex128) {
	decay := complex(endRate, 0) + s
	var ended, timedOut complex128
	switch {
	case !math.IsInf(m.Retry, 1):
		exponent := scaled(-m.Retry, decay)
		ended = scaled(endRate*m.Retry, meanExp(exponent))
		timedOut = cmplx.Exp(exponent)
	case endRate > 0:
		ended = complex(endRate, 0) / decay
	}
	return scaled(1-m.Unretryable, ended), timedOut + scaled(m.Unretryable, ended)
}

// attempt returns the transforms of the delay in one try at a stretch: if it
// gets through, and if it gives up, which makes a delay of its progress too.
func (p progress) attempt(length float64) (through step, givenUp vector) {
	var reach vector // the integral over the stretch of staying in one state
	for state, rate := range p.diagonal {
		through[state][state] = expm1(scaled(length, rate))
		reach[state] = scaled(length, meanExp(scaled(length, rate-p.s)))
		givenUp[state] = reach[state] * p.giveUp[state]
	}
	if p.toBenign == 0 {
		return through, givenUp
	}
	turned := scaled(length, p.toBenign) * expSlope(scaled(length, p.diagonal[clean]), scaled(length, p.diagonal[benign]))
	through[clean][benign] = turned
	reachAfterTurning := (turned*cmplx.Exp(scaled(-length, p.s)) - p.toBenign*reach[benign]) / (p.diagonal[clean] - p.s)
	givenUp[clean] += reachAfterTurning * p.giveUp[benign]
	return through, givenUp
}

// transform returns that of the task's delay, by the states in which it starts and ends.
func (m Model) transform(s complex128) step {
	p := m.progress(s)
	restore, restoreGivenUp := p.attempt(m.Restore)
	restored := restore.after(vector{clean: cmplx.Exp(scaled(-m.Restore, s))})

	// After giving up, a clean machine restores and tries again until it gets through.
	piece := func(length float64) step {
		through, givenUp := p.attempt(length)
		again := restoreGivenUp[clean] + restored.dot(givenUp)
		tries := 1 / (1 - again)
		atLast := through.after(restored)
		for from := range through {
			for to := range through[from] {
				through[from][to] += givenUp[from] * tries * atLast[to]
			}
		}
		return through
	}
	c := m.course()
	if c.checkpoints == 0 {
		return piece(c.last)
	}
	return piece(c.piece).power(c.checkpoints).then(piece(c.last))
}

// benignAtStart returns the share of the tasks that inherit a benign fault.
func (m Model) benignAtStart() (float64, error) {
	if m.Tasks <= 1 || m.Retry == 0 || m.Module.IntermittentShare == 0 || m.Module.ArrivalRate == 0 {
		return 0, nil
	}
	task := m.transform(0)
	leak := cmplx.Abs(task[clean][clean] + task[clean][benign])
	if !(leak < maxLeak) {
		return 0, analytic.ErrHopeless
	}
	return real(task.sumOfPowers(int64(m.Tasks))[clean][benign]) / float64(m.Tasks), nil
}

// maxLeak is how much of the chance of finishing may be lost to rounding.
const maxLeak = 1e-8
