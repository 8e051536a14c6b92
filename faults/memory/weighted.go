package memory

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// Past so many scrubs, a time has too few digits left to tell where in its period it falls, so that is drawn.
const countablePeriods = 1e12

// WeightedFailure returns a weight whose mean is the chance that a new array fails by a finite limit.
// It is far less noisy than counting lives where [Simulator.RoughFailures] is small. If the budget runs out, events is above it.
//
// It plants a fatal fault or pair among the ordinary faults, and weighs it by the rate of such things.
// A failure counts once: the weight is 0 if the array fails earlier, and is shared among all the faults that the last one meets.
func (s *Simulator) WeightedFailure(stream *sim.Stream, limit float64, budget int64) (weight float64, events int64) {
	// The density of the failure's time, 1/2 + share, lies between those of single faults and of pairs.
	share := math.Sqrt(0.25+2*stream.Float64()) - 0.5
	age := share * limit
	end := s.momentOf(age)
	sinceScrub := s.array.sinceScrub(age)
	if s.array.Scrub > 0 && age > countablePeriods*s.array.Scrub {
		sinceScrub = stream.Float64() * s.array.Scrub
		if s.thinning.pays {
			end.rest = sinceScrub
		}
	}
	var o outlook
	s.guide.look(&o, age, sinceScrub)
	if o.hazard == 0 {
		return 0, 0
	}
	weight = o.hazard * limit / (0.5 + share)

	w := s.newWalk(stream, budget)
	if stream.Float64()*o.hazard < s.threats.alone {
		if !w.advance(end) {
			weight = 0
		}
		return weight, w.events
	}

	pair := s.guide.drawPair(stream, &o)
	window := sinceScrub
	if pair.first.permanent {
		window = age
	}
	metRate := s.guide.metRate[pair.first.mode]
	reach := stream.Float64() * effective(window, metRate)
	gap := min(window, reach/(1-metRate*reach))
	start := moment{end.periods, end.rest - gap}
	if start.rest < 0 {
		start = s.momentOf(age - gap)
	}
	first := s.array.place(stream, pair.first, start.rest)
	reached := w.advance(start) && s.strike(&first) && w.advance(end)
	if !reached {
		return 0, w.events
	}
	// These undo the guide's two discounts.
	forGap := (1 + metRate*gap) * (1 + metRate*gap)
	forPartners := 1 + o.partners[pair.second.mode]
	return weight * forGap * forPartners * w.blame(pair.second, &first), w.events
}

// RoughFailures returns about how many times an array would fail by a time if it went on. It is only for choosing
// how to sample. Unlike [Simulator.FailureBound], it counts a wide fault once, however many others it meets.
func (s *Simulator) RoughFailures(time float64) (count float64) {
	const steps = 16
	var o outlook
	for step := range steps {
		share := (float64(step) + 0.5) / steps
		sinceScrub := share * time
		if s.array.Scrub > 0 {
			sinceScrub = share * min(time, s.array.Scrub)
		}
		s.guide.look(&o, share*time, sinceScrub)
		count += o.hazard * time / steps
	}
	return count
}

// A guide chooses the pair to plant. It discounts the pairs that would seldom be the first, or would share the blame:
// those whose first fault waits long though it is often met, and those whose second fault meets many.
type guide struct {
	alone   float64
	rates   [Modes]Rates // in the whole array, of the faults that are not fatal alone
	metRate [Modes]float64
	chance  [Modes][Modes]float64 // to meet
}

func (a *Array) guide(t *threats) guide {
	g := guide{alone: t.alone}
	for mode := range Modes {
		if a.fatalAlone(mode) {
			continue
		}
		chips := float64(a.Chips)
		g.rates[mode] = Rates{Transient: chips * a.Faults[mode].Transient, Permanent: chips * a.Faults[mode].Permanent}
		g.metRate[mode] = t.against[mode].rate
		for other := range Modes {
			g.chance[mode][other] = a.chanceToMeet(mode, other)
		}
	}
	return g
}

// An outlook is roughly what threatens an array of some age.
type outlook struct {
	permanent, held [Modes]float64 // the faults that have not been met; held includes the transient ones
	partners        [Modes]float64 // that a new fault meets
	fatal           [Modes]float64 // the rate of the faults that meet any
	hazard          float64
}

// effective returns the integral of 1/(1 + rate·gap)² over a window. That falls more slowly than the chance
// of not being met within the gap, so the weights have a light tail.
func effective(window, rate float64) float64 { return window / (1 + rate*window) }

func (g *guide) look(o *outlook, age, sinceScrub float64) {
	for mode := range Modes {
		o.permanent[mode] = g.rates[mode].Permanent * effective(age, g.metRate[mode])
		o.held[mode] = o.permanent[mode] + g.rates[mode].Transient*effective(sinceScrub, g.metRate[mode])
	}
	o.hazard = g.alone
	for mode := range Modes {
		var partners float64
		for other := range Modes {
			partners += g.chance[mode][other] * o.held[other]
		}
		o.partners[mode] = partners
		o.fatal[mode] = (g.rates[mode].Permanent + g.rates[mode].Transient) * partners / (1 + partners)
		o.hazard += o.fatal[mode]
	}
}

// drawPair returns the sources of a pair. The second ends the life, so whether it is permanent does not matter.
func (g *guide) drawPair(stream *sim.Stream, o *outlook) pairing {
	second := drawMode(stream, &o.fatal)
	var met [Modes]float64
	for mode := range Modes {
		met[mode] = g.chance[second][mode] * o.held[mode]
	}
	first := drawMode(stream, &met)
	permanent := stream.Float64()*o.held[first] < o.permanent[first]
	return pairing{first: source{mode: first, permanent: permanent}, second: source{mode: second}}
}

func drawMode(stream *sim.Stream, shares *[Modes]float64) (drawn Mode) {
	var sum float64
	for _, share := range shares {
		sum += share
	}
	left := stream.Float64() * sum
	for mode := Bit; mode < Modes && left >= 0; mode++ {
		if shares[mode] > 0 {
			drawn = mode
			left -= shares[mode]
		}
	}
	return drawn
}
