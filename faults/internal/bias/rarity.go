package bias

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

// RarityOf returns that of some groups.
func RarityOf(groups []Group) Rarity {
	rarity, _ := classify(groups)
	return rarity
}

func classify(groups []Group) (all Rarity, each []groupRarity) {
	each = make([]groupRarity, len(groups))
	var total float64
	for i, g := range groups {
		each[i].expected = g.Expected
		total += each[i].expected
	}
	all.Alone = total < fewFaults
	for i, g := range groups {
		r := &each[i]
		r.scalable = g.Clocks > 0 && r.expected > leastChance
		r.arrivals = r.scalable && (all.Alone || r.expected < fewAmongOthers)
		if r.arrivals {
			all.Chance += r.expected
		}
		for kind, share := range g.Shares {
			ofKind := share * r.expected
			r.rareKinds[kind] = !r.arrivals && share < smallShare && ofKind > leastChance && ofKind < fewAmongOthers
			if r.rareKinds[kind] {
				all.Chance += ofKind
			}
		}
	}
	return all, each
}
