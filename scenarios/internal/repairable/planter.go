package repairable

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A Quantity is something that a redundancy shows at a moment.
type Quantity string

// The quantities.
const (
	FirstFailures Quantity = "first failures" // the rate at which it fails for the first time
	Outages       Quantity = "outages"        // the rate at which it goes down, when it runs on through failures
	Downtime      Quantity = "downtime"       // the chance that it is down, likewise
)

// A Target is the mean of a quantity over a stretch of time. Where there are inspections, that begins at one.
type Target struct {
	Quantity  Quantity `json:"quantity"`
	From      float64  `json:"from"`
	To        float64  `json:"to"`
	InService bool     `json:"in_service"`
}

// A Planter samples a target by importance, however rare it is. It draws a moment, and plants the failures
// that would bring the system to the brink just then, beside those that come by themselves. The last failure
// is not drawn at all: the sample is its rate.
//
// Each [way] plants other failures. A sample is weighted by the mixture of all ways, whichever was drawn, and
// one of them plants nothing. So the weights are bounded, and a poor mixture costs variance but cannot move
// the mean. No solver is asked. A Planter is not safe for concurrent use.
type Planter struct {
	_ sim.Pad
	*layout
	mixture   Mixture
	simulator *Simulator
	sources   []*source
	repairs   *repairs // nil for no repair

	// The sample in hand.
	stream    *sim.Stream
	moment    float64
	drawn     struct{ way, period, phase int }
	stretches []stretch
	seeds     []seed
	planting  *seed // nil unless the failure being noted is one
	work      int64
	budget    int64
	scratch
	_ sim.Pad
}

// A seed is a failure that is to be planted.
type seed struct {
	time    float64
	source  *source
	hidden  bool
	outlast float64 // the chance that each of its repairs is made to outlast the moment
}

// Plantable reports that failures have a rate to plant them by, and that repairs are not lost in the rounding of a time.
func (r Redundancy) Plantable(until float64) bool {
	const resolution = 1e-10
	hasRate := func(d dist.Dist, recurs bool) bool {
		_, hasDensity := d.(dist.Continuous)
		return hasDensity || r.InService && !recurs
	}
	if r.Common != nil && !hasRate(r.Common, true) {
		return false
	}
	resolved := !r.repairs() || r.Repair.Mean() == 0 || r.Repair.Mean() > resolution*until
	return hasRate(r.Failure, r.repairs()) && resolved && until > 0 && !math.IsInf(until, 1)
}

// NewPlanter returns one for a system that is Plantable. A mixture that is not for this system and target is replaced by an even one.
func NewPlanter(system Redundancy, target Target, mixture Mixture) *Planter {
	p := &Planter{layout: newLayout(system, target), simulator: NewSimulator(system)}
	p.simulator.planter = p
	p.mixture = mixture
	if !p.fits(mixture) {
		p.mixture = p.evenMixture()
	}
	if system.repairs() {
		p.repairs = newRepairs(system.Repair, len(p.ageEdges)-1)
	}
	p.sources = []*source{newSource(&p.simulator.units, system.Failure, target, system.repairs())}
	if system.Common != nil {
		p.sources = append(p.sources, newSource(&p.simulator.domains, system.Common, target, true))
	}
	return p
}

// Sample returns an unbiased sample of the target and its cost in events, which is above the budget if that ended it.
func (p *Planter) Sample(stream *sim.Stream, budget int64) (value float64, events int64) {
	p.stream, p.budget = stream, budget
	p.work = 0
	weight := p.drawMoment()
	if p.moment > p.target.To {
		return 0, 1
	}
	p.cutStretches()
	p.drawn.way = pick(stream, p.mixture.Ways)
	p.drawSeeds(p.ways[p.drawn.way])
	if !p.follow() {
		return 0, p.work
	}
	value = p.quantity()
	if value == 0 {
		return 0, p.work
	}
	value *= weight / p.likelihoodRatio()
	return value, p.work
}

// drawMoment returns the weight of the moment: its density if all were alike, over that with which it was drawn.
func (p *Planter) drawMoment() (weight float64) {
	var period, phase, periodDensity, phaseDensity float64
	period, periodDensity, p.drawn.period = drawFrom(p.stream, p.periodEdges, p.mixture.Periods)
	phase, phaseDensity, p.drawn.phase = drawFrom(p.stream, p.phaseEdges, p.mixture.Phases)
	p.moment = p.target.From + (math.Floor(period)+phase)*p.period
	return p.period / (p.target.To - p.target.From) / (periodDensity * phaseDensity)
}

func (p *Planter) drawSeeds(w way) {
	p.seeds = p.seeds[:0]
	plan := p.patterns[w.pattern]
	for i, from := range p.sources {
		cover := p.shapes[plan.shape]
		total := from.total(p.stretches, cover)
		earlier := plan.earlierShare(w, i)
		for range from.seedsFor(w.wanted[i], total) {
			one := seed{source: from, outlast: plan.outlast}
			var in int
			if earlier > 0 && p.stream.Float64() < earlier {
				in = from.pickAnywhere(p.stream)
				one.outlast = 0
			} else {
				in = from.pickStretch(p.stream.Float64()*total, p.stretches, cover)
			}
			one.time = from.drawTime(p.stream, p.stretches[in])
			one.hidden = p.stretches[in].hidden
			p.seeds = append(p.seeds, one)
		}
	}
	slices.SortFunc(p.seeds, func(a, b seed) int { return cmp.Compare(a.time, b.time) })
}

// follow takes the system to the moment, and reports false if the sample is 0 already.
func (p *Planter) follow() bool {
	for _, from := range p.sources {
		from.failures = from.failures[:0]
	}
	if p.repairs != nil {
		p.repairs.reset()
	}
	p.work += p.simulator.begin(p.stream, p.target.InService)
	for i := range p.seeds {
		if !p.runUntil(p.seeds[i].time) || !p.plant(&p.seeds[i]) {
			return false
		}
	}
	return p.runUntil(p.moment)
}

func (p *Planter) runUntil(time float64) (goesOn bool) {
	for changed := true; changed; p.work++ {
		if p.work > p.budget || p.hasFailed() {
			return false
		}
		_, changed = p.simulator.step(time)
	}
	return true
}

func (p *Planter) hasFailed() bool { return p.target.Quantity == FirstFailures && p.simulator.isDown() }

// plant makes a member of the seed's source fail, and reports false if none can.
func (p *Planter) plant(one *seed) bool {
	member, found := p.pickMember(one.source)
	if !found {
		return false
	}
	p.planting = one
	p.simulator.strike(one.source.population, member, one.hidden)
	p.planting = nil
	return true
}

// quantity returns the target's at the moment.
func (p *Planter) quantity() float64 {
	s := p.simulator
	switch {
	case p.target.Quantity == Downtime && s.isDown():
		return 1
	case p.target.Quantity == Downtime || s.isDown():
		return 0
	}
	spares := s.system.spares() - s.down
	fatalShare := 1.0
	if spares > 0 {
		fatalShare = 1 - s.system.CoverageAt(s.down+1)
	}
	var rate float64
	if fatalShare > 0 {
		_, unitRate := p.sampleRate(p.sources[ofUnits])
		rate = fatalShare * unitRate
	}
	if s.system.Common != nil && s.system.CommonSize > spares {
		domain, domainRate := p.sampleRate(p.sources[ofDomains])
		if domainRate > 0 && s.workingIn(domain) > spares {
			rate += domainRate
		}
	}
	return rate
}

// sampleRate picks a member, and returns an unbiased sample of the rate at which all of them fail.
func (p *Planter) sampleRate(from *source) (member int32, rate float64) {
	member, found := p.pickMember(from)
	if !found {
		return 0, 0
	}
	return member, from.rateSeenFrom(member, p.simulator.queue.Now())
}

func (p *Planter) pickMember(from *source) (member int32, found bool) {
	p.addUpRates(from)
	return from.pickMember(p.stream, p.simulator.queue.Now())
}

func (p *Planter) addUpRates(from *source) {
	const membersToAnEvent = 16
	from.addUpRates(p.simulator.queue.Now())
	p.work += int64(len(from.touched) / membersToAnEvent)
}

// noteFailure is told of each failure before it takes effect, planted or not. It returns nil if no way plants such a one.
func (p *Planter) noteFailure(of *population, member int32, hidden bool) *failure {
	from := p.sources[ofUnits]
	if of != from.population {
		from = p.sources[ofDomains]
	}
	now := p.simulator.queue.Now()
	in, found := stretchAt(p.stretches, now, hidden)
	if !found {
		return nil
	}
	noted := from.newFailure()
	*noted = failure{stretch: in, byAll: 1, byHalf: 1}
	if p.planting != nil {
		noted.outlast = p.planting.outlast
	} else {
		p.addUpRates(from)
	}
	noted.rarity = from.guess.slope(now) / from.rateSeenFrom(member, now)
	return noted
}
