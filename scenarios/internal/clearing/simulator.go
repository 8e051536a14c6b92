// Package clearing simulates how long the faults of several modules take to clear.
package clearing

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/sim"
)

// The purposes of random streams.
const (
	forFaults     = 0
	forFirstFault = 2
)

// A Simulator plays one retry across several modules, as Hou and Shin
// model it: a fault has just struck one copy, and faults go on arriving and
// changing everywhere. Each copy that can fail is as likely to be struck; if none
// can, each copy is. It is not safe for concurrent use.
type Simulator struct {
	_ sim.Pad
	// MaxEvents bounds the events of one replication.
	MaxEvents int64

	machine modules.Machine
	faults  *faults.System
	key     sim.Key
	stream  sim.Stream
	copies  [][2]int32 // each one's module, and its number there
	weights []float64  // summed over the copies up to each; nil if they are equal
	_       sim.Pad
}

// NewSimulator returns a simulator of the faults of a machine's modules.
func NewSimulator(m modules.Machine, key sim.Key) (*Simulator, error) {
	if err := m.ValidateModules(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(m.Modules, func(m modules.Module) bool { return m.Common != nil }) {
		return nil, errors.New("a retry across modules is not simulated with common faults")
	}
	if slices.ContainsFunc(m.Modules, func(m modules.Module) bool { return m.Faults.Array != nil }) {
		return nil, errors.New("a retry across modules is not simulated with a memory array")
	}
	groups := m.Groups()
	s := &Simulator{MaxEvents: modules.DefaultMaxEvents, machine: m,
		faults: faults.NewSystem(key.Child(forFaults), groups), key: key.Child(forFirstFault)}
	someFail := slices.ContainsFunc(groups, func(g faults.Group) bool { return !g.Never() })
	for module, g := range groups {
		if someFail && g.Never() {
			continue
		}
		for i := range g.Count {
			s.copies = append(s.copies, [2]int32{int32(module), int32(i)})
		}
	}
	return s, nil
}

// WeighFirstFault makes the first fault strike a copy in proportion to its
// module's weight, such as its fault rate. It takes one weight for each module.
func (s *Simulator) WeighFirstFault(weights []float64) error {
	if len(weights) != len(s.machine.Modules) || slices.Min(weights) < 0 {
		return errors.New("the first fault needs a weight of 0 or more for each module")
	}
	sums := make([]float64, len(s.copies))
	var total float64
	for i, c := range s.copies {
		total += weights[c[0]]
		sums[i] = total
	}
	if !(total > 0) || math.IsInf(total, 1) {
		return errors.New("the first fault needs finite weights, and one above 0 for a module that can fail")
	}
	s.weights = sums
	return nil
}

func (s *Simulator) drawStruck() [2]int32 {
	if s.weights == nil {
		return s.copies[s.stream.IntN(len(s.copies))]
	}
	last := len(s.weights) - 1
	drawn := s.stream.Float64() * s.weights[last]
	return s.copies[sort.Search(last, func(i int) bool { return s.weights[i] > drawn })]
}

// Trace makes the simulator report every event.
func (s *Simulator) Trace(report func(modules.Event)) {
	s.faults.Observer = func(f *faults.Fault) {
		event := s.machine.FaultEvent(f)
		event.Time = s.faults.Now()
		report(event)
	}
}

// ClearTime returns the first moment at which no fault is active, or +Inf if
// that is later than limit. If the events run out first, it returns how far it
// got and [modules.ErrUnfinished].
func (s *Simulator) ClearTime(replication uint64, limit float64) (float64, error) {
	s.stream.Open(s.key, replication)
	struck := s.drawStruck()
	s.faults.Budget = s.MaxEvents
	f := s.faults.ResetStruck(replication, int(struck[0]), int(struck[1]))
	for f != nil && f.Kind != faults.Permanent {
		if s.faults.Active() == 0 {
			return s.faults.Now(), nil
		}
		f, _ = s.faults.Next(max(0, limit-s.faults.Now()))
	}
	if s.faults.Budget < 0 {
		return s.faults.Now(), modules.ErrUnfinished
	}
	return math.Inf(1), nil
}
