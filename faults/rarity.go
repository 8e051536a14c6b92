package faults

import "github.com/faultsim/faultsim/faults/memory"

const (
	// If a replication meets fewer faults than this, all are rare.
	fewFaults = 0.01
	// Among more, those of a module or a kind are rare if it meets fewer than this.
	fewAmongOthers = 1e-4
	// A kind with less than smallShare of its module's faults can be rare by itself.
	smallShare = 0.01
	// leastChance keeps the cube of a weight within a float. Below it, faults are left as they are.
	leastChance = 1e-30
)

// A Rarity tells of the faults that plain replications meet too seldom to show what they cost.
type Rarity struct {
	// Chance is about that of any rare fault in a replication. It is 0 if none is rare.
	Chance float64
	// Alone says that there are no others.
	Alone bool
}

// groupRarity is which of one group's faults are rare.
type groupRarity struct {
	expected  float64 // arrivals in a replication
	scalable  bool    // they have a hazard to scale
	arrivals  bool
	rareKinds [Permanent + 1]bool
}

// RarityOf returns that of some groups, in replications of the given length.
func RarityOf(groups []Group, span float64) Rarity {
	rarity, _ := classify(groups, span)
	return rarity
}

func classify(groups []Group, span float64) (all Rarity, each []groupRarity) {
	each = make([]groupRarity, len(groups))
	var total float64
	for i, g := range groups {
		each[i].expected = g.expectedFaults(span)
		total += each[i].expected
	}
	all.Alone = total < fewFaults
	for i, g := range groups {
		r := &each[i]
		_, _, clocks := g.laws()
		r.scalable = clocks > 0 && r.expected > leastChance
		r.arrivals = r.scalable && (all.Alone || r.expected < fewAmongOthers)
		if r.arrivals {
			all.Chance += r.expected
		}
		for kind, share := range g.kindShares() {
			ofKind := share * r.expected
			r.rareKinds[kind] = !r.arrivals && share < smallShare && ofKind > leastChance && ofKind < fewAmongOthers
			if r.rareKinds[kind] {
				all.Chance += ofKind
			}
		}
	}
	return all, each
}

func (g Group) kindShares() [Permanent + 1]float64 {
	return [...]float64{g.TransientShare, g.IntermittentShare, g.PermanentShare}
}

// expectedFaults returns about how many arrive in a time. For arrays, those are the faults of their chips.
func (g Group) expectedFaults(span float64) float64 {
	first, _, clocks := g.laws()
	switch {
	case g.Never():
		return 0
	case clocks > 0:
		return float64(clocks) * g.arrivalsOnClock(first, span)
	case g.Log != nil:
		return span * float64(len(g.Log.Faults)) / g.Log.Until * float64(g.Count) / float64(g.Log.Modules)
	}
	return float64(g.Count) * span / g.Arrival.Mean()
}

// arrivalsOnClock returns about how many follow from one wait. Once that has surely ended, its hazard no longer tells.
func (g Group) arrivalsOnClock(wait law, span float64) float64 {
	hazard := wait.hazard(span)
	if hazard <= 1 || wait.one.Rate() > 0 {
		return hazard
	}
	return max(1, span/g.Arrival.Mean())
}

// chipFaultRate returns that of all faults in one of a group's arrays.
func (g Group) chipFaultRate() float64 { return memory.NewFleet(*g.Array, 1).FaultRate() }
