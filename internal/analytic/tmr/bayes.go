package tmr

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// maxBayesVotes is the most votes for which beliefs are tabulated.
const maxBayesVotes = 10000

const (
	// fewPasses is how many passed votes before a failed one have a matrix of their own.
	fewPasses = 8
	// ticksInPeriod is how finely a belief reckons the idle time after a recovery.
	ticksInPeriod = 1 << 24
)

// tables are those of the Bayes policy. They make a thousand votes nearly as cheap as ten.
type tables struct {
	solver *Solver
	period float64 // a mission's, or 0
	// giveUp is C2, the mean time to complete a stage by always reconfiguring.
	giveUp float64

	gain   vector   // of re-executing from each state: C2 less its expected cost
	gainAt []vector // the same, weighted, if a vote fails after so many have passed

	onward     *powers // a piece whose vote passes, and any save
	failAfter  [fewPasses]lazyMatrix
	quietTasks *powers // a task whose votes all pass, and the idle time after it
	idleTicks  *powers
}

func (s *Solver) tabulate(period float64) (*tables, error) {
	if s.votes > maxBayesVotes {
		return nil, errors.New("the Bayes policy is limited to 10,000 votes")
	}
	giveUp, err := s.giveUp()
	if err != nil {
		return nil, err
	}
	b := &tables{solver: s, period: period, giveUp: giveUp}
	onward := s.pass
	if s.save.Rows > 0 {
		onward = dense.Product(s.pass, s.save)
	}
	b.tabulateGains(onward)
	b.tabulateUpdates(onward)
	return b, nil
}

// giveUp returns the mean length of an attempt that begins with a reconfiguration, over its chance of passing.
func (s *Solver) giveUp() (float64, error) {
	var c cycle
	s.try(&c, s.renewed)
	if !(c.success > leastSuccess) {
		return 0, analytic.ErrHopeless
	}
	pieces := c.pieces + c.success*float64(s.attempt.pieces)
	return (s.model.Reconfigure + s.model.Restore + pieces*s.period) / c.success, nil
}

func (b *tables) tabulateGains(onward dense.Matrix) {
	s := b.solver
	b.gain = make(vector, s.states)
	for state, passes := range s.attempt.passes {
		pieces := passes*float64(s.attempt.pieces) + s.attempt.failedPieces[state]
		b.gain[state] = passes*b.giveUp - pieces*s.period - s.backoff - s.model.Restore
	}
	if s.wait.Rows > 0 {
		b.gain = apply(s.wait, b.gain)
	}
	gain := apply(s.fail, b.gain)
	for range s.votes {
		b.gainAt = append(b.gainAt, gain)
		gain = apply(onward, gain)
	}
}

func (b *tables) tabulateUpdates(onward dense.Matrix) {
	s := b.solver
	b.onward = newPowers(func() dense.Matrix { return onward })
	b.failAfter[0] = func() dense.Matrix { return s.fail }
	for passes := 1; passes < fewPasses; passes++ {
		b.failAfter[passes] = sync.OnceValue(func() dense.Matrix { return dense.Product(onward, b.failAfter[passes-1]()) })
	}
	b.idleTicks = newPowers(func() dense.Matrix { return s.hardware.Idle(b.period / ticksInPeriod) })
	b.quietTasks = newPowers(func() dense.Matrix {
		task := dense.Product(onward.Power(s.votes-1), s.pass)
		if idle := b.period - s.faultFreeTime(); idle > 0 {
			return dense.Product(task, s.hardware.Idle(idle))
		}
		return task
	})
}

func (b *tables) Solve() (analytic.Means, error) {
	width := max(16, 20000/b.breadth())
	fine, pooled, err := b.follow(width)
	if err != nil || !pooled {
		return fine, err
	}
	coarse, _, err := b.follow(width / 4)
	for _, pair := range [][2]*analytic.Value{
		{&fine.CompletionTime, &coarse.CompletionTime}, {&fine.Reconfigurations, &coarse.Reconfigurations},
		{&fine.Retrying, &coarse.Retrying}, {&fine.LostWork, &coarse.LostWork}, {&fine.Voting, &coarse.Voting},
	} {
		pair[0].Error += 2 * math.Abs(pair[0].Value-pair[1].Value)
	}
	return fine, err
}

func (b *tables) Sketch() (analytic.Means, error) {
	means, _, err := b.follow(max(4, 500/b.breadth()))
	return means, err
}

// breadth is how much one history adds to the next level: a vector for each vote.
func (b *tables) breadth() int {
	const tripleStates = 35
	return b.solver.votes * max(b.solver.states, tripleStates) / tripleStates
}

// A history is the chance of some failed votes and of the state after them.
type history struct {
	chance vector
	gain   float64
}

func (b *tables) follow(width int) (means analytic.Means, pooled bool, err error) {
	const maxReexecutions, negligible = 1000, 1e-11
	s := b.solver
	if s.model.Rollback {
		return means, pooled, analytic.Assumption("no rollback, as the belief carries the whole history from piece to piece")
	}
	var c cycle
	level := []history{{chance: faultless(s.states)}}
	var effort float64
	for range maxReexecutions {
		effort += 3 * float64(len(level)*s.votes) * s.productEffort()
		if effort > maxFollowEffort {
			return means, pooled, errors.New("the policy's histories are too many to follow, with so many votes and replicas")
		}
		var next []history
		for _, h := range level {
			s.try(&c, h.chance)
			for range s.votes {
				failed := h.chance.times(s.fail)
				h.chance = h.chance.times(s.pass)
				if mass, gain := failed.sum(), failed.dot(b.gain); gain <= 0 {
					c.replaced += mass
				} else if mass > negligible*negligible {
					c.retried += mass
					next = append(next, history{failed.after(s.wait), gain / mass})
				}
			}
		}
		var going float64
		for i := range next {
			going += next[i].chance.sum()
		}
		if going <= negligible*min(c.success, s.attempt.fails[0]) {
			means, err = s.means(c)
			return means, pooled, err
		}
		room := 4 + int(float64(width)*math.Sqrt(going/s.attempt.fails[0])) // unlikely levels matter less
		level = pool(next, room)
		pooled = pooled || len(next) > room
	}
	return means, pooled, errors.New("the policy may re-execute over 1,000 times, which the solver does not follow")
}

// pool merges neighbours in gain until at most width histories are left, most finely where they are likely.
func pool(all []history, width int) []history {
	if len(all) <= width {
		return all
	}
	order, total := make([]int, len(all)), 0.0
	for i := range all {
		order[i], total = i, total+math.Sqrt(all[i].chance.sum())
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(all[a].gain, all[b].gain), a-b) })
	pools, passed := make([]history, width), 0.0
	for _, i := range order {
		pools[min(width-1, int(passed/total*float64(width)))].chance.addScaled(1, all[i].chance)
		passed += math.Sqrt(all[i].chance.sum())
	}
	return slices.DeleteFunc(pools, func(h history) bool { return h.chance == nil })
}
