package faults

import (
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/sim"
)

// A group is a [Group] as a system runs it.
type group struct {
	module   int
	source   source // in use
	unbiased source
	kinds    bias.KindEnds
	active   [Permanent]Sampler
	benign   Sampler
	harmless float64
	held     []int32 // faults in each copy
	capacity int32
	vacant   map[int]bool // the places that are empty
	recorded bool         // faults last as long as the log says

	// The source sets these.
	shared bool // one clock serves all copies, and runs on when one is replaced
	ages   bool // replacing a copy changes when it next fails
}

func (s *System) addGroup(module int, spec Group, key sim.Key) {
	g := &s.groups[module]
	*g = group{
		module:   module,
		kinds:    bias.KindEndsOf(spec.TransientShare, spec.IntermittentShare, spec.PermanentShare),
		active:   [...]Sampler{NewSampler(spec.TransientActive), NewSampler(spec.IntermittentActive)},
		benign:   NewSampler(spec.Benign),
		harmless: spec.Harmless,
		held:     sim.Unshared[int32](spec.Count),
		capacity: int32(spec.Capacity()),
		recorded: spec.Recorded(),
	}
	g.unbiased = s.newSource(g, spec, key)
	g.source = g.unbiased
	if r, ok := g.source.(resetter); ok {
		s.resetters = append(s.resetters, r)
	}
	s.ties = s.ties || spec.hasAtoms()
}

func (g *group) drawHarmful(stream *sim.Stream) bool {
	return g.harmless == 0 || stream.Float64() >= g.harmless
}

func (g *group) isFull(copyIndex int) bool { return g.held[copyIndex] >= g.capacity }

// admit turns an arrival into a fault, unless it is harmless or its copy has no room.
func (s *System) admit(clock, copyIndex int, recordedLength float64) *Fault {
	c := &s.clocks[clock]
	g := c.group
	harmful := g.drawHarmful(&c.stream)
	if !harmful {
		return nil
	}
	if g.isFull(copyIndex) {
		c.miss(copyIndex)
		return nil
	}
	return s.strike(clock, copyIndex, recordedLength)
}
