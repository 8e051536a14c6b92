package bias

import (
	"github.com/faultsim/faultsim/internal/hazard"
)

// A Law gives the cumulative hazard of the wait on one clock, which serves so many copies of one age.
type Law struct {
	one          *hazard.Law
	copies       float64
	age, builtUp float64
	table        *hazard.Table // of one, or nil
}

// LawOf returns that of so many new copies.
func LawOf(one *hazard.Law, copies int) Law { return Law{one: one, copies: float64(copies)} }

// Shared returns the law for so many copies, which have got to some age.
func (l Law) Shared(copies int, age float64) Law {
	return Law{one: l.one, copies: float64(copies), age: age, builtUp: l.one.By(age), table: l.table}
}

// Thinned returns the law for a share of its copies.
func (l Law) Thinned(share float64) Law {
	l.copies *= share
	return l
}

// Rate returns that of one copy, or 0 if it is not constant.
func (l Law) Rate() float64 { return l.one.Rate() }

// Hazard returns what builds up in a time.
func (l Law) Hazard(t float64) float64 { return l.copies * (l.one.By(l.age+t) - l.builtUp) }

// Time is the inverse of Hazard.
func (l Law) Time(hazard float64) float64 {
	ofOne := l.builtUp + hazard/l.copies
	if l.table != nil {
		return l.table.AgeAt(ofOne) - l.age
	}
	return l.one.AgeAt(ofOne) - l.age
}

// tabled returns the law for one worker's use. A table spares each copy a quantile, which takes microseconds for a gamma.
func (l Law) tabled() Law {
	if l.one.Rate() == 0 {
		l.table = hazard.NewTable(l.one)
	}
	return l
}
