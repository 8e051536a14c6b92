package faults

import "math"

const (
	// If a replication meets fewer faults than this, all are rare.
	fewFaults = 0.01
	// Among more, those of a module or a kind are rare if it meets fewer than this.
	fewAmongOthers = 1e-4
	// biasedFaults is about how many rare faults a biased replication meets.
	biasedFaults = 1.5
	// A kind with less than smallShare of its module's faults is raised to at most raisedShare.
	smallShare, raisedShare = 0.01, 0.1
	// leastSpeed is above 1, which is what marks a group as rare.
	leastSpeed = 1.01
	// leastChance keeps the cube of a weight within a float. Below it, faults are left as they are.
	leastChance = 1e-30
)

// A Bias makes the rare faults of some groups common, for importance sampling. It scales the
// cumulative hazard of rare arrivals, and raises the shares of rare kinds.
type Bias struct {
	groups []groupBias
	// Chance is about that of any rare fault in a replication, and Alone says that there are no others.
	Chance float64
	Alone  bool
}

type groupBias struct {
	first, later law
	speed        float64 // the factor on its hazard; 1 if it is not rare
	// The shares of the kinds under the bias, and the logarithms of those over the true ones.
	shares, logRatio [Permanent + 1]float64
}

// expectedFaults returns about how many arrive in a time.
func (g Group) expectedFaults(span float64) float64 {
	if first, _, clocks := g.laws(); clocks > 0 {
		return float64(clocks) * first.hazard(span)
	}
	switch {
	case g.Never():
		return 0
	case g.Log != nil:
		return span * float64(len(g.Log.Faults)) / g.Log.Until * float64(g.Count) / float64(g.Log.Modules)
	case g.Array != nil:
		return math.Inf(1) // unknown, and so not taken to be few
	}
	return float64(g.Count) * span / g.Arrival.Mean()
}

// NewBias returns nil unless some faults are rare in replications of the given length. Where those
// last so many times longer on average because of the other faults, the bias is spread more thinly.
func NewBias(groups []Group, span, stretch float64) *Bias {
	b := &Bias{groups: make([]groupBias, len(groups))}
	expected := make([]float64, len(groups))
	var total float64
	for i, g := range groups {
		expected[i] = g.expectedFaults(span)
		total += expected[i]
	}
	b.Alone = total < fewFaults
	var rare []int
	var rareFaults float64
	for i, g := range groups {
		first, later, clocks := g.laws()
		b.groups[i] = groupBias{first: first, later: later, speed: 1}
		if clocks > 0 && !g.Never() && expected[i] > leastChance && (b.Alone || expected[i] < fewAmongOthers) {
			rare = append(rare, i)
			rareFaults += expected[i]
		}
	}
	for _, i := range rare {
		// Half goes by the rates, and half to each alike, as the rarest may be the costliest.
		share := (expected[i]/rareFaults + 1/float64(len(rare))) / 2
		b.groups[i].speed = max(leastSpeed, biasedFaults*share/(expected[i]*stretch))
	}
	b.Chance = rareFaults
	for i, g := range groups {
		b.Chance += b.groups[i].raiseKinds(g, expected[i], stretch)
	}
	if b.Chance == 0 {
		return nil
	}
	return b
}

// raiseKinds sets the shares under the bias. It returns the faults of rare kinds that are not rare by their arrival already.
func (b *groupBias) raiseKinds(g Group, expected, stretch float64) (rareFaults float64) {
	shares := [...]float64{g.TransientShare, g.IntermittentShare, g.PermanentShare}
	b.shares = shares
	var raised [len(shares)]bool
	var added, others float64
	for kind, share := range shares {
		raised[kind] = share*expected > leastChance && share < smallShare && (b.speed > 1 || share*expected < fewAmongOthers)
		if !raised[kind] {
			others += share
			continue
		}
		b.shares[kind] = max(2*share, min(raisedShare, 1/(expected*stretch)))
		added += b.shares[kind] - share
		if b.speed == 1 {
			rareFaults += share * expected
		}
	}
	for kind, share := range shares {
		if !raised[kind] && added > 0 {
			b.shares[kind] *= 1 - added/others
		}
		if share > 0 {
			b.logRatio[kind] = math.Log(b.shares[kind] / share)
		}
	}
	return rareFaults
}
