package modules

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/sim"
)

// A RetrySimulator plays one retry across several modules, as Hou and Shin
// model it: a fault has just struck one copy, each equally likely, and faults go
// on arriving and changing everywhere. It is not safe for concurrent use.
type RetrySimulator struct {
	// MaxEvents bounds the events of one replication.
	MaxEvents int64

	modules []Module
	faults  *faults.System
	key     sim.Key
	stream  sim.Stream
	ends    []int // the number of copies up to and including each module's
}

// NewRetrySimulator returns a simulator of the modules' faults.
func NewRetrySimulator(modules []Module, key sim.Key) (*RetrySimulator, error) {
	if err := validateModules(modules); err != nil {
		return nil, err
	}
	groups := Machine{Modules: modules}.Groups()
	s := &RetrySimulator{MaxEvents: DefaultMaxEvents, modules: modules,
		faults: faults.NewSystem(key.Child(forFaults), groups), key: key.Child(forFirstFault)}
	copies := 0
	for _, g := range groups {
		copies += g.Count
		s.ends = append(s.ends, copies)
	}
	return s, nil
}

// Trace makes the simulator report every event.
func (s *RetrySimulator) Trace(report func(Event)) {
	s.faults.Observer = func(f *faults.Fault) {
		event := faultEvent(s.modules, f)
		event.Time = s.faults.Now()
		report(event)
	}
}

// ClearTime returns the first moment at which no fault is active, or +Inf if
// that is later than limit. If the events run out first, it returns how far it
// got and [ErrUnfinished].
func (s *RetrySimulator) ClearTime(replication uint64, limit float64) (float64, error) {
	s.stream.Open(s.key, replication)
	struck := s.stream.IntN(s.ends[len(s.ends)-1])
	module, _ := slices.BinarySearch(s.ends, struck+1)
	s.faults.Budget = s.MaxEvents
	f := s.faults.ResetStruck(replication, module, s.ends[module]-1-struck)
	for f != nil && f.Kind != faults.Permanent {
		if s.faults.Active() == 0 {
			return s.faults.Now(), nil
		}
		f, _ = s.faults.Next(max(0, limit-s.faults.Now()))
	}
	if s.faults.Budget < 0 {
		return s.faults.Now(), ErrUnfinished
	}
	return math.Inf(1), nil
}
