package bias

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A Weigher biases a system's draws by one component of the mixture, and keeps the likelihood of its path under each.
// That takes only the arrivals and the hazard that has built up, for each class of wait.
type Weigher struct {
	*Bias
	key    sim.Key
	clocks Clocks
	waits  []wait // for each clock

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

// Clocks time the arrivals that a [Weigher] biases.
type Clocks interface {
	Now() float64
	Stream(clock int) *sim.Stream
	// Move makes a clock that is pending fire after another delay.
	Move(clock int, delay float64)
}

// NewWeigher returns one for one worker's use, on so many clocks.
func NewWeigher(b *Bias, key sim.Key, clocks Clocks, count int) *Weigher {
	own := *b
	own.groups = slices.Clone(b.groups)
	for i := range own.groups {
		g := &own.groups[i]
		for kind, p := range g.prolonged {
			if p.chance > 0 {
				g.prolonged[kind].Law = p.tabled()
			}
		}
		if !g.scaled {
			continue
		}
		for class, by := range g.laws {
			g.laws[class] = by.tabled()
		}
	}
	w := &Weigher{
		clocks:    clocks,
		Bias:      &own,
		key:       key,
		waits:     sim.Unshared[wait](count),
		closed:    sim.Unshared[[waitClasses]float64](len(b.groups)),
		hazards:   sim.Unshared[[waitClasses]float64](len(b.groups)),
		progress:  sim.Unshared[progress](len(b.ways)),
		logRatios: sim.Unshared[float64](len(b.components)),
	}
	if b.bursts != nil {
		w.gap.added = sim.Unshared[float64](len(b.bursts.windows))
		w.addedByNow = sim.Unshared[float64](len(b.bursts.windows))
	}
	return w
}

// Scales reports whether a group's waits must be drawn by [Weigher.Wait].
func (w *Weigher) Scales(group int) bool { return w.groups[group].scaled }

// Law returns that of a class of waits, in a group that is scaled.
func (w *Weigher) Law(group, class int) *Law { return &w.groups[group].laws[class] }

// AimedShare returns the share of an array's faults that are aimed while its group is favoured.
func (w *Weigher) AimedShare(group int) float64 { return w.groups[group].aimed }

// Favours reports whether the way that is being followed includes a group.
func (w *Weigher) Favours(group int) bool { return w.favoured(group) != nil }

// WeighAim accounts for where the arrival in hand fell in an array, by its likelihood over the true one.
func (w *Weigher) WeighAim(ratio float64) { w.logAimed = math.Log(ratio) }

// AddClock adds one for the rest of the replication.
func (w *Weigher) AddClock() { w.waits = append(w.waits, wait{}) }

// Begin starts a plain replication on so many clocks.
func (w *Weigher) Begin(clocks int) { w.begin(nil, clocks) }

// BeginBiased starts a replication that is drawn from the bias.
func (w *Weigher) BeginBiased(replication uint64, clocks int) {
	w.stream.Open(w.key, replication)
	w.begin(w.componentAt(w.stream.Float64()), clocks)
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

// MetRareFault reports whether one has come since the replication began.
func (w *Weigher) MetRareFault() bool { return w.metRare }

// Ratio returns the likelihood under the bias of the faults since the replication began, over their true one.
func (w *Weigher) Ratio() float64 {
	w.sumHazards(w.clocks.Now())
	quiet, _ := w.gapRatio(w.clocks.Now(), nil)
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

func (w *Weigher) begin(drawn *component, clocks int) {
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
func (w *Weigher) favoured(group int) *member {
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
func (w *Weigher) speed(group, class int) float64 {
	m := w.favoured(group)
	if m == nil {
		return 1
	}
	return m.speed(class, w.drawn.extra[w.progress[w.drawn.way].stage()])
}

func (w *Weigher) sumHazards(now float64) {
	copy(w.hazards, w.closed)
	for i := range w.waits {
		if one := &w.waits[i]; one.open {
			w.hazards[one.group][one.class] += one.reached(now)
		}
	}
}

// exposure returns the hazard that a way has added, for each fault that it adds to a span. The hazards must be summed.
func (w *Weigher) exposure(way *way) (total float64) {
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

// Weigh accounts for an arrival on a clock. The fault is nil if it was dropped.
func (w *Weigher) Weigh(clock, group int, f *Fault) {
	g := &w.groups[group]
	one := &w.waits[clock]
	a := arrival{scaled: one.open, class: one.class, fault: f, logAimed: w.logAimed, logRatio: w.logAimed}
	w.logAimed = 0
	if w.bursts != nil {
		a.evened = w.evensKinds(w.clocks.Now())
		w.weighGap(w.clocks.Now(), group, one, f)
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
		w.advance(in, &a)
	}
	if w.bursts != nil {
		w.beginGap(f)
	}
}

// advance accounts for an arrival in one way, and ends the components whose last fault it is.
func (w *Weigher) advance(in membership, a *arrival) {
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
		w.passRung(in.way)
	}
}

// passRung changes the pace of a way's components, or ends them, at the fault that it has just counted.
func (w *Weigher) passRung(index int) {
	way := &w.ways[index]
	p := &w.progress[index]
	w.sumHazards(w.clocks.Now())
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
	w.changeSpeeds()
}
