package memory

import (
	"fmt"

	"github.com/faultsim/faultsim/sim"
)

// A Fleet is many like arrays on one clock, each of its own age. Its caller times the faults, and an array
// costs nothing until one strikes it. It is not for several goroutines at once.
type Fleet struct {
	_         sim.Pad
	simulator *Simulator // is lent the faults of the array that is struck
	places    []int32    // for each array, 1 + its place among the members, or 0
	members   []member
	last      lastFailure
	_         sim.Pad
}

// A member is an array that has been struck or replaced.
type member struct {
	index                int
	born, transientSince float64
	permanent, transient pile
}

// NewFleet returns so many new arrays. The array must pass [Array.Validate].
func NewFleet(a Array, count int) *Fleet {
	f := &Fleet{simulator: NewSimulator(a), places: sim.Unshared[int32](count), members: sim.Unshared[member](0)}
	f.simulator.Observer = &f.last
	return f
}

// FaultRate returns the rate of all faults in all the arrays.
func (f *Fleet) FaultRate() float64 { return f.simulator.all.rate * float64(len(f.places)) }

// Reset makes every array new at time 0.
func (f *Fleet) Reset() {
	for i := range f.members {
		f.places[f.members[i].index] = 0
	}
	f.members = f.members[:0]
}

// Renew replaces one array.
func (f *Fleet) Renew(index int, now float64) { f.member(index).renew(now) }

// Strike draws a fault in one array, and reports whether that defeats its code.
func (f *Fleet) Strike(stream *sim.Stream, index int, now float64) (failed bool) {
	s := f.simulator
	m := f.member(index)
	fault := s.array.place(stream, s.all.draw(stream), now-m.born)
	return f.strike(m, &fault)
}

func (f *Fleet) strike(m *member, fault *Fault) (failed bool) {
	m.swapFaults(f.simulator)
	survived := f.simulator.strike(fault)
	m.swapFaults(f.simulator)
	return !survived
}

// LastFailure names the faults that made the latest array fail.
func (f *Fleet) LastFailure() string {
	if f.last.alone {
		return fmt.Sprintf("a %v is beyond the code", f.last.fatal)
	}
	return fmt.Sprintf("a %v meets a %v", f.last.fatal, f.last.met)
}

func (f *Fleet) member(index int) *member {
	if f.places[index] > 0 {
		return &f.members[f.places[index]-1]
	}
	place := len(f.members)
	if place < cap(f.members) {
		f.members = f.members[:place+1] // keeps the room that an earlier replication made
	} else {
		f.members = append(f.members, member{})
	}
	f.places[index] = int32(place + 1)
	m := &f.members[place]
	if m.permanent.index == nil {
		m.permanent = f.simulator.permanent.another()
		m.transient = f.simulator.transient.another()
	}
	m.index = index
	m.renew(0)
	return m
}

// another returns an empty pile for the same kinds of fault.
func (p *pile) another() pile {
	return pile{code: p.code, shapes: p.shapes, index: map[region]witnesses{}}
}

func (m *member) renew(now float64) {
	m.born = now
	m.permanent.empty()
	m.transient.empty()
}

func (m *member) swapFaults(s *Simulator) {
	m.permanent, s.permanent = s.permanent, m.permanent
	m.transient, s.transient = s.transient, m.transient
	m.transientSince, s.transientSince = s.transientSince, m.transientSince
}

// lastFailure is an [Observer] that remembers one failure.
type lastFailure struct {
	fatal, met Fault
	alone      bool
}

func (*lastFailure) Arrived(Fault) {}

func (*lastFailure) Scrubbed(float64, int) {}

func (l *lastFailure) Failed(f Fault, met *Fault) {
	l.fatal = f
	l.alone = met == nil
	if met != nil {
		l.met = *met
	}
}
