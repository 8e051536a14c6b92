// Package koren evaluates the recovery procedures of Koren, Koren and Su,
// "Analysis of a class of recovery procedures" (1986): k retries of the
// instruction, one or two rollbacks, and then repair and restart.
//
// The equations are approximations: they charge half the program for a restart
// and half the interval for a rollback.
package koren

import (
	"errors"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/analytic/optimum"
)

// A Class is one type of instruction.
type Class struct {
	Share, Time    float64 // f and T
	FaultRate      float64 // lambda
	PermanentShare float64 // s
	VanishRate     float64 // mu
	Unretryable    float64 // r
	Coverage       float64 // alpha
}

// A Model is a program and the costs of recovery.
type Model struct {
	Classes                                 []Class
	Instructions                            float64 // L
	Retry, Restore, Reconfigure, Checkpoint float64 // delta 1, 2 and 3, and Ts
}

// A Procedure is the paper's (KT, KB, KE) and a checkpoint interval M, in instructions.
type Procedure struct {
	Retries, Rollbacks, EarlierRollbacks int
	Interval                             float64
}

// maxRetries is the most retries for which the equations are evaluated.
const maxRetries = 1000

// Events are the chances, for one instruction, of each way to recover from an error.
type Events struct {
	Retry, FirstRollback, SecondRollback, Failure float64
}

// A Result is what the equations give.
type Result struct {
	TimePerInstruction float64 // equation 3.19, 4.8 or 5.7
	Prompt, Latent     Events
	IntervalEstimate   float64 // equation 3.20
}

// Solve evaluates (k,1,0), (k,2,0) or (k,1,1).
func (m Model) Solve(p Procedure) (Result, error) {
	steps := p.Rollbacks + p.EarlierRollbacks
	if p.Rollbacks < 1 || steps > 2 || p.Retries > maxRetries {
		return Result{}, fmt.Errorf("the paper solves only (k,1,0), (k,2,0) and (k,1,1), here for k up to %d", maxRetries)
	}
	g := m.average(p)
	var r Result
	replay := m.Restore + (p.Interval+1)/2*g.time
	second := replay + float64(steps-1)*replay + float64(p.EarlierRollbacks)*p.Interval*g.time
	time := g.time + m.Checkpoint/p.Interval
	recovery := func(e Events, before float64) float64 {
		return e.FirstRollback*(before+replay) + e.SecondRollback*(before+second) + e.Failure*(before+second+m.Reconfigure)
	}
	for _, c := range m.Classes {
		prompt, retries := g.prompt(c)
		time += c.Share * (retries*(c.Time+m.Retry) + recovery(prompt, float64(p.Retries)*(c.Time+m.Retry)))
		r.Prompt.add(c.Share, prompt)
		if c.Coverage < 1 && c.FaultRate > 0 {
			latent := g.latent(c)
			time += c.Share * recovery(latent, float64(p.Retries)*(g.time+m.Retry)+g.time/g.coverage)
			r.Latent.add(c.Share, latent)
		}
	}
	failure := r.Prompt.Failure + r.Latent.Failure
	restarts := (m.Instructions + 1) / 2 * failure
	if restarts >= 1 {
		return Result{}, fmt.Errorf("the paper's formula has no meaning here: "+
			"(L+1)/2 times the chance of a program failure is %.3g, which is not below 1", restarts)
	}
	r.TimePerInstruction = time / (1 - restarts)
	if !(r.TimePerInstruction < math.MaxFloat64) {
		return Result{}, errors.New("the paper's formula has no meaning for errors that are never detected")
	}
	rollbacks := failure + r.Prompt.FirstRollback + r.Prompt.SecondRollback + r.Latent.FirstRollback + r.Latent.SecondRollback
	r.IntervalEstimate = math.Inf(1)
	if rollbacks > 0 {
		r.IntervalEstimate = math.Sqrt(2 * m.Checkpoint / (g.time * rollbacks))
	}
	return r, nil
}

// Best returns p with the retries, the interval or both that give the least time per instruction.
func (m Model) Best(p Procedure, retries, interval bool) (Procedure, error) {
	axes := []search.Axis{
		{Min: p.Interval, Max: p.Interval, Start: p.Interval},
		{Min: 1, Max: 200, Start: 10, Zero: true, Integer: true},
	}
	if interval {
		axes[0] = search.Axis{Min: 1, Max: m.Instructions, Start: 1, Integer: true}
	}
	if !retries {
		axes = axes[:1]
	}
	with := func(x []float64) Procedure {
		p.Interval = x[0]
		if retries {
			p.Retries = int(x[1])
		}
		return p
	}
	best, _ := optimum.Minimize(axes, 1e-6, func(x []float64) float64 {
		if r, err := m.Solve(with(x)); err == nil {
			return r.TimePerInstruction
		}
		return math.Inf(1)
	})
	_, err := m.Solve(with(best))
	return with(best), err
}

func (e *Events) add(weight float64, other Events) {
	e.Retry += weight * other.Retry
	e.FirstRollback += weight * other.FirstRollback
	e.SecondRollback += weight * other.SecondRollback
	e.Failure += weight * other.Failure
}
