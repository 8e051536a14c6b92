package faults

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A biased replication draws how many rare faults the bias is to last for, with these chances from 0 on. Ending it
// early keeps one fault with a long aftermath in the sample, and the share with no bias bounds the weight.
var biasLengths = [...]float64{0.04, 0.32, 0.28, 0.2, 0.1, 0.06}

const longestBias = len(biasLengths) - 1

// A weigher biases a system's draws, and keeps the likelihood of its path under each length of bias.
type weigher struct {
	*Bias
	key   sim.Key
	waits []wait // for each clock

	length, rare int // rare faults for which the bias lasts, and those so far
	// logRatio is that of the path under an endless bias to its true likelihood, but for the waits still open.
	logRatio float64
	// logRatios are those for each length of bias, once so many rare faults have come.
	logRatios [len(biasLengths)]float64
}

// A wait is one for an arrival that is rare.
type wait struct {
	law
	open   bool
	since  float64
	hazard float64 // at which it ends
	speed  float64
}

// SetBias lets [System.ResetBiased] be used. The bias must have been made for the same groups.
func (s *System) SetBias(b *Bias, key sim.Key) {
	own := *b
	own.groups = slices.Clone(b.groups)
	for i := range own.groups {
		g := &own.groups[i]
		g.first = g.first.tabled()
		g.later = g.later.tabled()
		target := &s.groups[i]
		target.source = target.unbiased
		if g.speed > 1 {
			target.source = target.unbiased.biased(g)
		}
	}
	s.weigher = &weigher{Bias: &own, key: key, waits: sim.Unshared[wait](len(s.clocks))}
}

// ResetBiased is like Reset, for a replication in which rare faults are common.
func (s *System) ResetBiased(replication uint64) {
	var stream sim.Stream
	stream.Open(s.weigher.key, replication)
	length := 0
	for u := stream.Float64() - biasLengths[0]; u >= 0 && length < longestBias; u -= biasLengths[length] {
		length++
	}
	s.weigher.begin(length, s.fixedClocks)
	s.ResetStruck(replication, noModule, 0)
}

// MetRareFault reports whether one has come since the latest reset, of either kind.
func (s *System) MetRareFault() bool { return s.weigher != nil && s.weigher.rare > 0 }

// Weight returns the true likelihood of the faults since ResetBiased, over that with which they were drawn.
func (s *System) Weight() float64 {
	w := s.weigher
	sofar := w.logRatioAt(s.Now())
	var drawn float64
	for length, chance := range biasLengths {
		if length <= w.rare {
			drawn += chance * math.Exp(w.logRatios[length])
		} else {
			drawn += chance * math.Exp(sofar)
		}
	}
	return 1 / drawn
}

func (w *weigher) begin(length, clocks int) {
	w.waits = w.waits[:clocks]
	clear(w.waits)
	w.length = length
	w.rare = 0
	w.logRatio = 0
}

func (w *weigher) biasing() bool { return w.rare < w.length }

// survived returns what a wait without an arrival adds to the logarithm of the ratio.
func (one *wait) survived(now float64) float64 {
	return -(one.speed - 1) * min(one.hazard, one.law.hazard(now-one.since))
}

func (w *weigher) logRatioAt(now float64) float64 {
	total := w.logRatio
	for i := range w.waits {
		if one := &w.waits[i]; one.open {
			total += one.survived(now)
		}
	}
	return total
}

// kindEnds returns those under the bias.
func (b *groupBias) kindEnds() kindEnds {
	return kindEndsOf(b.shares[Transient], b.shares[Intermittent], b.shares[Permanent])
}

// weigh accounts for an arrival on a clock. The fault is nil if it was dropped.
func (s *System) weigh(i int, f *Fault) {
	w := s.weigher
	one := &w.waits[i]
	rare := one.open
	if rare {
		w.logRatio += math.Log(one.speed) - (one.speed-1)*one.hazard
		one.open = false
	}
	if f != nil {
		ofKind := w.groups[f.Module].logRatio[f.Kind]
		w.logRatio += ofKind
		rare = rare || ofKind > 0
	}
	if !rare {
		return
	}
	w.rare++
	if w.rare <= longestBias {
		w.logRatios[w.rare] = w.logRatioAt(s.Now())
	}
	if w.rare == w.length {
		s.endBias()
	}
}

// endBias lets what is left of each open wait pass at its true hazard.
func (s *System) endBias() {
	for i := range s.weigher.waits {
		one := &s.weigher.waits[i]
		if !one.open {
			continue
		}
		reached := min(one.hazard, one.law.hazard(s.Now()-one.since))
		one.hazard = reached + (one.hazard-reached)*one.speed
		s.queue.Cancel(s.clocks[i].next)
		s.setRareClock(i)
	}
}
