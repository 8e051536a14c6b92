package tmr

import (
	"errors"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// The limits of a distribution.
	maxEffort   = 5e9
	maxStored   = 2e7 // numbers
	maxCarrying = 1e5 // attempts, over the tasks until the hardware's state settles

	// pruning is the share of the chance of a failed attempt that may be left out.
	pruning = 1e-15

	// The operations in finding a time in a comb.
	lookupEffort = 20
)

var errTooManyAtoms = errors.New("the completion time has too many atoms to list: " +
	"there are too many votes, re-executions or reconfigurations")

// A route is a cycle that begins with some of the re-executions spent.
type route[A array] struct {
	hardware vector[A]
	attempts int     // those that are followed
	replaced float64 // the chance that it ends in a reconfiguration
	pruned   float64 // the chance of going on after the attempts that are followed
}

// A plan says how far to follow each part of a task, and so what that will take.
type plan[A array] struct {
	solver      *chain[A]
	firsts      []route[A] // a task's first cycle
	fresh       route[A]   // each later one
	carriesOver bool       // whether the two differ
	success     float64    // of a fresh cycle
	replaced    float64    // the chance of any reconfiguration
	rounds      int        // the most reconfigurations that are followed
	powers      int        // how many powers of Pass are needed
	negligible  float64

	effort, stored float64
}

func (s *chain[A]) Distribution(times, tasks int) (analytic.Distribution, error) {
	if times < 0 || tasks < 1 {
		return nil, errors.New("there must be a task, and re-executions must not be negative")
	}
	p := &plan[A]{solver: s, carriesOver: tasks > 1, negligible: pruning * s.attempt.fails.at[0]}
	p.fresh, p.success = p.route(faultless[A](), times)
	if p.tooLarge() {
		return nil, errTooManyAtoms
	}
	if !(p.success > leastSuccess) {
		return nil, analytic.ErrHopeless
	}
	err := p.planFirsts(times, tasks)
	if err != nil {
		return nil, err
	}
	p.planRounds()
	if p.tooLarge() {
		return nil, errTooManyAtoms
	}
	return distribution{effort: p.effort, atoms: sync.OnceValue(p.enumerate)}, nil
}

// productEffort returns the operations in a vector's product with a matrix.
func (p *plan[A]) productEffort() float64 { return float64(2 * p.solver.states * p.solver.states) }

func (p *plan[A]) tooLarge() bool {
	return !(p.effort <= maxEffort && p.stored <= maxStored)
}

// route plans a cycle with some re-executions left, and returns its chance of finishing the task.
func (p *plan[A]) route(hardware vector[A], left int) (r route[A], success float64) {
	const productsPerEntry = 5
	s := p.solver
	r.hardware = hardware
	for !p.tooLarge() {
		r.attempts++
		p.effort += productsPerEntry * p.productEffort() * p.width(r)
		p.stored += p.width(r)
		success += hardware.dot(&s.attempt.passes)
		hardware = hardware.times(s.attempt.failed)
		if r.attempts > left {
			r.replaced = hardware.sum()
			break
		}
		if hardware.sum() <= p.negligible*success {
			r.pruned = hardware.sum()
			break
		}
		hardware = hardware.times(s.wait)
	}
	if r.attempts > 1 && p.powers == 0 {
		p.powers = s.votes
		p.effort += float64(s.votes) * float64(s.states) * p.productEffort()
		p.stored += float64(s.votes) * float64(s.states*s.states)
	}
	return r, success
}

// width returns at how many times a route's last attempt can fail.
func (p *plan[A]) width(r route[A]) float64 {
	return float64(r.attempts)*float64(p.solver.votes-1) + 1
}

func (p *plan[A]) planFirsts(times, tasks int) error {
	if !p.carriesOver {
		p.firsts = []route[A]{p.fresh}
		return nil
	}
	starts, err := p.meanStart(times, tasks)
	for spent := 0; spent < len(starts) && !p.tooLarge(); spent++ {
		if starts[spent].sum() > 0 {
			first, _ := p.route(starts[spent], times-spent)
			p.firsts = append(p.firsts, first)
		}
	}
	return err
}

// meanStart returns the hardware that a task drawn at random begins with, by the re-executions spent.
func (p *plan[A]) meanStart(times, tasks int) ([]vector[A], error) {
	const productsPerAttempt = 3
	if times >= maxCarrying {
		return nil, errTooManyAtoms
	}
	hardware := make([]vector[A], 1+times)
	hardware[0] = faultless[A]()
	mean := make([]vector[A], len(hardware))
	fresh, freshDone := p.solver.reexecuting(hardware)
	for task := range tasks {
		if task*len(hardware) > maxCarrying {
			return nil, errors.New("the hardware's state does not settle over so many tasks")
		}
		p.effort += productsPerAttempt * p.productEffort() * float64(len(hardware))
		c, done := p.solver.reexecuting(hardware)
		for n := range done {
			mean[n].addScaled(1/float64(tasks), &hardware[n])
			done[n].addScaled(c.replaced/fresh.success, &freshDone[n])
		}
		if settled(hardware, done) {
			for n := range done {
				mean[n].addScaled(float64(tasks-task-1)/float64(tasks), &done[n])
			}
			break
		}
		hardware = done
	}
	return mean, nil
}

// settled compares by ratio, since the rare states make the tail.
func settled[A array](before, after []vector[A]) bool {
	for n := range before {
		for state := range size[A]() {
			if !scalar.EqualWithinAbsOrRel(before[n].at[state], after[n].at[state], 1e-100, 1e-13) {
				return false
			}
		}
	}
	return true
}

// planRounds finds how many reconfigurations in a row are not negligible, and adds the cost of following them.
func (p *plan[A]) planRounds() {
	for _, first := range p.firsts {
		p.replaced += first.replaced
	}
	width := p.width(p.fresh)
	p.stored += 2 * float64(size[A]()) * width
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
