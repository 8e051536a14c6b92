// Package spares keeps the copies of a module that are not at work: those that are ready, and those under repair.
package spares

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A Pool is one module's spares, and its copies under repair, on the wall clock.
type Pool struct {
	_           sim.Pad
	Size, Ready int
	repairs     sim.Queue[struct{}]
	repair      faults.Sampler
	key         sim.Key
	stream      sim.Stream
	_           sim.Pad
}

// NewPool returns one of a size, whose copies take a time to repair. If that is nil, they never come back.
func NewPool(size int, repair dist.Dist, key sim.Key) *Pool {
	return &Pool{Size: size, repair: faults.NewSampler(repair), key: key}
}

// Reset starts a replication with the pool full.
func (p *Pool) Reset(replication uint64) {
	p.Ready = p.Size
	p.repairs.Reset()
	p.stream.Open(p.key, replication)
}

// Collect takes in the copies that have been repaired by now, which counts from the last Mark or Reset.
func (p *Pool) Collect(now float64) {
	for {
		_, _, repaired := p.repairs.Next(max(0, now-p.repairs.SinceMark()))
		if !repaired {
			return
		}
		p.Ready++
	}
}

// Mark collects up to now, and counts the time from then on.
func (p *Pool) Mark(now float64) {
	p.Collect(now)
	p.repairs.Mark()
}

// Send begins the repair of some copies, and returns how long the slowest takes.
func (p *Pool) Send(copies int) (longest float64) {
	for range copies {
		duration := p.repair.Draw(&p.stream)
		p.repairs.Schedule(duration, sim.Early, struct{}{})
		longest = max(longest, duration)
	}
	return longest
}

// Take removes spares for copies that have been sent, and returns the wait for the last of them, which may be +Inf.
func (p *Pool) Take(copies int) (wait float64) {
	for p.Ready < copies {
		_, step, repaired := p.repairs.Next(math.Inf(1))
		if !repaired {
			return math.Inf(1)
		}
		wait += step
		p.Ready++
	}
	p.Ready -= copies
	return wait
}
