package faults

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
)

// A law gives the cumulative hazard of the wait on one clock, which serves so many copies of one age.
type law struct {
	one          *hazard.Law
	copies       float64
	age, builtUp float64
	table        *hazard.Table // of one, or nil
}

func lawOf(one *hazard.Law, copies int) law { return law{one: one, copies: float64(copies)} }

// shared returns the law for so many copies, which have got to some age.
func (l law) shared(copies int, age float64) law {
	return law{one: l.one, copies: float64(copies), age: age, builtUp: l.one.By(age), table: l.table}
}

func (l law) hazard(t float64) float64 { return l.copies * (l.one.By(l.age+t) - l.builtUp) }

// time is the inverse of hazard.
func (l law) time(hazard float64) float64 {
	ofOne := l.builtUp + hazard/l.copies
	if l.table != nil {
		return l.table.AgeAt(ofOne) - l.age
	}
	return l.one.AgeAt(ofOne) - l.age
}

// tabled returns the law for one worker's use. A table spares each copy a quantile, which takes microseconds for a gamma.
func (l law) tabled() law {
	if l.one.Rate() == 0 {
		l.table = hazard.NewTable(l.one)
	}
	return l
}

// laws returns those of a group's first and later waits, and how many clocks follow them.
// There are none for arrivals that have no hazard to scale.
func (g Group) laws() (first, later law, clocks int) {
	rate, exponential := g.Rate()
	if g.Array != nil {
		rate = g.chipFaultRate()
		exponential = true
	}
	if excess := g.excessRate(); excess > 0 { // those of a new copy, and of a known lemon's excess
		return lawOf(exponentialLaw(rate+g.Lemons.Share*excess), 1), lawOf(exponentialLaw(excess), 1), g.Count
	}
	if exponential {
		shared := lawOf(exponentialLaw(rate), g.Count)
		return shared, shared, 1
	}
	if _, continuous := g.Arrival.(dist.Continuous); !continuous || g.Log != nil {
		return law{}, law{}, 0
	}
	later = lawOf(hazard.Of(g.Arrival), 1)
	if g.InService {
		return lawOf(later.one.Residual(), 1), later, g.Count
	}
	return later, later, g.Count
}
