package bias

import (
	"math"
	"slices"
)

const (
	// plainShare of the biased replications have no bias, which bounds every weight.
	plainShare = 0.04
	// A small kind is raised to at most raisedShare of its module's faults, unless a replication meets oftenMet of it anyway.
	raisedShare, oftenMet = 0.1, 0.5
	// aimedFaults is about the most faults of an array that are aimed in one replication.
	// Among more than tooManyToAim, none is: each would take a look at all the arrays that have been struck.
	aimedFaults, tooManyToAim = 3, 300
	// leastAimedRatio bounds the likelihood of an aimed fault over that of a plain one.
	leastAimedRatio = 1.0 / 3
	// Beyond mostApart groups, several share a way, so that a weight stays cheap.
	mostApart = 8
)

// A Mixture says what a [Bias] is to serve.
type Mixture struct {
	// Stretch is how many times longer than its span a replication runs, because of the usual faults.
	Stretch float64
	// Reach is how far the count of faults is pushed, in standard deviations. It is at least [LeastReach].
	Reach float64
	// Pieces is the number of parts of the span, such as tasks or votes, in one of which faults may have to meet.
	Pieces float64
	// Every gives a share to every source of faults, and not only to the rare ones.
	Every bool
	// Focused gives most replications a single rare fault, and evens its kinds. Every rung keeps a share.
	Focused bool
	// Windows are for a mission, which is far longer than the times in which its faults must meet. They are those times.
	// Any fault may then begin a burst, which lapses after one of them.
	Windows []float64
}

func (m Mixture) forMission() bool { return len(m.Windows) > 0 }

// A Bias makes failures common, for importance sampling. It is a mixture: each replication draws one way to fail, which
// favours some sources of faults, and one of that way's components. The weight is that of the whole mixture.
type Bias struct {
	groups     []groupBias
	ways       []way
	components []component
	bursts     *burstBias // nil for none
}

// A group's waits are of two classes, as a new copy's hazard can be far from that of one in service.
const (
	FirstWait = iota
	LaterWait
	waitClasses
)

type groupBias struct {
	groupRarity
	laws [waitClasses]Law
	// perFault is what must be added to the speed of each class for one more fault in a replication.
	perFault     [waitClasses]float64
	kinds        kindBias
	prolonged    [Permanent]prolonging
	mishapChance float64 // to which a smaller one is raised
	aimed        float64 // the share of an array's faults
	ways         []membership
	scaled       bool // some way scales its hazard
}

// A membership is a group's place in a way.
type membership struct{ way, member int }

// A way favours some groups. It counts their arrivals or, if it leaves those as they are, their faults of raised kinds.
type way struct {
	members    []member
	kindsOnly  bool
	ofOneKind  bool // it adds and counts only faults of this kind
	kind       Kind
	first, end int // its components
}

type member struct {
	group    int
	perFault [waitClasses]float64 // as in groupBias, for its share of the way's faults
}

// speed returns the factor on the hazard of a class that adds so many faults to a way.
func (m *member) speed(class int, extra float64) float64 { return 1 + extra*m.perFault[class] }

// A component is one rung of a way's ladder.
type component struct {
	rung
	way int
	// logSpeeds are those of each member, up to the way's first fault and after it.
	logSpeeds [][2][waitClasses]float64
	kinds     *kindBias // nil for those of each member
}

// New returns one for replications that take a span without faults, or nil if it would favour nothing.
func New(groups []Group, span float64, mix Mixture) *Bias {
	_, rarities := classify(groups)
	b := &Bias{groups: make([]groupBias, len(groups))}
	var scaled, rare, raised []int
	for i, g := range groups {
		own := &b.groups[i]
		*own = newGroupBias(g, rarities[i], mix)
		if own.scaled {
			scaled = append(scaled, i)
		}
		if own.arrivals {
			rare = append(rare, i)
		}
		raises := mix.Every && slices.Max(own.kinds.logRatio[:]) > 0 || slices.Contains(own.rareKinds[:], true)
		hasKindWays := mix.forMission() && own.scaled
		if raises && !own.arrivals && !hasKindWays {
			raised = append(raised, i)
		}
	}
	b.addWays(scaled, false, mix)
	b.addWays(raised, true, mix)
	if len(rare) > 1 && len(rare) < len(scaled) {
		b.addWay(rare, false, 2, mix)
	}
	if b.ways == nil {
		return nil
	}
	if mix.forMission() {
		for _, i := range scaled {
			b.addKindWays(i, groups[i], mix)
		}
		b.bursts = b.newBurstBias(groups, span, mix.Windows)
	}
	var total float64
	for _, c := range b.components {
		total += c.share
	}
	for i := range b.components {
		b.components[i].share *= (1 - plainShare) / total
	}
	return b
}

func newGroupBias(g Group, rarity groupRarity, mix Mixture) groupBias {
	b := groupBias{groupRarity: rarity, scaled: rarity.arrivals || mix.Every && rarity.scalable}
	met := rarity.expected * mix.Stretch
	b.kinds = g.raisedKinds(b.rareKinds, met)
	if mix.Focused && rarity.arrivals {
		b.kinds = g.evenedKinds(mostEvened)
	}
	if mix.forMission() {
		b.kinds = g.evenedKinds(min(mostEvened, 1/met))
		b.prolonged = g.prolongings(met)
		b.mishapChance = mishapChance(met)
	}
	if !b.scaled {
		return b
	}
	b.laws = g.Laws
	b.perFault[FirstWait] = 1 / met
	// One renewed copy may take the pace of the first waits, if that gives no more than their faults. All together always may give those.
	if ofOne := g.ExpectedLater * mix.Stretch; ofOne > leastChance {
		b.perFault[LaterWait] = max(min(1/met, 1/ofOne), 1/(float64(g.Clocks)*ofOne))
	}
	if g.Arrays && met < tooManyToAim {
		b.aimed = min(1, aimedFaults/met)
	}
	return b
}

// addWays adds one for each of some groups, and one for them all.
func (b *Bias) addWays(groups []int, kindsOnly bool, mix Mixture) {
	if len(groups) == 0 {
		return
	}
	together := (len(groups) + mostApart - 1) / mostApart
	ways := slices.Collect(slices.Chunk(groups, together))
	apart := float64(len(ways))
	for _, some := range ways {
		// Half goes to each alike, and half by the rates, as the commonest source is the likeliest to fail several times.
		b.addWay(some, kindsOnly, 1+apart*b.expectedOf(some)/b.expectedOf(groups), mix)
	}
	if apart > 1 {
		b.addWay(groups, kindsOnly, apart/2, mix)
	}
}

func (b *Bias) expectedOf(groups []int) (faults float64) {
	for _, i := range groups {
		faults += b.groups[i].expected
	}
	return faults
}

func (b *Bias) addWay(groups []int, kindsOnly bool, share float64, mix Mixture) {
	w := way{kindsOnly: kindsOnly}
	// The added faults go by how much each group's count varies. So the rare ones all get alike, as the rarest may be the costliest.
	spread := func(group int) float64 { return math.Sqrt(b.groups[group].expected*mix.Stretch) + 0.5 }
	var spreads, met float64
	for _, i := range groups {
		spreads += spread(i)
	}
	for place, i := range groups {
		g := &b.groups[i]
		m := member{group: i}
		if !kindsOnly {
			met += g.expected * mix.Stretch
			for class, perFault := range g.perFault {
				m.perFault[class] = perFault * spread(i) / spreads
			}
		}
		w.members = append(w.members, m)
		g.ways = append(g.ways, membership{len(b.ways), place})
	}
	b.addRungs(w, ladder(met, kindsOnly, mix), share)
}

// addRungs adds a way, with a component for each.
func (b *Bias) addRungs(w way, rungs []rung, share float64) {
	w.first = len(b.components)
	for _, r := range rungs {
		r.share *= share
		b.components = append(b.components, newComponent(r, len(b.ways), w.members))
	}
	w.end = len(b.components)
	b.ways = append(b.ways, w)
}

func newComponent(r rung, way int, members []member) component {
	c := component{rung: r, way: way, logSpeeds: make([][2][waitClasses]float64, len(members))}
	for i := range members {
		for stage, extra := range r.extra {
			for class := range waitClasses {
				c.logSpeeds[i][stage][class] = math.Log(members[i].speed(class, extra))
			}
		}
	}
	return c
}

// HeaviestWeight bounds that of a replication in which any fault comes within the span. It is at most 1.
// It does not hold for a mission's bias.
func (b *Bias) HeaviestWeight() float64 {
	var heaviest float64
	for i := range b.groups {
		g := &b.groups[i]
		if g.expected == 0 {
			continue
		}
		if !g.arrivals {
			return 1
		}
		// Each way's first component ends with the first fault, whatever follows.
		var ratio float64
		for _, in := range g.ways {
			w := &b.ways[in.way]
			c := &b.components[w.first]
			ratio += c.share * w.members[in.member].speed(FirstWait, c.extra[0]) * math.Exp(-c.extra[0])
		}
		ratio *= math.Exp(slices.Min(g.kinds.logRatio[:]))
		ratio *= 1 - g.aimed + g.aimed*leastAimedRatio
		heaviest = max(heaviest, 1/ratio)
	}
	return min(1, heaviest)
}
