package faults

import "math"

// mostEvened is how far the shares of a group's kinds are moved towards equal ones, at most.
const mostEvened = 0.5

// A kindBias is the kinds' shares under a bias, and the logarithms of those over the true ones.
type kindBias struct {
	ends     kindEnds
	logRatio [Permanent + 1]float64
}

func (g Group) biasedKinds(biased [Permanent + 1]float64) kindBias {
	b := kindBias{ends: kindEndsOf(biased[Transient], biased[Intermittent], biased[Permanent])}
	for kind, share := range g.kindShares() {
		if share > 0 {
			b.logRatio[kind] = math.Log(biased[kind] / share)
		}
	}
	return b
}

// raisedKinds raises the small kinds of a group of which a replication meets so many faults.
func (g Group) raisedKinds(rare [Permanent + 1]bool, met float64) kindBias {
	shares := g.kindShares()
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
	for _, share := range g.kindShares() {
		if share > 0 {
			kinds++
		}
	}
	return kinds
}

// evenedKinds gives some part of the faults to all the group's kinds alike.
func (g Group) evenedKinds(part float64) kindBias {
	biased := g.kindShares()
	for kind, share := range biased {
		if share > 0 {
			biased[kind] = (1-part)*share + part/g.kindsPresent()
		}
	}
	return g.biasedKinds(biased)
}

// kindsWithMore returns the shares once so many faults of one kind are added for each true fault.
func (g Group) kindsWithMore(kind Kind, added float64) kindBias {
	biased := g.kindShares()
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
	for kind, share := range g.kindShares() {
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
			kinds := g.kindsWithMore(w.kind, c.extra[0]*own.perFault[firstWait])
			c.kinds = &kinds
		}
	}
}

// biasedKinds returns those from which a group's fault is drawn now, or nil for the true ones.
func (w *weigher) biasedKinds(group int, now float64) *kindBias {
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
