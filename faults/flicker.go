package faults

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A Flicker is how the intermittent faults of a process turn active and benign in the long run.
type Flicker struct {
	cycle, activeShare     float64
	regular                bool    // both times are constant
	mixing                 float64 // the time after which a fault's state no longer depends on what it was
	activeLeft, benignLeft Sampler
}

const (
	// Exponential times forget at the sum of their rates, so this leaves a memory of e^-40.
	mixingDecays = 40
	// Other times get so many cycles, or more, until spells that are longer still fill no more than a share of all time.
	mixingCycles, mixingTail = 200, 1e-6
)

// NewFlicker returns that of a valid process, or nil if it has no intermittent faults.
func NewFlicker(p Process) *Flicker {
	if p.IntermittentShare == 0 {
		return nil
	}
	active, benign := p.IntermittentActive, p.Benign
	k := &Flicker{
		cycle:      active.Mean() + benign.Mean(),
		activeLeft: newGeneralSampler(residual{active}),
		benignLeft: newGeneralSampler(residual{benign}),
	}
	k.activeShare = active.Mean() / k.cycle
	k.regular = active.Quantile(0) == active.Quantile(1) && benign.Quantile(0) == benign.Quantile(1)
	calming, calmsExponentially := dist.Rate(active)
	returning, returnsExponentially := dist.Rate(benign)
	switch {
	case k.regular || math.IsInf(k.cycle, 1):
		k.mixing = k.cycle
	case calmsExponentially && returnsExponentially:
		k.mixing = mixingDecays / (calming + returning)
	default:
		k.mixing = mixingCycles * k.cycle
		for k.mixing < math.MaxFloat64 && active.LimitedMean(k.mixing)+benign.LimitedMean(k.mixing) < k.cycle*(1-mixingTail) {
			k.mixing *= 2
		}
	}
	return k
}

// UntilHeldChange is like UntilNext, but leaves out that intermittent faults turn active and benign.
func (s *System) UntilHeldChange() float64 {
	least := math.Inf(1)
	for e, until := range s.queue.Pending {
		if e < 0 || s.slots[e].Kind != Intermittent {
			least = min(least, until)
		}
	}
	return least
}

// Rest spares the events of intermittent faults that cannot matter for a time, which the caller must let pass next.
// Each that would forget its state by then is put in the one that it will have. All must be of the flicker's process.
func (s *System) Rest(k *Flicker, duration float64) (rested bool) {
	for slot := range s.slots {
		f := &s.slots[slot]
		if !f.held || f.Kind != Intermittent {
			continue
		}
		until := s.untilChange(event(slot))
		if until+k.mixing >= duration {
			continue
		}
		rested = true
		f.Onsets++
		if k.regular {
			s.reschedule(event(slot), until+k.cycle*math.Floor((duration-until)/k.cycle))
			continue
		}
		if f.Active {
			s.active--
		}
		f.Active = f.Stream.Float64() < k.activeShare
		left := &k.benignLeft
		if f.Active {
			s.active++
			left = &k.activeLeft
		}
		s.reschedule(event(slot), duration+left.Draw(&f.Stream))
	}
	return rested
}

func (s *System) untilChange(slot event) float64 {
	for e, until := range s.queue.Pending {
		if e == slot {
			return until
		}
	}
	return math.Inf(1)
}

func (s *System) reschedule(slot event, delay float64) {
	f := &s.slots[slot]
	phase := sim.Late
	if f.Active {
		phase = sim.Early
	}
	s.queue.Cancel(f.next)
	f.next = s.queue.Schedule(delay, phase, slot)
}
