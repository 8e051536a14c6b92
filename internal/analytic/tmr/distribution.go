package tmr

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// slack keeps rounding alone from making a task late.
	slack = 1 + 1e-12
	// precision bounds the relative error of a chance, which is a sum of products of positive numbers.
	precision = 1e-9
)

// A distribution is that of the completion time under blind re-execution.
type distribution struct {
	effort float64
	atoms  func() (*atoms, error) // enumerates them when first asked, so that a caller can go by the effort
}

func newDistribution(effort float64, enumerate func() (*atoms, error)) distribution {
	return distribution{effort: effort, atoms: sync.OnceValues(enumerate)}
}

// Effort implements [analytic.Distribution]. Most of it is spent once, at the first question.
func (d distribution) Effort() float64 { return d.effort }

// Survival implements [analytic.Distribution].
func (d distribution) Survival(t float64) (analytic.Value, error) {
	if math.IsNaN(t) {
		return analytic.Value{}, errors.New("the time is not a number")
	}
	a, err := d.atoms()
	if err != nil {
		return analytic.Value{}, err
	}
	chance := min(1, a.cutAt(t).beyond)
	return analytic.Value{Value: chance, Error: precision*chance + a.pruned}, nil
}

// Quantile implements [analytic.Distribution]. Where the level is within the
// error of a step's edge, the error reaches to the next atom.
func (d distribution) Quantile(level float64) (analytic.Value, error) {
	if !(level > 0 && level < 1) {
		return analytic.Value{}, fmt.Errorf("a quantile's level must lie between 0 and 1, not %g", level)
	}
	a, err := d.atoms()
	if err != nil {
		return analytic.Value{}, err
	}
	tail := 1 - level
	surely := tail*(1-precision) - a.pruned
	if surely <= 0 {
		return analytic.Value{}, fmt.Errorf("the level %v is too near 1 for the solver", level)
	}
	earliest := a.firstWithTail(tail * (1 + precision))
	latest := earliest
	if a.cutAt(earliest).beyond > surely {
		latest = a.firstWithTail(surely)
	}
	return analytic.Value{Value: earliest, Error: latest*slack - earliest}, nil
}

// A comb is some atoms that are one period apart.
type comb struct {
	start   float64 // the time of the first
	chances []float64
}

// atoms holds every completion time. A task that replaces the replicas takes the sum of two
// independent parts, which are kept apart since there are far fewer parts than sums.
type atoms struct {
	period float64
	// In these two, each chance has been added to all before it in its comb, to give tails.
	direct  []comb // done with no reconfiguration
	renewed []comb // the time until the last reconfiguration ends

	ending []comb  // the time from then on
	pruned float64 // the chance of all that was left out
}

// A cut divides the atoms at a time.
type cut struct {
	beyond     float64 // the chance of those after it
	last, next float64 // the atoms on either side
}

func (a *atoms) cutAt(t float64) cut {
	c := cut{last: math.Inf(-1), next: math.Inf(1)}
	t *= slack
	a.addTails(&c, t, a.direct, 0, 1)
	for _, ending := range a.ending {
		for i, chance := range ending.chances {
			a.addTails(&c, t, a.renewed, ending.start+float64(i)*a.period, chance)
		}
	}
	return c
}

// addTails adds to a cut at t some combs of tails, which are delayed by shift and weighted.
func (a *atoms) addTails(c *cut, t float64, combs []comb, shift, weight float64) {
	for _, tails := range combs {
		start := tails.start + shift
		count := float64(len(tails.chances))
		passed := 0.0
		if t >= start {
			passed = min(count, math.Floor((t-start)/a.period)+1)
			c.last = max(c.last, start+(passed-1)*a.period)
		}
		if passed < count {
			c.beyond += weight * tails.chances[int(passed)]
			c.next = min(c.next, start+passed*a.period)
		}
	}
}

// firstWithTail returns the first atom beyond which there is at most the given
// chance. It bisects, and moves each bound on to the nearest atom.
func (a *atoms) firstWithTail(tail float64) float64 {
	low := a.cutAt(math.Inf(-1)).next
	high := a.cutAt(math.Inf(1)).last
	for low*slack < high {
		middle := math.Sqrt(low) * math.Sqrt(high)
		c := a.cutAt(middle)
		if c.beyond <= tail {
			high = min(middle, c.last)
		} else {
			low = max(middle, c.next)
		}
	}
	return high
}
