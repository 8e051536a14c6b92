// Package places keeps track of which places of a module are empty, in a job that shrinks.
package places

import "github.com/faultsim/faultsim/sim"

// Hardware is what must know of empty places, so that no fault strikes there.
type Hardware interface {
	Vacate(group, member int)
	Fill(group, member int)
}

// A Layout is a module's places, and the groups of faults that strike them.
type Layout struct {
	Count, Group int
	// DomainSize is 0 for a module without common faults.
	DomainSize, DomainGroup int
}

// Places are those of one module. Their cost follows the empty ones, however many there are in all.
type Places struct {
	_ sim.Pad
	Layout
	hardware Hardware
	queue    []int // from head on, the empty places, the longest empty first
	head     int
	empty    map[int]struct{}
	emptyIn  map[int]int // by domain
	_        sim.Pad
}

// New returns places that are all filled.
func New(layout Layout, hardware Hardware) *Places {
	return &Places{Layout: layout, hardware: hardware, queue: sim.Unshared[int](0), empty: map[int]struct{}{}, emptyIn: map[int]int{}}
}

// Reset fills them all, for hardware that has been reset too.
func (p *Places) Reset() {
	p.queue = p.queue[:0]
	p.head = 0
	clear(p.empty)
	clear(p.emptyIn)
}

// Empty returns the number of empty places.
func (p *Places) Empty() int { return len(p.queue) - p.head }

// Filled returns the number of the others.
func (p *Places) Filled() int { return p.Count - p.Empty() }

// IsEmpty reports whether a place is.
func (p *Places) IsEmpty(place int) bool {
	_, empty := p.empty[place]
	return empty
}

// Vacate empties a filled place. A domain with no filled place left has no faults either.
func (p *Places) Vacate(place int) {
	p.queue = append(p.queue, place)
	p.empty[place] = struct{}{}
	p.hardware.Vacate(p.Group, place)
	if p.DomainSize == 0 {
		return
	}
	domain := place / p.DomainSize
	p.emptyIn[domain]++
	if p.emptyIn[domain] == p.DomainSize {
		p.hardware.Vacate(p.DomainGroup, domain)
	}
}

// Fill fills the place that has been empty longest, and returns it.
func (p *Places) Fill() (place int) {
	place = p.dequeue()
	delete(p.empty, place)
	p.hardware.Fill(p.Group, place)
	if p.DomainSize == 0 {
		return place
	}
	domain := place / p.DomainSize
	if p.emptyIn[domain] == p.DomainSize {
		p.hardware.Fill(p.DomainGroup, domain)
	}
	p.emptyIn[domain]--
	if p.emptyIn[domain] == 0 {
		delete(p.emptyIn, domain)
	}
	return place
}

func (p *Places) dequeue() int {
	place := p.queue[p.head]
	p.head++
	if p.head >= p.Empty() {
		p.queue = append(p.queue[:0], p.queue[p.head:]...)
		p.head = 0
	}
	return place
}
