package tmr

import (
	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
)

// A Belief is what the Bayes policy holds about the replicas' own faults and any
// common one. Get it from [Solver.Belief]. Copies share tables, but learn apart.
type Belief struct {
	tables  *tables
	chances vector // replaced, never changed, since copies share it
}

// Belief returns the Bayes policy's belief about new hardware.
func (s *Solver) Belief() (Belief, error) {
	t, err := s.tabulate()
	return Belief{t, s.renewed}, err
}

// Renew returns to the belief about new hardware.
func (b *Belief) Renew() { b.chances = b.tables.solver.renewed }

// Worthwhile reports whether to re-execute, when an attempt that began under the
// belief has failed at the given vote, from 1.
func (b *Belief) Worthwhile(vote int) bool { return b.chances.dot(b.tables.gainAt[vote-1]) > 0 }

// Failed updates the belief for an attempt that failed at the given vote.
func (b *Belief) Failed(vote int) {
	passes := vote - 1
	if passes >= radix {
		b.chances = b.chances.times(b.tables.passMany[passes/radix])
	}
	b.learn(b.chances.times(b.tables.failAt[passes%radix]))
}

// Passed updates the belief for an attempt that passed every vote.
func (b *Belief) Passed() {
	passed, _ := b.tables.solver.attempt.run(b.chances)
	b.learn(passed)
}

// learn takes the joint chances of each state and of what was seen.
func (b *Belief) learn(joint vector) {
	floats.Scale(1/joint.sum(), joint)
	b.chances = joint
}

// BackedOff updates the belief for the wait before a re-execution.
func (b *Belief) BackedOff() { b.chances = b.chances.after(b.tables.solver.wait) }

// Cost returns the expected cost of re-executing, once Failed has updated the belief.
func (b *Belief) Cost() float64 { return b.tables.giveUp - b.chances.dot(b.tables.gain) }

// GiveUp returns C2, the mean time to completion by always reconfiguring.
func (b *Belief) GiveUp() float64 { return b.tables.giveUp }

// Solve returns the means of one task under the policy. It starts from new hardware, whatever has been learnt.
func (b *Belief) Solve() (analytic.Means, error) { return b.tables.Solve() }

// Sketch is a quick Solve, good enough to rank settings.
func (b *Belief) Sketch() (analytic.Means, error) { return b.tables.Sketch() }

// Possible reports whether the model allows the votes that were seen.
func (b *Belief) Possible() bool { return b.chances.sum() > 0 }

// Permanent returns the chance of a permanent fault, in some replica or common to all.
func (b *Belief) Permanent() float64 { return b.chanceOf(b.tables.solver.hardware.Permanent) }

// CommonActive returns the chance that a common fault is active.
func (b *Belief) CommonActive() float64 { return b.chanceOf(b.tables.solver.hardware.CommonActive) }

func (b *Belief) chanceOf(holds func(state int) bool) (total float64) {
	for state, chance := range b.chances {
		if holds(state) {
			total += chance
		}
	}
	return total
}
