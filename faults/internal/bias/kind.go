package bias

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// mostEvened is how far the shares of a group's kinds are moved towards equal ones, at most.
const mostEvened = 0.5

// A kindBias is the kinds' shares under a bias, and the logarithms of those over the true ones.
type kindBias struct {
	ends     KindEnds
	logRatio [Permanent + 1]float64
}

func (g Group) biasedKinds(biased [Permanent + 1]float64) kindBias {
	b := kindBias{ends: KindEndsOf(biased[Transient], biased[Intermittent], biased[Permanent])}
	for kind, share := range g.Shares {
		if share > 0 {
			b.logRatio[kind] = math.Log(biased[kind] / share)
		}
	}
	return b
}

// raisedKinds raises the small kinds of a group of which a replication meets so many faults.
func (g Group) raisedKinds(rare [Permanent + 1]bool, met float64) kindBias {
	shares := g.Shares
	biased := shares
	var raised [len(shares)]bool
	var added, others float64
	for kind, share := range shares {
		seldomMet := share*met > leastChance && share*met < oftenMet
		raised[kind] = rare[kind] || share < smallShare && seldomMet
		if !raised[kind] {
			others += share
			continue
		}
		biased[kind] = max(2*share, min(raisedShare, 1/met))
		added += biased[kind] - share
	}
	for kind := range shares {
		if !raised[kind] && added > 0 {
			biased[kind] *= 1 - added/others
		}
	}
	return g.biasedKinds(biased)
}

func (g Group) kindsPresent() (kinds float64) {
	for _, share := range g.Shares {
		if share > 0 {
			kinds++
		}
	}
	return kinds
}

// evenedKinds gives some part of the faults to all the group's kinds alike.
func (g Group) evenedKinds(part float64) kindBias {
	biased := g.Shares
	for kind, share := range biased {
		if share > 0 {
			biased[kind] = (1-part)*share + part/g.kindsPresent()
		}
	}
	return g.biasedKinds(biased)
}

// kindsWithMore returns the shares once so many faults of one kind are added for each true fault.
func (g Group) kindsWithMore(kind Kind, added float64) kindBias {
	biased := g.Shares
	biased[kind] += added
	for i := range biased {
		biased[i] /= 1 + added
	}
	return g.biasedKinds(biased)
}

// addKindWays adds a way for each kind that is in the minority of a group, which adds faults of that kind alone.
// Those may be the only ones that last, or use up spares.
func (b *Bias) addKindWays(index int, g Group, mix Mixture) {
	const majority = 0.5
	own := &b.groups[index]
	for kind, share := range g.Shares {
		met := share * own.expected * mix.Stretch
		if share > majority || met <= leastChance {
			continue
		}
		w := way{members: []member{{group: index, perFault: own.perFault}}, ofOneKind: true, kind: Kind(kind)}
		own.ways = append(own.ways, membership{way: len(b.ways)})
		first := len(b.components)
		b.addRungs(w, ladder(met, false, mix), 1)
		for k := first; k < len(b.components); k++ {
			c := &b.components[k]
			kinds := g.kindsWithMore(w.kind, c.extra[0]*own.perFault[FirstWait])
			c.kinds = &kinds
		}
	}
}

// biasedKinds returns those from which a group's fault is drawn now, or nil for the true ones.
func (w *Weigher) biasedKinds(group int, now float64) *kindBias {
	switch {
	case w.drawsMishaps && w.evensKinds(now):
		return &w.bursts.groups[group].kinds
	case w.favoured(group) == nil:
		return nil
	case w.drawn.kinds != nil:
		return w.drawn.kinds
	}
	return &w.groups[group].kinds
}

// KindEnds cut the draws of 53 bits into the kinds. Integers settle the branch that follows sooner than floats would.
type KindEnds struct{ transient, intermittent uint64 }

const kindBits = 53

// KindEndsOf takes faults without any shares, which are recorded ones, to be transient.
func KindEndsOf(transient, intermittent, permanent float64) KindEnds {
	total := transient + intermittent + permanent
	if total == 0 {
		return KindEndsOf(1, 0, 0)
	}
	end := func(share float64) uint64 { return uint64(math.Ceil(share / total * (1 << kindBits))) }
	return KindEnds{end(transient), end(transient + intermittent)}
}

// Draw returns the kind of a fault. It takes no draw where all are permanent.
func (e KindEnds) Draw(stream *sim.Stream) Kind {
	if e.intermittent == 0 {
		return Permanent
	}
	return e.kindAt(stream.Uint64())
}

func (e KindEnds) kindAt(bits uint64) Kind {
	switch drawn := bits >> (64 - kindBits); {
	case drawn < e.transient:
		return Transient
	case drawn < e.intermittent:
		return Intermittent
	}
	return Permanent
}

// DrawKind is like [KindEnds.Draw], for a fault of a group whose true kinds may be biased.
func (w *Weigher) DrawKind(group int, ends KindEnds, stream *sim.Stream) Kind {
	if ends.intermittent == 0 {
		return Permanent
	}
	if biased := w.biasedKinds(group, w.clocks.Now()); biased != nil {
		ends = biased.ends
	}
	return ends.kindAt(stream.Uint64())
}
