package faults

import (
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/sim"
)

// A Stop is a permanent fault that the system does not hold yet. Most are replaced before anything else
// happens, and so need no slot. The caller must Hold or Dismiss it before the next arrival is due.
type Stop struct {
	Module, Copy int
	clock        int
	stream       sim.Stream
	held         *Fault // set where the source has no faster way than to strike
}

// poolsOfStops returns the pool of each clock, or nil unless all faults are permanent and arrive at constant rates.
func (s *System) poolsOfStops(specs []Group) (pools []*pool) {
	for module, spec := range specs {
		g := &s.groups[module]
		p, isPool := g.source.(*pool)
		permanent := g.kinds == bias.KindEndsOf(0, 0, 1)
		stops := isPool && permanent && p.gap.mean > 0
		silent := isPool && spec.Never()
		if !stops && !silent {
			return nil
		}
		pools = append(pools, p)
	}
	return pools
}

// allStop reports that every fault is drawn, and permanent.
func (s *System) allStop(specs []Group) bool {
	for module, spec := range specs {
		stops := s.groups[module].kinds == bias.KindEndsOf(0, 0, 1) && spec.Log == nil
		if !stops && !spec.Never() {
			return false
		}
	}
	return true
}

// OnlyStops reports that NextStop may stand in for Next: no fault is held,
// and all that can come are permanent faults, one at a time, with no bias or observer.
func (s *System) OnlyStops() bool {
	return s.onlyPermanent && s.active == 0 && !s.ties && s.weigher == nil && s.Observer == nil
}

// NextStop is like Next, and takes the same random numbers. The stop is valid until the next call.
func (s *System) NextStop(within float64) (stop *Stop, elapsed float64) {
	if s.stopPools == nil || len(s.resetters) > 0 {
		return s.nextHeldStop(within)
	}
	if s.Budget < 0 {
		return nil, within
	}
	e, elapsed, ok := s.queue.Next(within)
	if !ok {
		return nil, within
	}
	s.Budget--
	stop = &s.stop
	stop.held = nil
	stop.clock = int(^e)
	c := &s.clocks[stop.clock]
	p := s.stopPools[stop.clock]
	stop.Module = c.group.module
	stop.Copy = p.drawCopy(&c.stream)
	stop.stream.Fork(&c.stream)
	if c.room > 1 {
		c.next = s.queue.Schedule(p.gap.mean*c.stream.Exp(), sim.Late, e)
	}
	return stop, elapsed
}

// nextHeldStop serves copies that age, and places that may be empty.
func (s *System) nextHeldStop(within float64) (stop *Stop, elapsed float64) {
	f, elapsed := s.Next(within)
	if f == nil {
		return nil, elapsed
	}
	s.stop.Module = f.Module
	s.stop.Copy = f.Copy
	s.stop.held = f
	return &s.stop, elapsed
}

// Hold makes of a stop the fault that Next would have returned.
func (s *System) Hold(stop *Stop) *Fault {
	if stop.held != nil {
		return stop.held
	}
	c := &s.clocks[stop.clock]
	drawn := c.stream // the fault's stream has been forked already
	f := s.strike(stop.clock, stop.Copy, 0)
	c.stream = drawn
	f.Stream = stop.stream
	return f
}

// Dismiss replaces the copy that a stop has struck, as Renew would.
func (s *System) Dismiss(stop *Stop) {
	if stop.held != nil {
		s.Renew(stop.Module, stop.Copy)
	} else if s.clocks[stop.clock].room == 1 {
		s.restartClock(stop.clock)
	}
}
