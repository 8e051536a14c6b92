package modules

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/sim"
)

// A RetrySimulator plays one retry across several modules, as Hou and Shin
// model it: a fault has just struck one copy, each equally likely, and faults go
// on arriving and changing everywhere. It is not safe for concurrent use.
type RetrySimulator struct {
	_ sim.Pad
	// MaxEvents bounds the events of one replication.
	MaxEvents int64

	modules []Module
	faults  *faults.System
	key     sim.Key
	stream  sim.Stream
	copies  [][2]int32 // each one's module, and its number there
	_       sim.Pad
}

// NewRetrySimulator returns a simulator of the modules' faults.
func NewRetrySimulator(modules []Module, key sim.Key) (*RetrySimulator, error) {
	if err := validateModules(modules); err != nil {
		return nil, err
	}
	groups := Machine{Modules: modules}.Groups()
	s := &RetrySimulator{MaxEvents: DefaultMaxEvents, modules: modules,
		faults: faults.NewSystem(key.Child(forFaults), groups), key: key.Child(forFirstFault)}
	for module, g := range groups {
		for i := range g.Count {
			s.copies = append(s.copies, [2]int32{int32(module), int32(i)})
		}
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
	struck := s.copies[s.stream.IntN(len(s.copies))]
	s.faults.Budget = s.MaxEvents
	f := s.faults.ResetStruck(replication, int(struck[0]), int(struck[1]))
	for f != nil && f.Kind != faults.Permanent {
		if s.faults.Active() == 0 {
			return s.faults.Now(), nil
		}
		f, _ = s.faults.Next(atLeast0(limit - s.faults.Now()))
	}
	if s.faults.Budget < 0 {
		return s.faults.Now(), ErrUnfinished
	}
	return math.Inf(1), nil
}
