package faults

import (
	"math"
	"runtime"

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
	sharedDue   float64 // when it next fires, which is before any deferred life ends
	deferred    deferredLives
	mayTie      bool          // lives that end at one instant must be scheduled in the order in which they began
	ownClocks   []int32       // of each copy, or 0 for none yet
	untouched   int           // copies that have none
	ahead       []sharedEvent // drawn, and still to fire
	block       [longestBlock]sharedEvent
	drawn       int // in this replication
	_           sim.Pad
}

// A sharedEvent is one firing of a cohort's shared clock.
type sharedEvent struct {
	wait float64
	copy int
}

const longestBlock = 16

func (s *System) newCohort(g *group, spec Group, key sim.Key) *cohort {
	g.ages = true
	lives := hazard.NewCohort(spec.Arrival, spec.Count, spec.InService)
	return &cohort{
		lives:       lives,
		deferred:    deferredLives{law: lives.Later, lives: sim.Unshared[deferredLife](0)},
		mayTie:      spec.hasAtoms(),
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
	c.ahead = nil
	c.drawn = 0
	c.deferred.clear()
	c.sharedDue = math.Inf(1)
	c.untouched = len(c.ownClocks)
	c.replication = replication
}

func (c *cohort) start(s *System, clock int) { c.schedule(s, clock) }

func (c *cohort) schedule(s *System, clock int) {
	stream := &s.clocks[clock].stream
	switch {
	case clock != c.sharedClock && c.mayTie:
		s.setClock(clock, c.lives.Later.Draw(stream))
	case clock != c.sharedClock:
		c.deferred.draw(s, clock)
	case c.untouched > 0:
		if len(c.ahead) == 0 {
			c.drawBlock(stream)
		}
		wait := c.ahead[0].wait
		s.setClock(clock, wait)
		c.sharedDue = s.Now() + wait
	default:
		c.sharedDue = math.Inf(1)
	}
	if c.deferred.soonestEnd <= c.sharedDue {
		c.deferred.schedule(s)
	}
}

// drawBlock draws the shared clock's next events. It reads their copies' entries at once, so that those cache misses overlap.
// Blocks grow with the events so far, or a replication that has few would pay for many.
func (c *cohort) drawBlock(stream *sim.Stream) {
	c.ahead = c.block[:min(longestBlock, 1+c.drawn/2)]
	c.drawn += len(c.ahead)
	for i := range c.ahead {
		c.ahead[i].wait = c.lives.Next(stream)
		c.ahead[i].copy = stream.IntN(len(c.ownClocks))
	}
	var fetched int32
	for _, e := range c.ahead {
		fetched += c.ownClocks[e.copy] + c.group.held[e.copy]
	}
	runtime.KeepAlive(fetched)
}

func (c *cohort) fire(s *System, clock int) *Fault {
	if clock != c.sharedClock {
		return s.admit(clock, s.clocks[clock].copy, 0)
	}
	copyIndex := c.ahead[0].copy
	c.ahead = c.ahead[1:]
	return c.endFirstLife(s, copyIndex)
}

// endFirstLife lets an event of the shared clock befall a copy.
func (c *cohort) endFirstLife(s *System, copyIndex int) *Fault {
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

// fire draws the copy only now, as a bias draws no events ahead.
func (c *biasedCohort) fire(s *System, clock int) *Fault {
	if clock != c.sharedClock {
		return c.cohort.fire(s, clock)
	}
	return c.endFirstLife(s, s.clocks[clock].stream.IntN(len(c.ownClocks)))
}
