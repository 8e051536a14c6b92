// Package spares keeps the copies of a module that are not at work: those that are ready, and those under repair.
package spares

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A Copy is one that is not at work. Its nature is drawn only when it gets a place.
type Copy struct {
	LemonChance float64
	Removals    int
}

// A Pool is one module's spares, and its copies under repair, on the wall clock.
type Pool struct {
	_           sim.Pad
	Size, Ready int
	repairs     sim.Queue[Copy]
	repair      faults.Sampler
	key         sim.Key
	stream      sim.Stream
	start       *start  // nil if it starts full
	roster      *roster // nil unless a reconfigurer marks it
	enrolled    bool

	// Where copies differ, the ready ones are the untouched, which are all new, and then the returned from the head on.
	lemons    faults.Lemons
	ordered   bool
	untouched int
	returned  []Copy
	head      int
	_         sim.Pad
}

// A roster lists the pools whose clocks matter: those with copies in repair, or used since the last Mark.
// Only they are marked, so that the cost of a mission's period does not grow with the number of modules.
type roster []*Pool

func (r *roster) mark(now float64) {
	kept := (*r)[:0]
	for _, p := range *r {
		p.Mark(now)
		p.enrolled = p.InRepair() > 0
		if p.enrolled {
			kept = append(kept, p)
		}
	}
	*r = kept
}

func (p *Pool) enrol() {
	if !p.enrolled && p.roster != nil {
		p.enrolled = true
		*p.roster = append(*p.roster, p)
	}
}

// NewPool returns one of a size, whose copies take a time to repair. If that is nil, they never come back.
func NewPool(size int, repair dist.Dist, key sim.Key) *Pool {
	return &Pool{Size: size, repair: faults.NewSampler(repair), key: key}
}

// Reset starts a replication. A pool in service has some copies in repair, which biased makes more.
func (p *Pool) Reset(replication uint64, biased bool) {
	p.Ready = p.Size
	p.repairs.Reset()
	p.enrolled = false
	p.stream.Open(p.key, replication)
	if p.start != nil {
		inRepair := p.start.draw(replication, biased)
		for range inRepair {
			p.repairs.Schedule(p.start.residual(), sim.Early, Copy{LemonChance: p.lemons.Share * (1 - p.lemons.Cure)})
		}
		p.Ready -= inRepair
		p.enrol()
	}
	p.untouched = p.Ready
	p.returned = p.returned[:0]
	p.head = 0
}

// Collect takes in the copies that have been repaired by now, which counts from the last Mark or Reset.
func (p *Pool) Collect(now float64) {
	p.enrol()
	for {
		c, _, repaired := p.repairs.Next(max(0, now-p.repairs.SinceMark()))
		if !repaired {
			return
		}
		p.receive(c)
	}
}

func (p *Pool) receive(c Copy) {
	p.Ready++
	if p.ordered {
		p.returned = append(p.returned, c)
	}
}

// Mark collects up to now, and counts the time from then on.
func (p *Pool) Mark(now float64) {
	p.Collect(now)
	p.repairs.Mark()
}

// send begins the repair of a copy, and returns how long it takes.
func (p *Pool) send(c Copy) float64 {
	p.enrol()
	duration := p.repair.Draw(&p.stream)
	p.repairs.Schedule(duration, sim.Early, c)
	return duration
}

// Await moves the pool's clock on until so many copies are ready, and returns the wait, which may be +Inf.
func (p *Pool) Await(copies int) (wait float64) {
	for p.Ready < copies {
		c, step, repaired := p.repairs.Next(math.Inf(1))
		if !repaired {
			return math.Inf(1)
		}
		wait += step
		p.receive(c)
	}
	return wait
}

// UntilRepaired returns the time from the latest Collect until the next copy is back, which may be +Inf.
func (p *Pool) UntilRepaired() float64 { return p.repairs.UntilNext() }

// InRepair returns the number of copies that are not back yet.
func (p *Pool) InRepair() int { return p.repairs.Len() }

// take hands out the copy that has been ready longest. There must be one.
func (p *Pool) take() Copy {
	p.Ready--
	if !p.ordered || p.untouched > 0 {
		p.untouched = max(0, p.untouched-1)
		return Copy{LemonChance: p.lemons.Share}
	}
	c := p.returned[p.head]
	p.head++
	if 2*p.head >= len(p.returned) {
		p.returned = slices.Delete(p.returned, 0, p.head)
		p.head = 0
	}
	return c
}
