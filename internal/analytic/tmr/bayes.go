package tmr

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// maxBayesVotes is the most votes for which beliefs are tabulated.
const maxBayesVotes = 10000

// tables are those of the Bayes policy. They make a thousand votes as cheap as ten.
type tables struct {
	solver *Solver
	// giveUp is C2, the mean time to completion by always reconfiguring.
	giveUp float64

	gain     vector   // of re-executing from each state: C2 less its expected cost
	gainAt   []vector // the same, weighted, if the vote with that index is the first to fail
	failAt   [radix]dense.Matrix
	passMany []dense.Matrix // Pass to the power of multiples of radix
}

const radix = 100

func (s *Solver) tabulate() (*tables, error) {
	if s.votes > maxBayesVotes {
		return nil, errors.New("the Bayes policy is limited to 10,000 votes")
	}
	always, err := s.Reexecute(0, 1)
	if err != nil {
		return nil, err
	}
	b := &tables{solver: s, giveUp: s.model.Reconfigure + always.CompletionTime.Value}
	s.attempt.expect(math.MaxInt)
	b.gain = make(vector, s.states)
	for state, passes := range s.attempt.passes {
		b.gain[state] = passes*(b.giveUp-float64(s.votes)*s.period) - s.period*s.attempt.failedPieces[state] - s.backoff
	}
	if s.wait.Rows > 0 {
		b.gain = apply(s.wait, b.gain)
	}
	gain := apply(s.fail, b.gain)
	for range s.votes {
		b.gainAt = append(b.gainAt, gain)
		gain = apply(s.pass, gain)
	}
	b.failAt[0] = s.fail
	for i := 1; i < min(radix, s.votes); i++ {
		b.failAt[i] = dense.Product(s.pass, b.failAt[i-1])
	}
	b.passMany = make([]dense.Matrix, 2) // the power 0 is never used
	if s.votes > radix {
		b.passMany[1] = s.pass.Power(radix)
	}
	for len(b.passMany)*radix < s.votes {
		b.passMany = append(b.passMany, dense.Product(b.passMany[len(b.passMany)-1], b.passMany[1]))
	}
	return b, nil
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
