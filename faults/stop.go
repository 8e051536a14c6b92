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

// OnlyStops reports that NextStop may stand in for Next: no fault is held, no place has been emptied,
// and all that can come are permanent faults at constant rates, with no bias or observer.
func (s *System) OnlyStops() bool {
	return s.stopPools != nil && s.active == 0 && len(s.resetters) == 0 && !s.ties && s.weigher == nil && s.Observer == nil
}

// NextStop is like Next, and takes the same random numbers. The stop is valid until the next call.
func (s *System) NextStop(within float64) (stop *Stop, elapsed float64) {
	if s.Budget < 0 {
		return nil, within
	}
	e, elapsed, ok := s.queue.Next(within)
	if !ok {
		return nil, within
	}
	s.Budget--
	stop = &s.stop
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

// Hold makes of a stop the fault that Next would have returned.
func (s *System) Hold(stop *Stop) *Fault {
	c := &s.clocks[stop.clock]
	drawn := c.stream // the fault's stream has been forked already
	f := s.strike(stop.clock, stop.Copy, 0)
	c.stream = drawn
	f.Stream = stop.stream
	return f
}

// Dismiss replaces the copy that a stop has struck, as Renew would.
func (s *System) Dismiss(stop *Stop) {
	if s.clocks[stop.clock].room == 1 {
		s.restartClock(stop.clock)
	}
}
