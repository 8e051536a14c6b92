package faults

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A weigher biases a system's draws by one component of the mixture, and keeps the likelihood of its path under each.
// That takes only the arrivals and the hazard that has built up, for each class of wait.
type weigher struct {
	*Bias
	key   sim.Key
	waits []wait // for each clock

	drawn   *component // nil for none, and once it has ended
	metRare bool
	// closed is the hazard of each group's waits that have ended. That of the open ones is added to it in hazards.
	closed, hazards [][waitClasses]float64
	progress        []progress // of each way
	// logRatios are each component's likelihood of the path over the true one. They lack the exposure until the component ends.
	logRatios []float64
	// logAimed is that ratio for where the fault in hand fell in an array.
	logAimed float64

	stream       sim.Stream // picks the component, and then its mishaps
	drawsMishaps bool
	gap          arrivalGap
	// logMishaps is what they add to the ratio of each component that has them, but for the gap in hand.
	logMishaps float64
	addedByNow []float64 // scratch space for gapRatio
}

type progress struct {
	faults  int
	atFirst float64 // the exposure up to the first of them
}

// stage returns the index of the pace that a rung has now.
func (p *progress) stage() int { return min(p.faults, 1) }

// SetBias lets [System.ResetBiased] be used. The bias must have been made for the same groups.
func (s *System) SetBias(b *Bias, key sim.Key) {
	own := *b
	own.groups = slices.Clone(b.groups)
	for i := range own.groups {
		g := &own.groups[i]
		target := &s.groups[i]
		target.source = target.unbiased
		for kind, p := range g.prolonged {
			if p.chance > 0 {
				g.prolonged[kind].law = p.tabled()
			}
		}
		if !g.scaled {
			continue
		}
		for class, by := range g.laws {
			g.laws[class] = by.tabled()
		}
		target.source = target.unbiased.biased(g)
	}
	s.weigher = &weigher{
		Bias:      &own,
		key:       key,
		waits:     sim.Unshared[wait](len(s.clocks)),
		closed:    sim.Unshared[[waitClasses]float64](len(b.groups)),
		hazards:   sim.Unshared[[waitClasses]float64](len(b.groups)),
		progress:  sim.Unshared[progress](len(b.ways)),
		logRatios: sim.Unshared[float64](len(b.components)),
	}
	if b.bursts != nil {
		s.weigher.gap.added = sim.Unshared[float64](len(b.bursts.windows))
		s.weigher.addedByNow = sim.Unshared[float64](len(b.bursts.windows))
	}
}

// ResetBiased is like Reset, for a replication that is drawn from the bias.
func (s *System) ResetBiased(replication uint64) {
	w := s.weigher
	w.stream.Open(w.key, replication)
	w.begin(w.componentAt(w.stream.Float64()), s.fixedClocks)
	s.ResetStruck(replication, noModule, 0)
}

// componentAt returns the one that a uniform draw picks, or nil for the plain share.
func (b *Bias) componentAt(u float64) *component {
	for i := range b.components {
		u -= b.components[i].share
		if u < 0 {
			return &b.components[i]
		}
	}
	return nil
}

// MetRareFault reports whether one has come since the latest reset, of either kind.
func (s *System) MetRareFault() bool { return s.weigher != nil && s.weigher.metRare }

// BiasRatio returns the likelihood under the bias of the faults since the latest reset, of either kind, over their true one.
func (s *System) BiasRatio() float64 {
	w := s.weigher
	w.sumHazards(s.Now())
	quiet, _ := w.gapRatio(s.Now(), nil)
	logMishaps := w.logMishaps + math.Log(quiet)
	ratio := plainShare
	for i := range w.ways {
		way := &w.ways[i]
		p := &w.progress[i]
		exposure := w.exposure(way)
		for k := way.first; k < way.end; k++ {
			c := &w.components[k]
			logRatio := w.logRatios[k]
			if p.faults < c.length {
				logRatio -= c.addedHazard(p, exposure)
			}
			if c.mishaps {
				logRatio += logMishaps
			}
			ratio += c.share * math.Exp(logRatio)
		}
	}
	return ratio
}

func (w *weigher) begin(drawn *component, clocks int) {
	w.waits = w.waits[:clocks]
	for i := range w.waits {
		w.waits[i].open = false
	}
	clear(w.closed)
	clear(w.progress)
	clear(w.logRatios)
	w.drawn = drawn
	w.metRare = false
	w.drawsMishaps = drawn != nil && drawn.mishaps
	w.gap = arrivalGap{added: w.gap.added}
	w.logMishaps = 0
	if drawn != nil && drawn.length == 0 {
		w.drawn = nil
	}
}

// favoured returns a group's place in the way that is being followed, or nil.
func (w *weigher) favoured(group int) *member {
	if w.drawn == nil {
		return nil
	}
	for _, in := range w.groups[group].ways {
		if in.way == w.drawn.way {
			return &w.ways[in.way].members[in.member]
		}
	}
	return nil
}

// speed returns the factor that the hazard of a class of waits has now.
func (w *weigher) speed(group, class int) float64 {
	m := w.favoured(group)
	if m == nil {
		return 1
	}
	return m.speed(class, w.drawn.extra[w.progress[w.drawn.way].stage()])
}

func (w *weigher) sumHazards(now float64) {
	copy(w.hazards, w.closed)
	for i := range w.waits {
		if one := &w.waits[i]; one.open {
			w.hazards[one.group][one.class] += one.reached(now)
		}
	}
}

// exposure returns the hazard that a way has added, for each fault that it adds to a span. The hazards must be summed.
func (w *weigher) exposure(way *way) (total float64) {
	for i := range way.members {
		m := &way.members[i]
		for class, perFault := range m.perFault {
			total += perFault * w.hazards[m.group][class]
		}
	}
	return total
}

// addedHazard returns all that a rung has added, by the time of some exposure.
func (r *rung) addedHazard(p *progress, exposure float64) float64 {
	if p.faults == 0 {
		return r.extra[0] * exposure
	}
	return r.extra[0]*p.atFirst + r.extra[1]*(exposure-p.atFirst)
}

// An arrival is what the ways need to know of one.
type arrival struct {
	scaled   bool // it ended a wait of this class
	class    int
	fault    *Fault  // nil if it was dropped
	logAimed float64 // the ratio of its place in an array
	logRatio float64 // that, and the ratio of its kind by its group's bias
	evened   bool    // a component with mishaps takes its kind from the bursts
}

// logRatioUnder returns the ratio of its place and kind.
func (a *arrival) logRatioUnder(c *component) float64 {
	switch {
	case a.evened && c.mishaps:
		return a.logAimed
	case a.fault != nil && c.kinds != nil:
		return a.logAimed + c.kinds.logRatio[a.fault.Kind]
	}
	return a.logRatio
}

// countsIn reports that it is one of the faults after which a way's rungs end.
func (a *arrival) countsIn(w *way) bool {
	switch {
	case w.kindsOnly:
		return a.logRatio > 0
	case w.ofOneKind:
		return a.fault != nil && a.fault.Kind == w.kind
	}
	return a.scaled
}

// weigh accounts for an arrival on a clock. The fault is nil if it was dropped.
func (s *System) weigh(clock int, f *Fault) {
	w := s.weigher
	group := s.clocks[clock].group.module
	g := &w.groups[group]
	one := &w.waits[clock]
	a := arrival{scaled: one.open, class: one.class, fault: f, logAimed: w.logAimed, logRatio: w.logAimed}
	w.logAimed = 0
	if w.bursts != nil {
		a.evened = w.evensKinds(s.Now())
		w.weighGap(s.Now(), group, one, f)
	}
	if one.open {
		w.closed[group][one.class] += one.end
		one.open = false
	}
	w.metRare = w.metRare || g.arrivals
	if f != nil {
		a.logRatio += g.kinds.logRatio[f.Kind]
		w.metRare = w.metRare || g.rareKinds[f.Kind]
	}
	for _, in := range g.ways {
		s.advance(in, &a)
	}
	if w.bursts != nil {
		s.beginGap(f)
	}
}

// advance accounts for an arrival in one way, and ends the components whose last fault it is.
func (s *System) advance(in membership, a *arrival) {
	w := s.weigher
	way := &w.ways[in.way]
	p := &w.progress[in.way]
	var ends bool
	for k := way.first; k < way.end; k++ {
		c := &w.components[k]
		if p.faults >= c.length {
			continue
		}
		w.logRatios[k] += a.logRatioUnder(c)
		if a.scaled {
			w.logRatios[k] += c.logSpeeds[in.member][p.stage()][a.class]
		}
		ends = ends || p.faults+1 == c.length
	}
	if !a.countsIn(way) {
		return
	}
	p.faults++
	if ends || p.faults == 1 {
		s.passRung(in.way)
	}
}

// passRung changes the pace of a way's components, or ends them, at the fault that it has just counted.
func (s *System) passRung(index int) {
	w := s.weigher
	way := &w.ways[index]
	p := &w.progress[index]
	w.sumHazards(s.Now())
	exposure := w.exposure(way)
	if p.faults == 1 {
		p.atFirst = exposure
	}
	for k := way.first; k < way.end; k++ {
		if c := &w.components[k]; c.length == p.faults {
			w.logRatios[k] -= c.addedHazard(p, exposure)
		}
	}
	if w.drawn == nil || w.drawn.way != index {
		return
	}
	if w.drawn.length == p.faults {
		w.drawn = nil
	}
	s.changeSpeeds()
}
