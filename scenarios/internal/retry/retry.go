// Package retry is the study that follows one retry across several modules.
package retry

import (
	"cmp"
	"context"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

const defaultMaxEvents = 1_000_000

// Keys are those of a retry study.
var Keys = []format.Field{
	keys.Modules,
	keys.Costs,
	keys.Optional("required_success", keys.Level, "The probability with which a retry must succeed."),
	keys.Optional("first_fault", keys.Words(equal, byRate),
		"Whether the modules that can fail are equally likely to be struck first, or in proportion to their fault rates (by-rate)."),
}

// An experiment is the study itself, as it leaves no key open.
type experiment struct {
	machine   modules.Machine
	at        []float64
	required  float64
	hasCost   bool
	permanent bool      // a retry may never end
	rates     []float64 // of one copy of each module, if the first fault goes by them
	maxEvents int64
	unit      string
	notes     []string
}

// Read reads a retry study.
func Read(r *study.Reader, root *format.Node) study.Study {
	list := root.Get("modules")
	e := &experiment{
		machine:   modules.Machine{Modules: r.Modules(list).Actual, Costs: study.Costs(root.Get("costs"))},
		at:        r.At,
		required:  root.Get("required_success").Or(0),
		hasCost:   root.Get("costs", "reconfigure") != nil,
		maxEvents: cmp.Or(r.Run.MaxEvents, defaultMaxEvents),
		unit:      r.Unit,
	}
	for i, m := range e.machine.Modules {
		r.Require(!m.Kind.Votes(), list.Items[i], "a retry study has no voting; use cpu, memory or io, or study: task")
		r.Require(m.Faults.Array == nil, list.Items[i].Get("array"),
			"no retry outlasts the failure of an array; give an arrival and kinds of fault, or use study: task or lifetime")
		r.Require(m.Common == nil, list.Items[i].Get("common"), "a retry study has no common faults; remove them, or use study: task")
		r.Require(m.Faults.Lemons == nil, list.Items[i].Get("lemons"), "a retry study has no lemons; remove them, or use study: task")
		r.Require(m.Spares == nil, list.Items[i].Get("spares"), "a retry study replaces nothing; remove spares and repair, or use study: task")
		r.Require(m.Reconfigure == nil, list.Items[i].Get("reconfigure"),
			"a retry study has one cost of giving up; give it as costs.reconfigure, or use study: task")
		if m.Latent > 0 || m.Timeout > 0 || m.Scrub > 0 || m.Latency != nil {
			r.Notes = append(r.Notes, "a retry study follows faults, not errors, so coverage and timeouts play no part, nor do latency and scrub")
		}
	}
	e.readFirstFault(r, root)
	r.Require(e.required == 0 || e.hasCost, root.Get("required_success"),
		"needs costs.reconfigure, which is not given; add the cost of giving up")
	hasAnswer := len(e.at) > 0 || !e.permanent || e.hasCost
	r.Require(hasAnswer, root, "with permanent faults a retry may never end, so give the times to report, such as at: [1, 10]")
	e.notes = r.Notes
	return e
}

func (e *experiment) Choose(context.Context, int) ([]result.Choice, error) { return nil, nil }

func (e *experiment) Prepare([]result.Choice) (study.Experiment, error) { return e, nil }

func (e *experiment) lastAt() float64 {
	if len(e.at) == 0 {
		return 0
	}
	return e.at[len(e.at)-1]
}
