package faults

import (
	"math"

	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// A cohort is the source for many copies that age. One shared clock fires for those that have
// never been struck or replaced; a copy gets a clock of its own only once it has been.
type cohort struct {
	_           sim.Pad
	lives       *hazard.Cohort
	group       *group
	key         sim.Key
	replication uint64
	sharedClock int
	ownClocks   []int32 // of each copy, or 0 for none yet
	untouched   int     // copies that have none
	_           sim.Pad
}

func (s *System) newCohort(g *group, spec Group, key sim.Key) *cohort {
	g.ages = true
	return &cohort{
		lives:       hazard.NewCohort(spec.Arrival, spec.Count, spec.InService),
		group:       g,
		key:         key.Child(math.MaxUint64),
		sharedClock: s.addSharedClock(g, key),
		ownClocks:   sim.Unshared[int32](spec.Count),
	}
}

// reset forgets the clocks that copies got in the last replication, which the system is about to drop.
func (c *cohort) reset(s *System, replication uint64) {
	for i := s.fixedClocks; i < len(s.clocks); i++ {
		if own := &s.clocks[i]; own.group == c.group {
			c.ownClocks[own.copy] = 0
		}
	}
	c.lives.Reset()
	c.untouched = len(c.ownClocks)
	c.replication = replication
}

func (c *cohort) start(s *System, clock int) { c.schedule(s, clock) }

func (c *cohort) schedule(s *System, clock int) {
	stream := &s.clocks[clock].stream
	switch {
	case clock != c.sharedClock:
		s.setClock(clock, c.lives.Later.Draw(stream))
	case c.untouched > 0:
		s.setClock(clock, c.lives.Next(stream))
	}
}

func (c *cohort) fire(s *System, clock int) *Fault {
	if clock != c.sharedClock {
		return s.admit(clock, s.clocks[clock].copy, 0)
	}
	copyIndex := s.clocks[clock].stream.IntN(len(c.ownClocks))
	if c.ownClocks[copyIndex] != 0 {
		s.Budget++ // nothing happened, and such events soon end
		return nil
	}
	own := c.clockOf(s, copyIndex)
	f := s.admit(own, copyIndex, 0)
	if s.clocks[own].room > 0 {
		c.group.source.schedule(s, own)
	}
	return f
}

// clockOf gives a copy that has no clock an idle one, which may move all clocks in memory.
func (c *cohort) clockOf(s *System, copyIndex int) int {
	if i := c.ownClocks[copyIndex]; i != 0 {
		return int(i)
	}
	i := len(s.clocks)
	s.clocks = append(s.clocks, clock{})
	own := &s.clocks[i]
	own.group = c.group
	own.copy = copyIndex
	own.room = int(c.group.capacity)
	own.stream.Open(c.key.Child(uint64(copyIndex)), c.replication)
	c.ownClocks[copyIndex] = int32(i)
	c.untouched--
	if s.weigher != nil {
		s.weigher.AddClock()
	}
	return i
}

func (c *cohort) renew(s *System, copyIndex int) { s.restartClock(c.clockOf(s, copyIndex)) }

func (c *cohort) biased(float64) source { return &biasedCohort{cohort: c} }

// A biasedCohort is a cohort whose hazard a bias may scale.
type biasedCohort struct{ *cohort }

func (c *biasedCohort) start(s *System, clock int) { c.schedule(s, clock) }

// schedule lets the shared clock follow the first lives of all copies.
func (c *biasedCohort) schedule(s *System, clock int) {
	switch {
	case clock != c.sharedClock:
		s.scheduleClass(clock, bias.LaterWait)
	case c.untouched > 0:
		all := s.weigher.Law(c.group.module, bias.FirstWait).Shared(len(c.ownClocks), s.Now())
		s.scheduleBiased(clock, bias.FirstWait, &all)
	}
}
