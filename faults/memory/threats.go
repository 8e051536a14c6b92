package memory

import (
	"github.com/faultsim/faultsim/sim"
)

// A pairing is two sources whose faults can be fatal together.
type pairing struct {
	first, second source
	rate          float64 // of fatal pairs, for each unit of time in which the first may have come
}

// A pairings is a list of them with the sum of their rates.
type pairings struct {
	all  []pairing
	rate float64
}

func (p *pairings) add(one pairing) {
	p.all = append(p.all, one)
	p.rate += one.rate
}

func (p *pairings) draw(stream *sim.Stream) pairing {
	left := stream.Float64() * p.rate
	last := len(p.all) - 1
	for _, one := range p.all[:last] {
		left -= one.rate
		if left < 0 {
			return one
		}
	}
	return p.all[last]
}

// threats are the ways in which an array can fail.
type threats struct {
	alone             float64  // the rate of faults that are fatal alone
	lasting, scrubbed pairings // by whether a scrub removes the first fault
	harmful           []source
	against           [Modes]pairings // what meets one held fault of a mode; only the second source and the rate are set
}

func (t *threats) exist() bool { return t.alone > 0 || len(t.lasting.all)+len(t.scrubbed.all) > 0 }

func (a *Array) threats() (t threats) {
	sources := a.sources()
	for mode := range Modes {
		t.against[mode] = a.against(mode, sources)
	}
	for _, first := range sources {
		if a.canHarm(first.mode) {
			t.harmful = append(t.harmful, first)
		}
		if a.fatalAlone(first.mode) {
			t.alone += first.rate
			continue
		}
		list := &t.scrubbed
		if first.permanent || a.Scrub == 0 {
			list = &t.lasting
		}
		for _, second := range sources {
			chance := a.chanceToMeet(first.mode, second.mode)
			if chance > 0 && !a.fatalAlone(second.mode) {
				list.add(pairing{first, second, first.rate * second.rate * chance})
			}
		}
	}
	return t
}

// against lists the sources that can meet one held fault, with the rates at which they do.
func (a *Array) against(held Mode, sources []source) (list pairings) {
	for _, second := range sources {
		chance := a.chanceToMeet(held, second.mode)
		if chance > 0 && !a.fatalAlone(second.mode) {
			list.add(pairing{second: second, rate: second.rate * chance})
		}
	}
	return list
}

func (a *Array) canHarm(mode Mode) bool { return a.fatalAlone(mode) || a.chanceToMeet(mode, mode) > 0 }

// chanceToMeet returns the chance that two faults, neither fatal alone, are fatal together.
func (a *Array) chanceToMeet(first, second Mode) float64 {
	symbols := float64(a.Chips)
	if a.Code == SECDED {
		symbols *= float64(a.Width)
	}
	chance := 1 - 1/symbols
	shared := fixedBy[first] & fixedBy[second]
	if shared&bankAxis != 0 {
		chance /= float64(a.Banks)
	}
	if shared&rowAxis != 0 {
		chance /= float64(a.Rows)
	}
	if shared&columnAxis != 0 {
		chance /= float64(a.Columns)
	}
	return chance
}

// CanFail reports whether any faults can defeat the code. If so, some day they do.
func (s *Simulator) CanFail() bool { return s.threats.exist() }

// ScrubMatters reports whether the array has a scrub, and a transient fault that it removes could have led to a failure.
func (s *Simulator) ScrubMatters() bool { return len(s.threats.scrubbed.all) > 0 }

// RenewsAtScrubs reports whether scrubs matter, and each leaves an array that has not failed as good as new.
func (s *Simulator) RenewsAtScrubs() bool { return s.ScrubMatters() && len(s.threats.lasting.all) == 0 }

// FaultRate returns the rate of all faults in all chips.
func (s *Simulator) FaultRate() float64 { return s.all.rate }

// sinceScrub returns the time since the last scrub, or since the array was new.
func (a *Array) sinceScrub(time float64) float64 {
	if a.Scrub == 0 {
		return time
	}
	return sim.TimeInPeriod(time, a.Scrub)
}

// FailureBound returns the expected number of fatal faults and fatal pairs by a time, which the chance of failure cannot exceed.
func (s *Simulator) FailureBound(time float64) float64 {
	rest := s.array.sinceScrub(time)
	t := &s.threats
	return t.alone*time + t.lasting.rate*time*time/2 + t.scrubbed.rate*(time-rest)*s.array.Scrub/2 + t.scrubbed.rate*rest*rest/2
}
