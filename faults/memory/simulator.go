package memory

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A Simulator follows one array at a time, from fault to fault: words and scrubs cost nothing.
// It is not for several goroutines at once.
type Simulator struct {
	_ sim.Pad
	// Observer, if set, sees the lives that are followed.
	Observer Observer

	array    Array
	all      arrivals
	threats  threats
	thinning thinning
	guide    guide

	permanent, transient pile
	// transientSince is when the oldest of the transient faults came.
	transientSince float64
	_              sim.Pad
}

// An Observer is told what happens to an array.
type Observer interface {
	// Arrived reports every fault, the fatal one too.
	Arrived(f Fault)
	// Scrubbed reports a scrub that removed some faults.
	Scrubbed(time float64, removed int)
	// Failed reports the fatal fault and the one that it met, which is nil if it was fatal alone.
	Failed(f Fault, met *Fault)
}

// NewSimulator returns a simulator for an array that passes [Array.Validate].
func NewSimulator(a Array) *Simulator {
	s := &Simulator{array: a, all: a.arrivals(), threats: a.threats()}
	s.thinning = a.thinning(&s.threats)
	s.guide = a.guide(&s.threats)
	var shapes []axes
	for _, from := range s.all.sources {
		if !a.fatalAlone(from.mode) && !slices.Contains(shapes, fixedBy[from.mode]) {
			shapes = append(shapes, fixedBy[from.mode])
		}
	}
	for _, p := range []*pile{&s.permanent, &s.transient} {
		*p = pile{code: a.Code, shapes: shapes, faults: sim.Unshared[Fault](fewFaults)[:0], index: map[region]witnesses{}}
	}
	return s
}

// Life follows a new array until it fails or the time reaches limit, which may be +Inf. Each fault is an event.
// If the budget runs out first, events is above it and time is how far the array got.
func (s *Simulator) Life(stream *sim.Stream, limit float64, budget int64) (time float64, failed bool, events int64) {
	if !s.threats.exist() {
		return limit, false, 0
	}
	w := s.newWalk(stream, budget)
	arrived := w.follow(&s.all, limit)
	return w.now.rest, !arrived && !w.spent(), w.events
}

// scrubUntil removes the transient faults if a scrub has come since they did.
func (s *Simulator) scrubUntil(time float64) {
	if len(s.transient.faults) == 0 || !s.array.scrubsBetween(s.transientSince, time) {
		return
	}
	if s.Observer != nil {
		scrub := (math.Floor(s.transientSince/s.array.Scrub) + 1) * s.array.Scrub
		s.Observer.Scrubbed(min(time, scrub), len(s.transient.faults))
	}
	s.transient.empty()
}

func (a *Array) scrubsBetween(earlier, later float64) bool {
	if a.Scrub == 0 {
		return false
	}
	// The first test holds even where the scrubs are too many to count.
	return later-earlier >= a.Scrub || math.Floor(later/a.Scrub) > math.Floor(earlier/a.Scrub)
}

// strike adds a fault to the array.
func (s *Simulator) strike(f *Fault) (survived bool) {
	s.scrubUntil(f.Time)
	if s.Observer != nil {
		s.Observer.Arrived(*f)
	}
	if s.array.fatalAlone(f.Mode) {
		s.reportFailure(f, nil)
		return false
	}
	met := s.permanent.partner(f)
	if met == nil {
		met = s.transient.partner(f)
	}
	if met != nil {
		s.reportFailure(f, met)
		return false
	}
	if f.Permanent {
		s.permanent.add(f)
		return true
	}
	if len(s.transient.faults) == 0 {
		s.transientSince = f.Time
	}
	s.transient.add(f)
	return true
}

func (s *Simulator) reportFailure(f, met *Fault) {
	if s.Observer != nil {
		s.Observer.Failed(*f, met)
	}
}
