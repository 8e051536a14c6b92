package faults

import (
	"errors"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/sim"
)

func (p Process) validateArray() error {
	switch {
	case p.Arrival != nil || p.Log != nil:
		return errors.New("an array takes the place of the arrival and the log; remove them")
	case p.TransientShare > 0 || p.IntermittentShare > 0 || p.Capacity() > 1:
		return errors.New("an array's failure is one permanent fault; give a permanent share of 1, and room for one fault")
	case p.InService:
		return errors.New("an array starts out new, not in service")
	}
	return p.Array.Validate()
}

// arrays is the source for copies that are memory arrays. The faults of all their chips arrive as
// in a pool, and one counts only when it defeats its array's code.
type arrays struct {
	pool
	fleet *memory.Fleet
}

func (s *System) newArrays(g *group, spec Group, key sim.Key) *arrays {
	g.ages = true
	fleet := memory.NewFleet(*spec.Array, spec.Count)
	return &arrays{pool: *s.newPool(g, Sampler{mean: 1 / fleet.FaultRate()}, key), fleet: fleet}
}

func (a *arrays) reset(*System, uint64) { a.fleet.Reset() }

// fire lets a fault strike one array. A failure that is harmless leaves a new array,
// just as any other arrival that is dropped is drawn anew.
func (a *arrays) fire(s *System, clock int) *Fault {
	c := &s.clocks[clock]
	copyIndex := a.drawCopy(&c.stream)
	if c.group.held[copyIndex] > 0 {
		return nil
	}
	failed := a.fleet.Strike(&c.stream, copyIndex, s.Now())
	if !failed {
		return nil
	}
	return a.fail(s, clock, copyIndex)
}

func (a *arrays) fail(s *System, clock, copyIndex int) *Fault {
	f := s.admit(clock, copyIndex, 0)
	if f == nil {
		a.renew(s, copyIndex)
	}
	return f
}

func (a *arrays) renew(s *System, copyIndex int) { a.fleet.Renew(copyIndex, s.Now()) }

func (a *arrays) biased(aimedShare float64) source {
	if aimedShare == 0 {
		return &biasedSource{source: a}
	}
	return &biasedSource{source: &aimedArrays{arrays: a, share: aimedShare}}
}

// aimedArrays aim a share of their faults to do harm, for as long as the bias favours them.
type aimedArrays struct {
	*arrays
	share float64
}

func (a *aimedArrays) fire(s *System, clock int) *Fault {
	c := &s.clocks[clock]
	picked := c.stream.Float64() < a.share
	aimed := picked && s.weigher.Favours(c.group.module)
	hit := a.fleet.Draw(&c.stream, s.Now(), aimed, c.group.isFull)
	s.weigher.WeighAim(1 - a.share + a.share*hit.Ratio)
	if !hit.Failed {
		return nil
	}
	return a.fail(s, clock, hit.Array)
}

// ArrayFailure names the faults that defeated an array, for an Observer that is shown the
// fault which this caused. It returns "" for a module that is no array.
func (s *System) ArrayFailure(f *Fault) string {
	if a, ok := f.group.unbiased.(*arrays); ok {
		return a.fleet.LastFailure()
	}
	return ""
}
