package faults

import "github.com/faultsim/faultsim/sim"

// A renewal is the source for a few copies that age. Each has a clock of its own.
type renewal struct {
	first      Sampler // differs from later for copies that start in service
	later      Sampler
	firstClock int
}

func (s *System) newRenewal(g *group, spec Group, key sim.Key) *renewal {
	g.ages = true
	r := &renewal{later: NewSampler(spec.Arrival), firstClock: len(s.clocks)}
	r.first = r.later
	if spec.InService {
		r.first = newGeneralSampler(residual{spec.Arrival})
	}
	for i := range spec.Count {
		s.clocks = append(s.clocks, clock{group: g, copy: i, empty: spec.Capacity(), key: key.Child(uint64(i))})
	}
	return r
}

func (r *renewal) start(s *System, clock int) {
	c := &s.clocks[clock]
	gap := &r.first
	if c.room < c.empty { // a copy just struck has a whole gap ahead
		gap = &r.later
	}
	s.setClock(clock, gap.Draw(&c.stream))
}

func (r *renewal) schedule(s *System, clock int) {
	s.setClock(clock, r.later.Draw(&s.clocks[clock].stream))
}

func (r *renewal) fire(s *System, clock int) *Fault { return s.admit(clock, s.clocks[clock].copy, 0) }

func (r *renewal) clockOf(_ *System, copyIndex int) int { return r.firstClock + copyIndex }

func (r *renewal) renew(s *System, copyIndex int) { s.restartClock(r.firstClock + copyIndex) }

func (r *renewal) biased(float64) source { return &biasedSource{source: r} }
