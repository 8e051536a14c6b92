package memory

import "github.com/faultsim/faultsim/sim"

// Up to this many faults, looking at each is faster than an index.
const fewFaults = 48

// A pile holds faults, and finds one that defeats the code together with a new one, in a time that does not grow with their number.
type pile struct {
	code   Code
	shapes []axes // those of the faults that can be held
	faults []Fault
	counts [Modes]int32
	index  map[region]witnesses // empty while the faults are few
}

// A region is the held faults of one shape that agree in some parts of their address.
type region struct {
	at           address
	shape, parts int32 // axes, widened so that the key has no padding and hashes fast
}

// witnesses are the places in the pile of two faults of a region, in different symbols if there are such.
type witnesses [2]int

func regionOf(f *Fault, shape, parts axes) region {
	return region{f.along(parts), int32(shape), int32(parts)}
}

func (p *pile) indexed() bool { return len(p.faults) > fewFaults }

func (p *pile) empty() {
	if p.indexed() {
		clear(p.index)
	}
	p.faults = p.faults[:0]
	p.counts = [Modes]int32{}
}

func (p *pile) add(f *Fault) {
	firstNew := 0
	if p.indexed() {
		firstNew = len(p.faults)
	}
	p.faults = append(p.faults, *f)
	p.counts[f.Mode]++
	if !p.indexed() {
		return
	}
	for i := firstNew; i < len(p.faults); i++ {
		p.enter(i)
	}
}

// enter indexes a fault under each region in which a later one may look for it.
func (p *pile) enter(place int) {
	f := &p.faults[place]
	shape := fixedBy[f.Mode]
	for _, later := range p.shapes {
		key := regionOf(f, shape, shape&later)
		known, found := p.index[key]
		switch {
		case !found:
			p.index[key] = witnesses{place, place}
		case !p.code.sameSymbol(f, &p.faults[known[0]]):
			p.index[key] = witnesses{known[0], place}
		}
	}
}

// partner returns a held fault that is fatal together with f, or nil.
func (p *pile) partner(f *Fault) *Fault {
	if !p.indexed() {
		for i := range p.faults {
			if p.code.defeatedBy(f, &p.faults[i]) {
				return &p.faults[i]
			}
		}
		return nil
	}
	for _, shape := range p.shapes {
		known, found := p.index[regionOf(f, shape, shape&fixedBy[f.Mode])]
		for _, place := range known {
			if found && !p.code.sameSymbol(f, &p.faults[place]) {
				return &p.faults[place]
			}
		}
	}
	return nil
}

func (p *pile) countPartners(f *Fault) (count int) {
	for i := range p.faults {
		if p.code.defeatedBy(f, &p.faults[i]) {
			count++
		}
	}
	return count
}

// exposure returns the rate at which the faults are met, each counted apart.
func (p *pile) exposure(t *threats) (rate float64) {
	for mode, count := range p.counts {
		rate += float64(count) * t.against[mode].rate
	}
	return rate
}

// drawExposed draws a fault by its share of the exposure, which must be positive.
func (p *pile) drawExposed(stream *sim.Stream, t *threats) *Fault {
	left := stream.Float64() * p.exposure(t)
	last := len(p.faults) - 1
	for i := range p.faults[:last] {
		left -= t.against[p.faults[i].Mode].rate
		if left < 0 {
			return &p.faults[i]
		}
	}
	return &p.faults[last]
}
