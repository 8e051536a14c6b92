package houshin

import (
	"fmt"

	"github.com/faultsim/faultsim/internal/analytic/markov"
)

// Limits on finding the mean time to clear, in multiplications and in jumps.
const (
	maxClearWork = 6e10
	maxJumps     = 1e5
)

// clearTolerance bounds the share of the mean that is left out.
const clearTolerance = 1e-9

// A jumper follows the chain jump by jump, which stiffness does not slow.
type jumper struct {
	*product
	last, next []float64
	jumpsLeft  int
}

// clearTime returns the mean time to clear, and a bound on it from any state.
func (p *product) clearTime(clearOdds float64) (mean, longest float64, err error) {
	allowed := int(min(maxJumps, maxClearWork/p.work))
	errSlow := fmt.Errorf("%w: the mean does not settle within %d jumps of the chain", markov.ErrTooLarge, allowed)
	if 10/clearOdds > float64(allowed) {
		return 0, 0, errSlow
	}
	j := &jumper{product: p, last: p.newVector(), next: p.newVector(), jumpsLeft: allowed}
	longest, ok := j.longest()
	if !ok {
		return 0, 0, errSlow
	}
	mean, ok = j.mean(longest)
	if !ok {
		return 0, 0, errSlow
	}
	return mean, longest, nil
}

func (j *jumper) jump(f *flow) totals {
	after := f.pass(j.next, j.last)
	j.last, j.next = j.next, j.last
	j.jumpsLeft--
	return after
}

// longest bounds the mean time left from any state. It works backwards, until
// every state has more than an even chance of being clear.
func (j *jumper) longest() (bound float64, ok bool) {
	slowest := 0.0 // the longest mean stay in a state
	for tile, outerLeave := range j.leave {
		for state, innerLeave := range j.inner.leave {
			isClear := j.clear[tile] && j.inner.clear[state]
			if !isClear {
				j.last[j.origin(tile)+state] = 1
				slowest = max(slowest, 1/(outerLeave+innerLeave))
			}
		}
	}
	f := j.jumpFlow(backward)
	jumps := 0.0
	going := 1.0 // the greatest chance of not being clear yet
	for going >= 0.5 {
		if j.jumpsLeft == 0 {
			return 0, false
		}
		jumps += going
		going = j.jump(f).largest
	}
	return jumps * slowest / (1 - going), true
}

// mean adds up the time spent after each jump, until the probability still
// under way, times the longest mean time left, is negligible.
func (j *jumper) mean(longest float64) (mean float64, ok bool) {
	clear(j.last)
	for _, s := range j.starts() {
		time := s.chance / (j.leave[s.tile] + j.inner.leave[s.state])
		j.last[j.origin(s.tile)+s.state] = time
		mean += time
	}
	f := j.jumpFlow(forward)
	fastest := j.fastest()
	for j.jumpsLeft > 0 {
		time := j.jump(f).sum
		mean += time
		underWay := time * fastest // at most
		if underWay*longest <= clearTolerance*mean {
			return mean, true
		}
	}
	return 0, false
}
