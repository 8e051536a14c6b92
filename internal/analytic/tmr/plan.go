package tmr

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// The limits of a distribution.
	maxEffort = 5e9
	maxStored = 2e7 // numbers
	// Under rollback the effort is an estimate from the means, which mostly errs upwards.
	maxRollbackEffort = 4 * maxEffort

	// pruning is the share of the chance of a failed attempt that may be left out.
	pruning = 1e-15

	// The operations in finding a time in a comb.
	lookupEffort = 20
	// The products of a vector and a matrix for each time at which an attempt can fail.
	productsPerEntry = 5
)

var errTooManyAtoms = errors.New("the completion time has too many atoms to list: " +
	"there are too many votes, re-executions or reconfigurations")

// A route is a cycle that begins with some of the re-executions spent.
type route struct {
	hardware vector
	attempts int     // those that are followed
	replaced float64 // the chance that it ends in a reconfiguration
	pruned   float64 // the chance of going on after the attempts that are followed
}

// A plan says how far to follow each part of a task, and so what that will take.
type plan struct {
	solver      *Solver
	firsts      []route // a task's first cycle
	fresh       route   // each later one
	carriesOver bool    // whether the two differ
	success     float64 // of a fresh cycle
	replaced    float64 // the chance of any reconfiguration
	rounds      int     // the most reconfigurations that are followed
	powers      int     // how many powers of Pass are tabulated
	negligible  float64

	effort, stored float64
	entries        float64 // the times at which re-executions can begin, about
}

// Distribution returns that of the completion time of one of some tasks in a row, drawn at random, under the policy of [Solver.Reexecute].
func (s *Solver) Distribution(times, tasks int) (analytic.Distribution, error) {
	if s.model.Rollback {
		return s.rollbackDistribution(times, tasks)
	}
	p := &plan{solver: s, carriesOver: tasks > 1, negligible: pruning * s.attempt.fails[0]}
	p.fresh, p.success = p.route(s.renewed, times)
	if p.tooLarge() {
		return nil, errTooManyAtoms
	}
	if !(p.success > leastSuccess) {
		return nil, analytic.ErrHopeless
	}
	if err := p.planFirsts(times, tasks); err != nil {
		return nil, err
	}
	p.planPowers()
	p.planRounds()
	if p.tooLarge() {
		return nil, errTooManyAtoms
	}
	return newDistribution(p.effort, func() (*atoms, error) { return p.enumerate(), nil }), nil
}

func (p *plan) tooLarge() bool {
	return !(p.effort <= maxEffort && p.stored <= maxStored)
}

// route plans a cycle with some re-executions left, and returns its chance of finishing the task.
func (p *plan) route(hardware vector, left int) (r route, success float64) {
	s := p.solver
	r.hardware = hardware
	for !p.tooLarge() {
		r.attempts++
		p.effort += productsPerEntry * s.productEffort() * p.width(r)
		p.entries += p.width(r) - float64(s.votes)
		p.stored += p.width(r)
		success += hardware.dot(s.attempt.passes)
		_, hardware = s.attempt.run(hardware)
		if r.attempts > left {
			r.replaced = hardware.sum()
			break
		}
		if hardware.sum() <= p.negligible*success {
			r.pruned = hardware.sum()
			break
		}
		hardware = hardware.after(s.wait)
	}
	return r, success
}

// width returns at how many times a route's last attempt can fail.
func (p *plan) width(r route) float64 {
	return float64(r.attempts)*float64(p.solver.votes-1) + 1
}

func (p *plan) planFirsts(times, tasks int) error {
	if !p.carriesOver {
		p.firsts = []route{p.fresh}
		return nil
	}
	w, err := p.solver.walk(times, tasks)
	if err != nil {
		return err
	}
	p.effort += w.effort()
	for spent, start := range w.meanStart {
		if start.sum() > 0 && !p.tooLarge() {
			first, _ := p.route(start, times-spent)
			p.firsts = append(p.firsts, first)
		}
	}
	return nil
}

// planPowers tabulates the powers of Pass if that is cheaper than taking each entry through its pieces.
func (p *plan) planPowers() {
	s := p.solver
	votes, states := float64(s.votes), float64(s.states)
	p.effort += votes * min(p.entries, states) * s.productEffort()
	if p.entries > states {
		p.powers = s.votes
		p.stored += votes * states * states
	}
}

// planRounds finds how many reconfigurations in a row are not negligible, and adds the cost of following them.
func (p *plan) planRounds() {
	for _, first := range p.firsts {
		p.replaced += first.replaced
	}
	width := p.width(p.fresh)
	p.stored += 2 * float64(p.solver.states) * width
	endings := float64(p.fresh.attempts) * width / 2
	firsts := float64(len(p.firsts))
	for going := p.replaced; going > p.negligible && !p.tooLarge(); going *= p.fresh.replaced {
		p.rounds++
		// By Hoeffding's inequality, trimming leaves a width that grows as the root of the rounds.
		rounds := float64(p.rounds)
		kept := width * min(rounds, math.Sqrt(-2*rounds*math.Log(pruning)))
		p.effort += firsts * (2*kept*width + lookupEffort*endings)
		p.stored += firsts * kept
	}
}
