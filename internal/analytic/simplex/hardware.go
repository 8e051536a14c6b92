package simplex

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A holding is the faults in one copy of a module.
type holding struct{ module, transient, active, benign, permanent int }

func (h holding) faults() int { return h.transient + h.active + h.benign + h.permanent }

func compareHoldings(a, b holding) int {
	return cmp.Or(a.module-b.module, a.transient-b.transient, a.active-b.active, a.benign-b.benign, a.permanent-b.permanent)
}

// A cause is what a policy can tell of the fault behind an error.
type cause struct {
	module    int
	returning bool
}

// A transition is a change of one fault.
type transition struct {
	to      int
	rate    float64
	onset   bool // a fault turns active
	arrival bool
	cause
}

// A condition is a state of the hardware.
type condition struct {
	holdings    []holding // sorted, so that like copies lump; none is empty
	broken      bool      // in place of those: some fault is permanent, and nothing else matters
	quiet       bool      // no fault is active
	transitions []transition
}

// hardware is the chain of the faults alone. Condition 0 is new hardware.
type hardware struct {
	modules    []Module
	mostFaults int // further arrivals are dropped
	lumps      bool
	truncated  bool // some were
	conditions []condition
	index      map[string]int
}

// newHardware returns nil if there are more conditions than the limit.
func newHardware(m *Model, mostFaults, limit int) *hardware {
	h := &hardware{modules: m.Modules, mostFaults: mostFaults, lumps: !m.hasLatentErrors(), index: map[string]int{}}
	h.find(nil)
	for i := 0; i < len(h.conditions); i++ { //nolint:intrange // The list grows as it is walked.
		if len(h.conditions) > limit {
			return nil
		}
		if !h.conditions[i].broken {
			transitions := h.transitionsFrom(h.conditions[i].holdings)
			h.conditions[i].transitions = transitions
		}
	}
	return h
}

func (h *hardware) size() int { return len(h.conditions) }

// find returns the number of a condition, which it adds if it is new.
func (h *hardware) find(holdings []holding) int {
	holdings = slices.DeleteFunc(holdings, func(one holding) bool { return one.faults() == 0 })
	slices.SortFunc(holdings, compareHoldings)
	c := condition{holdings: holdings, quiet: true}
	var key []byte
	for _, one := range holdings {
		c.quiet = c.quiet && one.faults() == one.benign
		c.broken = c.broken || h.lumps && one.permanent > 0
		for _, count := range []int{one.module, one.transient, one.active, one.benign, one.permanent} {
			key = binary.AppendUvarint(key, uint64(count))
		}
	}
	if c.broken {
		key = []byte("broken")
		c.holdings = nil
	}
	number, known := h.index[string(key)]
	if !known {
		number = len(h.conditions)
		h.index[string(key)] = number
		h.conditions = append(h.conditions, c)
	}
	return number
}

func (h *hardware) transitionsFrom(holdings []holding) (all []transition) {
	held := 0
	for _, one := range holdings {
		held += one.faults()
	}
	// visit adds the changes of so many copies that are like one, which stands beside the others.
	visit := func(others []holding, one holding, copies int) {
		for _, c := range changesOf(h.modules[one.module], one) {
			lumped := h.lumps && c.after.permanent > 0
			switch {
			case c.rate == 0:
			case c.arrival && held >= h.mostFaults && !lumped:
				h.truncated = true
			default:
				c.to = h.find(append(slices.Clone(others), c.after))
				c.rate *= float64(copies)
				c.module = one.module
				all = append(all, c.transition)
			}
		}
	}
	faultless := make([]int, len(h.modules))
	for i, one := range holdings {
		faultless[one.module]--
		visit(slices.Delete(slices.Clone(holdings), i, i+1), one, 1)
	}
	for i, module := range h.modules {
		if copies := module.Count + faultless[i]; copies > 0 {
			visit(holdings, holding{module: i}, copies)
		}
	}
	return all
}

type change struct {
	after holding
	transition
}

// changesOf returns what can happen to one copy. Some rates may be 0.
func changesOf(m Module, h holding) []change {
	plus := func(transient, active, benign, permanent int) holding {
		return holding{h.module, h.transient + transient, h.active + active, h.benign + benign, h.permanent + permanent}
	}
	arrival := func(share float64) transition {
		if h.faults() >= max(1, m.MaxFaults) {
			return transition{}
		}
		return transition{rate: m.ArrivalRate * share, onset: true, arrival: true}
	}
	return []change{
		{plus(1, 0, 0, 0), arrival(m.TransientShare)},
		{plus(0, 1, 0, 0), arrival(m.IntermittentShare)},
		{plus(0, 0, 0, 1), arrival(m.PermanentShare)},
		{plus(-1, 0, 0, 0), transition{rate: float64(h.transient) * m.VanishRate}},
		{plus(0, -1, 1, 0), transition{rate: float64(h.active) * m.CalmRate}},
		{plus(0, 1, -1, 0), transition{rate: float64(h.benign) * m.ReappearRate, onset: true, cause: cause{returning: true}}},
	}
}

// generator returns the chain's, with only the transitions that are kept.
func (h *hardware) generator(keep func(from condition, t transition) bool) dense.Matrix {
	g := dense.New(h.size(), h.size())
	for i, c := range h.conditions {
		for _, t := range c.transitions {
			if keep(c, t) {
				g.Row(i)[t.to] += t.rate
				g.Row(i)[i] -= t.rate
			}
		}
	}
	return g
}

// quietPart returns some rows over the conditions without those in which a fault is active.
func (h *hardware) quietPart(m dense.Matrix) dense.Matrix {
	quiet := dense.New(m.Rows, h.size())
	for j, c := range h.conditions {
		for i := 0; i < m.Rows && c.quiet; i++ {
			quiet.Row(i)[j] = m.Row(i)[j]
		}
	}
	return quiet
}

// suspects returns the causes that the active faults of a condition could be taken for. The chain knows
// neither their order nor whether one has been active before, so that is guessed in one of two opposite ways.
func (h *hardware) suspects(c condition, reversed bool) (causes []cause, guessed bool) {
	for _, one := range c.holdings {
		for range one.transient + one.permanent {
			causes = append(causes, cause{module: one.module})
		}
		for range one.active {
			causes = append(causes, cause{module: one.module, returning: reversed})
			guessed = true
		}
	}
	for i, module := range h.modules {
		if c.broken && module.ArrivalRate > 0 {
			causes = append(causes, cause{module: i, returning: reversed && module.IntermittentShare > 0})
			guessed = true
		}
	}
	if reversed {
		slices.Reverse(causes)
	}
	return causes, guessed || len(causes) > 1
}
