package memory

import "github.com/faultsim/faultsim/sim"

// An aimed draw is a mixture of three. Where no held fault can be met, the even part takes the share of the meeting one.
const (
	plainShare   = 1.0 / 3 // as nature draws, which bounds the weights
	meetingShare = 1.0 / 3 // a fault that meets a held one; the rest gives each harmful source an even chance
)

// A Hit is what one fault of a fleet did.
type Hit struct {
	Array  int
	Failed bool
	// Ratio is the likelihood of this very fault in an aimed draw over that in a plain one. It is at least a third.
	Ratio float64
}

// Draw lets one fault strike the fleet. An aimed draw favours the faults that do harm, however rare they are.
// A plain one takes the random numbers that choosing an array, if there are several, and [Fleet.Strike] take.
// A fault in an array that is down is lost. A draw takes time in proportion to the arrays that have been struck.
func (f *Fleet) Draw(stream *sim.Stream, now float64, aimed bool, down func(array int) bool) Hit {
	s := f.simulator
	exposure := f.exposure(now, down)
	meeting := 0.0
	if exposure > 0 {
		meeting = meetingShare
	}
	even := 0.0
	if len(s.threats.harmful) > 0 {
		even = 1 - plainShare - meeting
	}

	pick := 1.0
	if aimed {
		pick = stream.Float64()
	}
	var m *member
	var fault Fault
	if pick < meeting {
		m = f.drawExposed(stream, exposure, down)
		fault = s.meet(stream, m.drawHeld(stream, &s.threats), now-m.born)
	} else {
		index := f.drawArray(stream)
		if down(index) {
			return Hit{Array: index, Ratio: 1 - meeting}
		}
		m = f.member(index)
		var from source
		if pick < meeting+even {
			from = s.threats.harmful[stream.IntN(len(s.threats.harmful))]
		} else {
			from = s.all.draw(stream)
		}
		fault = s.array.place(stream, from, now-m.born)
	}

	hit := Hit{Array: m.index, Failed: f.strike(m, &fault), Ratio: 1 - meeting - even}
	if s.array.canHarm(fault.Mode) {
		hit.Ratio += even / float64(len(s.threats.harmful)) * s.all.rate / s.array.rateOf(&fault)
	}
	if hit.Failed && meeting > 0 && !s.array.fatalAlone(fault.Mode) {
		partners := m.permanent.countPartners(&fault) + m.transient.countPartners(&fault)
		hit.Ratio += meeting * float64(partners) * f.FaultRate() / exposure
	}
	return hit
}

func (f *Fleet) drawArray(stream *sim.Stream) int {
	if len(f.places) > 1 {
		return stream.IntN(len(f.places))
	}
	return 0
}

// exposure scrubs the arrays that are up, and returns the rate at which their faults are met, each counted apart.
func (f *Fleet) exposure(now float64, down func(int) bool) (rate float64) {
	s := f.simulator
	for i := range f.members {
		m := &f.members[i]
		if down(m.index) {
			continue
		}
		if s.array.scrubsBetween(m.transientSince, now-m.born) {
			m.transient.empty()
		}
		rate += m.exposure(&s.threats)
	}
	return rate
}

// drawExposed draws an array that is up by its share of the fleet's exposure.
func (f *Fleet) drawExposed(stream *sim.Stream, exposure float64, down func(int) bool) (drawn *member) {
	left := stream.Float64() * exposure
	for i := 0; i < len(f.members) && left >= 0; i++ {
		m := &f.members[i]
		rate := m.exposure(&f.simulator.threats)
		if rate > 0 && !down(m.index) {
			drawn = m
			left -= rate
		}
	}
	return drawn
}

func (m *member) exposure(t *threats) float64 {
	return m.permanent.exposure(t) + m.transient.exposure(t)
}

func (m *member) drawHeld(stream *sim.Stream, t *threats) *Fault {
	if stream.Float64()*m.exposure(t) < m.permanent.exposure(t) {
		return m.permanent.drawExposed(stream, t)
	}
	return m.transient.drawExposed(stream, t)
}

// meet draws a fault, given that it is fatal together with a held one.
func (s *Simulator) meet(stream *sim.Stream, held *Fault, time float64) Fault {
	return s.array.placeAgainst(stream, s.threats.against[held.Mode].draw(stream).second, held, time)
}
