package study

import (
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

func lemons(n *format.Node) *faults.Lemons {
	if n == nil {
		return nil
	}
	return &faults.Lemons{Share: n.Get("share").Or(0), Factor: n.Get("factor").Or(1), Cure: n.Get("cure").Or(0)}
}

// checkLemons needs the module with its log, if that is replayed.
func (r *Reader) checkLemons(module *format.Node, m modules.Module) {
	n := module.Get("lemons")
	if n == nil {
		return
	}
	r.Require(!r.InMission, n, "a mission has no lemons; remove them, or use study: task")
	r.Require(m.Faults.Log == nil, n, "a replayed log says itself which copies fail; remove lemons, or give an arrival and replay: false")
	exponential := m.Faults.Arrival != nil && !ages(m.Faults.Arrival)
	r.Require(exponential, n, "needs an exponential arrival, that of a sound copy; give one, such as arrival: {mean: 1000}")
	if m.Spares == nil && n.Get("cure").Or(0) > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("the cure of %s has no effect: without spares, each replacement is a new copy", m.Name))
	}
}
