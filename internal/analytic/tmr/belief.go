package tmr

import (
	"github.com/faultsim/faultsim/analytic"
)

// A Belief is what the Bayes policy holds about the replicas' own faults and any
// common one. Get it from [Solver.Belief]. Copies share tables, but learn apart.
type Belief struct {
	// One of these has tables.
	own   believed[Vector]
	joint believed[withCommon]
}

type believed[A array] struct {
	tables  *tables[A]
	chances vector[A]
}

// Belief returns the Bayes policy's belief about new hardware.
func (s *Solver) Belief() (Belief, error) { return s.chain.belief() }

func (s *chain[A]) belief() (b Belief, err error) {
	switch s := any(s).(type) {
	case *chain[Vector]:
		b.own.tables, err = s.tabulate()
	case *chain[withCommon]:
		b.joint.tables, err = s.tabulate()
	}
	b.Renew()
	return b, err
}

func (b *Belief) isJoint() bool { return b.joint.tables != nil }

// Renew returns to the belief about new hardware.
func (b *Belief) Renew() {
	if b.isJoint() {
		b.joint.chances = faultless[withCommon]()
		return
	}
	b.own.chances = faultless[Vector]()
}

// Worthwhile reports whether to re-execute, when an attempt that began under the
// belief has failed at the given vote, from 1.
func (b *Belief) Worthwhile(vote int) bool {
	if b.isJoint() {
		return b.joint.tables.Worthwhile(&b.joint.chances, vote)
	}
	return b.own.tables.Worthwhile(&b.own.chances, vote)
}

// Failed updates the belief for an attempt that failed at the given vote.
func (b *Belief) Failed(vote int) {
	if b.isJoint() {
		b.joint.tables.Failed(&b.joint.chances, vote)
		return
	}
	b.own.tables.Failed(&b.own.chances, vote)
}

// Passed updates the belief for an attempt that passed every vote.
func (b *Belief) Passed() {
	if b.isJoint() {
		b.joint.tables.Passed(&b.joint.chances)
		return
	}
	b.own.tables.Passed(&b.own.chances)
}

// BackedOff updates the belief for the wait before a re-execution.
func (b *Belief) BackedOff() {
	if b.isJoint() {
		b.joint.tables.BackedOff(&b.joint.chances)
		return
	}
	b.own.tables.BackedOff(&b.own.chances)
}

// Cost returns the expected cost of re-executing, once Failed has updated the belief.
func (b *Belief) Cost() float64 {
	if b.isJoint() {
		return b.joint.tables.Cost(&b.joint.chances)
	}
	return b.own.tables.Cost(&b.own.chances)
}

// GiveUp returns C2, the mean time to completion by always reconfiguring.
func (b *Belief) GiveUp() float64 {
	if b.isJoint() {
		return b.joint.tables.giveUp
	}
	return b.own.tables.giveUp
}

// Solve returns the means of one task under the policy. It starts from new hardware, whatever has been learnt.
func (b *Belief) Solve() (analytic.Means, error) {
	if b.isJoint() {
		return b.joint.tables.Solve()
	}
	return b.own.tables.Solve()
}

// Sketch is a quick Solve, good enough to rank settings.
func (b *Belief) Sketch() (analytic.Means, error) {
	if b.isJoint() {
		return b.joint.tables.Sketch()
	}
	return b.own.tables.Sketch()
}

// Possible reports whether the model allows the votes that were seen.
func (b *Belief) Possible() bool { return b.own.chances.sum()+b.joint.chances.sum() > 0 }

// Permanent returns the chance of a permanent fault, in some replica or common to all.
func (b *Belief) Permanent() (chance float64) {
	if !b.isJoint() {
		return b.own.chances.at.Permanent()
	}
	for condition, replicas := range b.blocks {
		if condition == permanent {
			chance += replicas.Sum()
		} else {
			chance += replicas.Permanent()
		}
	}
	return chance
}

// CommonActive returns the chance that a common fault is active.
func (b *Belief) CommonActive() (chance float64) {
	if !b.isJoint() {
		return 0
	}
	for condition, replicas := range b.blocks {
		if condition != free && condition != benign {
			chance += replicas.Sum()
		}
	}
	return chance
}

// blocks yields each condition of the common process, with its part of a joint belief.
func (b *Belief) blocks(yield func(condition int, replicas *Vector) bool) {
	for i, condition := range b.joint.tables.solver.model.commonConditions() {
		if !yield(condition, (*Vector)(b.joint.chances.at[i*States:])) {
			return
		}
	}
}
