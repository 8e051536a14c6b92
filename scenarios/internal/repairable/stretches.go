package repairable

import "github.com/faultsim/faultsim/sim"

// A stretch is a time before the moment in which failures are alike to every way.
type stretch struct {
	from, to float64
	hidden   bool
	// cell is that of the time for which such a failure has been known at the moment, or undetected.
	cell int
}

const undetected = -1

// A shape gives, for each cell of ages, how likely a failure that has been known for so long is to count at the moment.
type shape []float64

func (s shape) of(in stretch) float64 {
	if in.cell == undetected {
		return 1
	}
	return s[in.cell]
}

// cutStretches cuts up the time before the moment, and guesses each source's failures in the pieces.
func (p *Planter) cutStretches() {
	system := &p.simulator.system
	p.stretches = p.stretches[:0]
	if system.hiddenShare() < 1 {
		p.addAged(p.moment, p.moment, false)
	}
	if system.hiddenShare() > 0 {
		p.addHidden(system.Inspection)
	}
	for _, from := range p.sources {
		from.masses = from.masses[:0]
		for _, in := range p.stretches {
			share := 1 - system.hiddenShare()
			if in.hidden {
				share = system.hiddenShare()
			}
			from.masses = append(from.masses, share*(from.guess.at(in.to)-from.guess.at(in.from)))
		}
	}
}

// addHidden adds the time since the last inspection, that which this inspection covered, and roughly all before it.
func (p *Planter) addHidden(period float64) {
	sinceInspection := sim.TimeInPeriod(p.moment, period)
	inspected := p.moment - sinceInspection
	p.add(stretch{from: inspected, to: p.moment, hidden: true, cell: undetected})
	if last := len(p.ageEdges) - 1; sinceInspection < p.ageEdges[last] {
		p.add(stretch{from: inspected - period, to: inspected, hidden: true, cell: segment(p.ageEdges, sinceInspection) - 1})
	}
	p.addAged(p.moment-period, inspected-period, true)
}

// addAged adds a stretch for each cell of ages before one time, as far as it lies before another.
func (p *Planter) addAged(before, latest float64, hidden bool) {
	for cell := 0; cell+1 < len(p.ageEdges) && p.ageEdges[cell] < before; cell++ {
		p.add(stretch{from: before - p.ageEdges[cell+1], to: min(latest, before-p.ageEdges[cell]), hidden: hidden, cell: cell})
	}
}

func (p *Planter) add(in stretch) {
	in.from = max(0, in.from)
	if in.to > in.from {
		p.stretches = append(p.stretches, in)
	}
}

// stretchAt returns the one in which a failure lies.
func stretchAt(stretches []stretch, time float64, hidden bool) (index int, found bool) {
	for i := range stretches {
		if in := &stretches[i]; time >= in.from && time <= in.to && in.hidden == hidden {
			return i, true
		}
	}
	return 0, false
}
