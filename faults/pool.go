package faults

import "github.com/faultsim/faultsim/sim"

// A pool is the source of exponential arrivals. One clock runs at the rate of all copies together,
// and each arrival strikes a copy chosen at random.
type pool struct {
	gap    Sampler
	clock  int
	copies int
}

func (s *System) newPool(g *group, gap Sampler, key sim.Key) *pool {
	g.shared = true
	return &pool{gap: gap, clock: s.addSharedClock(g, key), copies: len(g.held)}
}

func (p *pool) start(s *System, clock int) {
	s.setClock(clock, p.gap.Draw(&s.clocks[clock].stream))
}

func (p *pool) schedule(s *System, clock int) {
	s.setClock(clock, p.gap.Draw(&s.clocks[clock].stream))
}

// fire need not ask whether the arrival is harmless, as the pool's rate leaves those out.
func (p *pool) fire(s *System, clock int) *Fault {
	c := &s.clocks[clock]
	copyIndex := p.drawCopy(&c.stream)
	if c.group.isFull(copyIndex) {
		c.miss(copyIndex)
		return nil
	}
	return s.strike(clock, copyIndex, 0)
}

func (p *pool) drawCopy(stream *sim.Stream) int {
	if p.copies > 1 {
		return stream.IntN(p.copies)
	}
	return 0
}

func (p *pool) clockOf(*System, int) int { return p.clock }

// renew has nothing to do, as an exponential wait has no memory.
func (p *pool) renew(*System, int) {}

func (p *pool) biased(float64) source { return &biasedSource{source: p} }
