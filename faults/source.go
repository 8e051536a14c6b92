package faults

import (
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// A source times the arrivals of one group, on one or more of the system's clocks.
// Each group gets its source once, from newSource, and the system knows none of their kinds.
type source interface {
	// start schedules a clock's first arrival in a replication.
	start(s *System, clock int)
	// schedule draws a later arrival, on a clock that has none pending and has room for a fault.
	schedule(s *System, clock int)
	// fire lets the arrival that is due happen. It returns nil if no fault comes of it.
	fire(s *System, clock int) *Fault
	// clockOf returns the clock that times a copy's arrivals.
	clockOf(s *System, copyIndex int) int
	// renew makes a copy as good as new. It is called only in a group that ages.
	renew(s *System, copyIndex int)
	// biased returns the source to use where a bias may scale the group's hazard, and aims a share of an array's faults.
	biased(aimedShare float64) source
}

// A resetter is a source that has state to clear before each replication.
type resetter interface {
	reset(s *System, replication uint64)
}

// newSource chooses the source of a group, which adds its clocks to the system.
func (s *System) newSource(g *group, spec Group, key sim.Key) source {
	rate, exponential := spec.Rate()
	switch {
	case spec.Never():
		return s.newPool(g, NewSampler(nil), key)
	case spec.Array != nil:
		return s.newArrays(g, spec, key)
	case spec.excessRate() > 0:
		return s.newLemonFleet(g, spec, key)
	case exponential:
		return s.newPool(g, Sampler{mean: 1 / (rate * float64(spec.Count))}, key)
	case spec.Log != nil:
		return s.newLogReplay(g, spec.Log, key)
	case hazard.SuitsCohort(spec.Arrival, spec.Count, spec.InService):
		return s.newCohort(g, spec, key)
	}
	return s.newRenewal(g, spec, key)
}

// A clock times the arrivals of one copy, or of all copies of a group. Sharing one keeps idle copies free of cost.
type clock struct {
	group  *group
	copy   int
	key    sim.Key
	stream sim.Stream
	next   sim.Handle
	room   int // faults that its copies can still take
	empty  int // the room when they are new
	// deferred is 1 + the place of its next arrival among a cohort's deferred lives, or 0.
	deferred int
}

// addSharedClock adds one that serves all copies of a group, and returns its index.
func (s *System) addSharedClock(g *group, key sim.Key) int {
	s.clocks = append(s.clocks, clock{group: g, empty: int(g.capacity) * len(g.held), key: key.Child(0)})
	return len(s.clocks) - 1
}

// setClock makes a clock fire after a delay.
func (s *System) setClock(clock int, delay float64) {
	s.clocks[clock].next = s.queue.Schedule(delay, sim.Late, ^event(clock))
}

// restartClock draws anew the arrival that is pending on a clock.
func (s *System) restartClock(clock int) {
	c := &s.clocks[clock]
	s.queue.Cancel(c.next)
	c.group.source.schedule(s, clock)
}
