// Package ecc gives the time to failure of a memory whose faults pile up, between scrubs, until they defeat its code.
package ecc

import (
	"errors"
	"math"
)

// A Model is an array of words. A word is made of symbols, and survives while at most one is faulty.
type Model struct {
	Banks, Rows, Columns float64
	Symbols              float64 // in a word
	Scrub                float64 // the period; 0 for none
	FatalRate            float64 // of the faults, in the whole array, that are fatal alone
	Faults               []Fault // the others
}

// A Fault is a kind that spoils the same symbol in each word that it spans.
type Fault struct {
	Transient, Permanent          float64 // rates in the whole array
	AllBanks, AllRows, AllColumns bool
}

func (f Fault) rate() float64 { return f.Transient + f.Permanent }

// places returns the number of places for the fault, which is that of all words if it spans just one.
func (m Model) places(f Fault) float64 {
	count := 1.0
	if !f.AllBanks {
		count *= m.Banks
	}
	if !f.AllRows {
		count *= m.Rows
	}
	if !f.AllColumns {
		count *= m.Columns
	}
	return count
}

// A Life is the distribution of the time to failure.
type Life struct {
	// Exact is false where faults of different extents can meet. Fatal pairs are then taken to
	// come independently, which overstates the unreliability.
	Exact bool

	scrub, fatalRate float64
	rate             float64 // of all faults, which the hazard cannot exceed
	meetings         meetings
	model            Model
}

// meetings gives the logarithm of the chance that no faults have met, by the time since the last of so many scrubs.
type meetings interface {
	after(scrubs float64) func(since float64) float64
}

// Solve returns the life of the array.
func (m Model) Solve() (Life, error) {
	life := Life{Exact: true, scrub: m.Scrub, fatalRate: m.FatalRate, rate: m.FatalRate}
	var present []Fault
	var all Fault
	for _, f := range m.Faults {
		if f.rate() > 0 {
			present = append(present, f)
			all.Transient += f.Transient
			all.Permanent += f.Permanent
		}
	}
	if len(present) == 0 || m.Symbols < 2 {
		return life, nil
	}
	m.Faults = present
	life.rate += all.rate()
	if all.Transient == 0 {
		life.scrub = 0
	}
	cells := m.places(present[0])
	for _, f := range present {
		alike := m.places(f) == cells && m.sharedPlaces(f, present[0]) == cells
		life.Exact = life.Exact && alike
	}
	if !life.Exact {
		life.model = m
		life.meetings = m.pairs(life.scrub)
		return life, nil
	}
	const leastWithASquare = 1e-150
	perSymbol := 1 / (cells * m.Symbols)
	if life.scrub > 0 && all.rate()*perSymbol*life.scrub < leastWithASquare {
		return Life{}, errors.New("the chance that a word fails between two scrubs is below 1e-300")
	}
	life.meetings = words{
		count:     cells,
		symbols:   m.Symbols,
		transient: all.Transient * perSymbol,
		permanent: all.Permanent * perSymbol,
		scrub:     life.scrub,
	}
	return life, nil
}

// Unreliability returns the chance of failure by a time.
func (l Life) Unreliability(time float64) float64 {
	scrubs, since := 0.0, time
	if l.scrub > 0 {
		since = math.Mod(time, l.scrub)
		scrubs = math.Round((time - since) / l.scrub)
	}
	return math.Abs(math.Expm1(l.logSurvival(scrubs)(since)))
}

func (l Life) logSurvival(scrubs float64) func(since float64) float64 {
	start := scrubs * l.scrub
	if l.meetings == nil {
		return func(since float64) float64 { return -l.fatalRate * (start + since) }
	}
	unmet := l.meetings.after(scrubs)
	return func(since float64) float64 { return unmet(since) - l.fatalRate*(start+since) }
}
