package faults

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/sim"
)

type (
	// A Bias makes failures common, for importance sampling. It is a mixture of ways to fail, each of which favours some faults.
	Bias = bias.Bias
	// A Mixture says what a [Bias] is to serve.
	Mixture = bias.Mixture
	// A Rarity tells of the faults that plain replications meet too seldom to show what they cost.
	Rarity = bias.Rarity
)

// LeastReach is that of a [Mixture] which reaches five faults that are rare.
const LeastReach = bias.LeastReach

// ReachFor returns the reach at which a [Mixture] gets to at least so many faults.
func ReachFor(faults float64) float64 { return bias.ReachFor(faults) }

// RarityOf returns that of some groups, in replications of the given length.
func RarityOf(groups []Group, span float64) Rarity {
	return bias.RarityOf(describeGroups(groups, span))
}

// NewBias returns one for replications that take a span without faults, or nil if it would favour nothing.
func NewBias(groups []Group, span float64, mix Mixture) *Bias {
	return bias.New(describeGroups(groups, span), span, mix)
}

// SetBias lets [System.ResetBiased] be used. The bias must have been made for the same groups.
func (s *System) SetBias(b *Bias, key sim.Key) {
	s.weigher = bias.NewWeigher(b, key, biasedClocks{s}, len(s.clocks))
	for i := range s.groups {
		g := &s.groups[i]
		g.source = g.unbiased
		if s.weigher.Scales(i) {
			g.source = g.unbiased.biased(s.weigher.AimedShare(i))
		}
	}
}

// ResetBiased is like Reset, for a replication that is drawn from the bias.
func (s *System) ResetBiased(replication uint64) {
	s.weigher.BeginBiased(replication, s.fixedClocks)
	s.ResetStruck(replication, noModule, 0)
}

// MetRareFault reports whether one has come since the latest reset, of either kind.
func (s *System) MetRareFault() bool { return s.weigher != nil && s.weigher.MetRareFault() }

// BiasRatio returns the likelihood under the bias of the faults since the latest reset, of either kind, over their true one.
func (s *System) BiasRatio() float64 { return s.weigher.Ratio() }

// Befalls draws whether some mishap, such as going undetected, befalls a fault. A mission's bias raises a small chance.
func (s *System) Befalls(f *Fault, chance float64) bool {
	u := f.Stream.Float64()
	if s.weigher == nil || f.Onsets > 1 {
		return u < chance
	}
	return s.weigher.Befalls(f.Module, u, chance)
}

// DrawRecovery draws a time that a module's fault costs, if a mission's bias may prolong it. Else the caller draws it.
func (s *System) DrawRecovery(module int, d dist.Dist, stream *sim.Stream) (time float64, drawn bool) {
	if s.weigher == nil {
		return 0, false
	}
	return s.weigher.DrawRecoveryTime(module, d, stream)
}

// weigh accounts for an arrival on a clock. The fault is nil if it was dropped.
func (s *System) weigh(clock int, f *Fault) {
	module := s.clocks[clock].group.module
	if f == nil {
		s.weigher.Weigh(clock, module, nil)
		return
	}
	weighed := f.weighed()
	s.weigher.Weigh(clock, module, &weighed)
}

func (f *Fault) weighed() bias.Fault { return bias.Fault{Group: f.Module, Kind: bias.Kind(f.Kind)} }

func (s *System) drawKind(g *group, f *Fault) Kind {
	if s.weigher != nil {
		return Kind(s.weigher.DrawKind(g.module, g.kinds, &f.Stream))
	}
	return Kind(g.kinds.Draw(&f.Stream))
}

// scheduleBiased draws an arrival by some law, at the speed that its class has now.
func (s *System) scheduleBiased(clock, class int, by *bias.Law) {
	s.setClock(clock, s.weigher.Wait(clock, s.clocks[clock].group.module, class, by))
}

// scheduleClass is like scheduleBiased, by the law that the clock's group has for the class.
func (s *System) scheduleClass(clock, class int) {
	s.scheduleBiased(clock, class, s.weigher.Law(s.clocks[clock].group.module, class))
}

// biasedClocks shows a system's clocks to its weigher.
type biasedClocks struct{ *System }

func (s biasedClocks) Stream(clock int) *sim.Stream { return &s.clocks[clock].stream }

func (s biasedClocks) Move(clock int, delay float64) {
	s.queue.Cancel(s.clocks[clock].next)
	s.setClock(clock, delay)
}

// A biasedSource draws the waits of another source by their hazard, which the bias may scale, and tells the weigher of each.
type biasedSource struct{ source }

func (*biasedSource) start(s *System, clock int) { s.scheduleClass(clock, bias.FirstWait) }

func (*biasedSource) schedule(s *System, clock int) { s.scheduleClass(clock, bias.LaterWait) }
