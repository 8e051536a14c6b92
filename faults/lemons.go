package faults

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

func (p Process) validateLemons() error {
	l := p.Lemons
	_, exponential := dist.Rate(p.Arrival)
	switch {
	case !exponential || p.Log != nil || p.Array != nil:
		return errors.New("lemons need an exponential arrival, and no replayed log or array")
	case !(l.Share >= 0 && l.Share <= 1 && l.Cure >= 0 && l.Cure <= 1):
		return errors.New("the share and the cure of lemons must lie between 0 and 1")
	case !(l.Factor >= 1 && l.Factor <= math.MaxFloat64):
		return errors.New("the factor of lemons must be finite, and at least 1")
	}
	return nil
}

// excessRate returns by how much a lemon's rate exceeds a sound copy's. It is 0 if there are no lemons.
func (p Process) excessRate() float64 {
	if p.Lemons == nil || p.Lemons.Share == 0 {
		return 0
	}
	rate, _ := p.Rate()
	return rate * (p.Lemons.Factor - 1)
}

// A lemonFleet is the source for copies of which some are lemons. All meet the arrivals of a pool at the sound rate, whatever
// the policy, and lemons meet an excess besides.
//
// A first copy's nature stays hidden until a fault or the caller touches it, so idle copies cost nothing. Nor is the number of
// lemons drawn beforehand: a bias that scales the arrivals then also finds lemons that are themselves rare.
type lemonFleet struct {
	_ sim.Pad
	pool
	group               *group
	share               float64
	soundLaw, excessLaw *hazard.Law // of one copy
	hiddenClock         int         // for the first excess arrival of each hidden copy
	lemonClock          int         // for the excess of the known lemons
	key                 sim.Key

	stream  sim.Stream // of the natures that no arrival settles
	natures []nature
	known   []int32 // the copies that are not hidden
	lemons  []int32
	// bound is hiddenChance as it was when the hidden clock was scheduled. That only falls, so the arrivals can be thinned.
	bound float64
	_     sim.Pad
}

// A nature is hidden, sound, or a lemon's position among the lemons, from 1.
type nature int32

const (
	hidden nature = 0
	sound  nature = -1
)

func (s *System) newLemonFleet(g *group, spec Group, key sim.Key) *lemonFleet {
	const forHidden, forLemons, forNatures = 1, 2, 3
	g.ages = true
	rate, _ := spec.Rate()
	return &lemonFleet{
		pool:        *s.newPool(g, Sampler{mean: 1 / (rate * float64(spec.Count))}, key),
		group:       g,
		share:       spec.Lemons.Share,
		soundLaw:    exponentialLaw(rate),
		excessLaw:   exponentialLaw(spec.excessRate()),
		hiddenClock: s.addSharedClock(g, key.Child(forHidden)),
		lemonClock:  s.addSharedClock(g, key.Child(forLemons)),
		key:         key.Child(forNatures),
		natures:     sim.Unshared[nature](spec.Count),
		known:       sim.Unshared[int32](0),
		lemons:      sim.Unshared[int32](0),
	}
}

func (l *lemonFleet) reset(_ *System, replication uint64) {
	for _, copyIndex := range l.known {
		l.natures[copyIndex] = hidden
	}
	l.known = l.known[:0]
	l.lemons = l.lemons[:0]
	l.stream.Open(l.key, replication)
}

// hiddenChance returns that of a first copy being a lemon, given that it has met no excess arrival by now.
func (l *lemonFleet) hiddenChance(now float64) float64 {
	logOddsAgainst := math.Log((1-l.share)/l.share) + l.excessLaw.Rate()*now
	return 1 / (1 + math.Exp(logOddsAgainst))
}

// beginWait returns the law of the wait that begins now on a clock.
func (l *lemonFleet) beginWait(clock int, now float64) bias.Law {
	switch {
	case clock == l.clock:
		return bias.LawOf(l.soundLaw, l.copies)
	case clock == l.lemonClock:
		return bias.LawOf(l.excessLaw, len(l.lemons))
	case len(l.known) == l.copies:
		return bias.LawOf(l.excessLaw, 0)
	}
	l.bound = l.hiddenChance(now)
	return bias.LawOf(l.excessLaw, l.copies).Thinned(l.bound)
}

func (l *lemonFleet) start(s *System, clock int) { l.schedule(s, clock) }

func (l *lemonFleet) schedule(s *System, clock int) {
	wait := l.beginWait(clock, s.Now())
	s.setClock(clock, wait.Time(s.clocks[clock].stream.Exp()))
}

// fire takes as many draws whatever comes of the arrival, which keeps the policies in step.
func (l *lemonFleet) fire(s *System, clock int) *Fault {
	stream := &s.clocks[clock].stream
	if clock == l.lemonClock {
		return l.strikeIfRoom(s, clock, int(l.lemons[stream.IntN(len(l.lemons))]))
	}
	copyIndex := l.drawCopy(stream)
	u := stream.Float64()
	isHidden := l.natures[copyIndex] == hidden
	switch {
	case clock == l.clock && isHidden:
		l.set(s, copyIndex, u < l.hiddenChance(s.Now()))
	case clock == l.clock:
	case isHidden && u*l.bound < l.hiddenChance(s.Now()):
		l.set(s, copyIndex, true)
	default:
		stream.Uint64()
		return nil
	}
	return l.strikeIfRoom(s, clock, copyIndex)
}

func (l *lemonFleet) strikeIfRoom(s *System, clock, copyIndex int) *Fault {
	if l.group.isFull(copyIndex) {
		s.clocks[clock].stream.Uint64()
		return nil
	}
	return s.strike(clock, copyIndex, 0)
}

func (l *lemonFleet) renew(s *System, copyIndex int) {
	l.set(s, copyIndex, l.stream.Float64() < l.share)
}

// set settles the nature of a copy. An empty place is never a lemon, whose excess would only be dropped.
func (l *lemonFleet) set(s *System, copyIndex int, lemon bool) {
	if l.natures[copyIndex] == hidden {
		l.known = append(l.known, int32(copyIndex))
		l.natures[copyIndex] = sound
	}
	was := l.natures[copyIndex]
	lemon = lemon && !l.group.vacant[copyIndex]
	if lemon == (was != sound) {
		return
	}
	if lemon {
		l.lemons = append(l.lemons, int32(copyIndex))
		l.natures[copyIndex] = nature(len(l.lemons))
	} else {
		last := l.lemons[len(l.lemons)-1]
		l.lemons[was-1] = last
		l.natures[last] = was
		l.lemons = l.lemons[:len(l.lemons)-1]
		l.natures[copyIndex] = sound
	}
	if s.clocks[l.lemonClock].room > 0 {
		s.restartClock(l.lemonClock)
	}
}

func (l *lemonFleet) biased(float64) source { return biasedLemons{l} }

// biasedLemons is a fleet whose hazard a bias may scale. A known lemon's is far above the mean, so it has a class of its own.
type biasedLemons struct{ *lemonFleet }

func (l biasedLemons) start(s *System, clock int) { l.schedule(s, clock) }

func (l biasedLemons) schedule(s *System, clock int) {
	class := bias.FirstWait
	if clock == l.lemonClock {
		class = bias.LaterWait
	}
	wait := l.beginWait(clock, s.Now())
	s.scheduleBiased(clock, class, &wait)
}

// IsLemon reports whether the copy in a place is one. Ask before Renew, Rejuvenate or Vacate, which end that copy.
// Asking about a copy that holds a fault changes no draw.
func (s *System) IsLemon(module, copyIndex int) bool {
	l, ok := s.groups[module].unbiased.(*lemonFleet)
	if !ok {
		return false
	}
	if l.natures[copyIndex] == hidden {
		l.set(s, copyIndex, l.stream.Float64() < l.hiddenChance(s.Now()))
	}
	return l.natures[copyIndex] != sound
}

// SetLemon gives the copy in a filled place its nature. Call it after Renew, Rejuvenate or Fill, which draw one by the share.
// It does nothing where lemons do not differ from sound copies.
func (s *System) SetLemon(module, copyIndex int, lemon bool) {
	if l, ok := s.groups[module].unbiased.(*lemonFleet); ok {
		l.set(s, copyIndex, lemon)
	}
}
