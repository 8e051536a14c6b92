package tmr

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"gonum.org/v1/gonum/mat"
)

// MaxBayesVotes is the most votes for which beliefs are tabulated.
const MaxBayesVotes = 10000

// Bayes updates a belief about the replicas' state at every vote, and says
// whether re-executing is expected to cost less than reconfiguring. Its tables
// make a thousand votes as cheap as ten. It is safe for concurrent use.
type Bayes struct {
	solver *Solver
	// GiveUp is C2, the mean time to completion by always reconfiguring.
	GiveUp float64

	gain     Vector   // of re-executing from each state: C2 less its expected cost
	gainAt   []Vector // the same, weighted, if the vote with that index is the first to fail
	fromNew  []Vector // the belief after that, on new hardware
	failAt   [radix]*mat.Dense
	passMany []*mat.Dense // Pass to the power of multiples of radix
}

const radix = 100

// Bayes returns the policy's tables.
func (s *Solver) Bayes() (*Bayes, error) {
	if s.votes > MaxBayesVotes {
		return nil, errors.New("the Bayes policy is limited to 10,000 votes")
	}
	always, err := s.Reexecute(0, 1)
	if err != nil {
		return nil, err
	}
	b := &Bayes{solver: s, GiveUp: s.model.Reconfigure + always.CompletionTime.Value}
	for state, passes := range s.attempt.passes {
		b.gain[state] = passes*(b.GiveUp-float64(s.votes)*s.period) - s.period*s.attempt.failedPieces[state] - s.backoff
	}
	b.gain = apply(s.wait, &b.gain)
	gain, passed := apply(s.fail, &b.gain), Vector{1}
	for range s.votes {
		b.gainAt, b.fromNew = append(b.gainAt, gain), append(b.fromNew, passed.times(s.fail))
		gain, passed = apply(s.pass, &gain), passed.times(s.pass)
	}
	b.failAt[0] = s.fail
	for i := 1; i < min(radix, s.votes); i++ {
		b.failAt[i] = multiply(s.pass, b.failAt[i-1])
	}
	b.passMany = []*mat.Dense{nil, new(mat.Dense)}
	if s.votes > radix {
		b.passMany[1].Pow(s.pass, radix)
	}
	for len(b.passMany)*radix < s.votes {
		b.passMany = append(b.passMany, multiply(b.passMany[len(b.passMany)-1], b.passMany[1]))
	}
	return b, nil
}

// Worthwhile reports whether to re-execute, when an attempt that began under the
// belief has failed at the given vote, from 1.
func (b *Bayes) Worthwhile(belief *Vector, vote int) bool { return belief.dot(&b.gainAt[vote-1]) > 0 }

// Cost returns the expected cost of re-executing under a belief that Failed has updated.
func (b *Bayes) Cost(belief *Vector) float64 { return b.GiveUp - belief.dot(&b.gain) }

// Failed updates the belief for an attempt that failed at the given vote.
func (b *Bayes) Failed(belief *Vector, vote int) {
	switch passes := vote - 1; {
	case *belief == Vector{1}:
		*belief = b.fromNew[passes]
	case passes >= radix:
		*belief = belief.times(b.passMany[passes/radix])
		fallthrough
	default:
		*belief = belief.times(b.failAt[passes%radix])
	}
	belief.normalize()
}

// Passed updates the belief for an attempt that passed every vote.
func (b *Bayes) Passed(belief *Vector) {
	*belief = belief.times(b.solver.attempt.passed)
	belief.normalize()
}

// BackedOff updates the belief for the wait before a re-execution.
func (b *Bayes) BackedOff(belief *Vector) {
	if b.solver.backoff > 0 {
		*belief = belief.times(b.solver.wait)
	}
}

// Solve returns the means for one task. It follows every history of failed
// votes. Where there are too many, it pools those with nearly the same gain, and
// estimates the error by pooling more coarsely.
func (b *Bayes) Solve() (analytic.Means, error) {
	width := max(16, 20000/b.solver.votes)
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

// Sketch returns a quick mean completion time, good enough to rank settings.
func (b *Bayes) Sketch() (analytic.Means, error) {
	means, _, err := b.follow(max(4, 500/b.solver.votes))
	return means, err
}

// A history is the chance of some failed votes and of the state after them.
type history struct {
	chance Vector
	gain   float64
}

func (b *Bayes) follow(width int) (means analytic.Means, pooled bool, err error) {
	const maxReexecutions, negligible = 1000, 1e-11
	s := b.solver
	var c cycle
	level := []history{{chance: Vector{1}}}
	for range maxReexecutions {
		var next []history
		for _, h := range level {
			s.try(&c, &h.chance)
			for range s.votes {
				failed := h.chance.times(s.fail)
				h.chance = h.chance.times(s.pass)
				if mass, gain := failed.Sum(), failed.dot(&b.gain); gain <= 0 {
					c.replaced += mass
				} else if mass > negligible*negligible {
					c.retried += mass
					next = append(next, history{failed.times(s.wait), gain / mass})
				}
			}
		}
		var going float64
		for i := range next {
			going += next[i].chance.Sum()
		}
		if going <= negligible*min(c.success, s.attempt.fails[0]) {
			means, err = s.means(c)
			return means, pooled, err
		}
		room := 4 + int(float64(width)*math.Sqrt(going/s.attempt.fails[0])) // unlikely levels matter less
		level, pooled = pool(next, room), pooled || len(next) > room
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
		order[i], total = i, total+math.Sqrt(all[i].chance.Sum())
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(all[a].gain, all[b].gain), a-b) })
	pools, passed := make([]history, width), 0.0
	for _, i := range order {
		pools[min(width-1, int(passed/total*float64(width)))].chance.addScaled(1, &all[i].chance)
		passed += math.Sqrt(all[i].chance.Sum())
	}
	return slices.DeleteFunc(pools, func(h history) bool { return h.chance == Vector{} })
}
