package study

import (
	"cmp"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

const maxHeldFaults = 10_000_000

// Hardware is a scenario's modules.
type Hardware struct {
	// Actual is what is simulated, and Known what policies take it to be: a module
	// with both a log and an arrival is run on the log, and known by the arrival.
	Actual, Known []modules.Module
	Names         Names
}

// Modules reads the list of modules.
func (r *Reader) Modules(list *format.Node) *Hardware {
	r.Require(len(list.Items) > 0, list, "is empty; give at least one module")
	h := &Hardware{}
	var copies, held int
	for _, n := range list.Items {
		name := r.Unique(&h.Names, moduleName(n), n)
		actual, known := r.replayed(n, r.module(n, name))
		hasFaults := actual.Faults.Arrival != nil || actual.Faults.Log != nil || actual.Faults.Array != nil
		r.Require(hasFaults, n, "needs an arrival, such as arrival: {mean: 1000}, or a log to replay")
		r.Require(n.Get("replay") == nil || n.Get("log") != nil, n, "has replay but no log; add log: FILE")
		r.Require(!actual.Kind.Votes() || len(list.Items) == 1, n,
			"a %s module makes up the whole machine; remove the other modules", actual.Kind)
		r.checkLemons(n, actual)
		if err := known.Faults.Validate(); err != nil {
			r.Refuse(n.Errorf("%v", err))
		}
		r.checkCommon(n.Get("common"), actual)
		r.checkAge(n.Get("age"), actual)
		copies += actual.Copies()
		held += actual.Copies() * actual.Faults.Capacity()
		r.Require(copies <= keys.MaxCopies && held <= maxHeldFaults, n,
			"a machine may have %d modules in all, with room for %d faults", keys.MaxCopies, maxHeldFaults)
		h.Actual = append(h.Actual, actual)
		h.Known = append(h.Known, known)
	}
	r.noteDefaults(list, h.Actual)
	return h
}

func (r *Reader) module(n *format.Node, name string) modules.Module {
	return modules.Module{
		Name:    name,
		Kind:    kindOf(n),
		Count:   int(n.Get("count").Or(0)),
		Faults:  r.process(n),
		Latent:  1 - n.Get("coverage").Or(1),
		Latency: r.Distribution(n.Get("latency")),
		ECC:     n.Get("ecc").Or(0),
		Scrub:   n.Get("scrub").Or(0),
		Timeout: n.Get("timeout").Or(0),
		Voter:   r.Recurring(n.Get("voter")),

		Replicas:    r.replicas(n.Get("replicas")),
		Reconfigure: r.Ending(n.Get("reconfigure"), "give a rate above 0"),
		Spares:      r.spares(n),
		Common:      r.common(n),
	}
}

func (r *Reader) replicas(n *format.Node) int {
	replicas := int(n.Or(0))
	allowed := n == nil || replicas == 3 || replicas == 5 || replicas == 7
	r.Require(allowed, n, "must be 3, 5 or 7; for a pair use kind: lockstep")
	return replicas
}

func replays(module *format.Node) bool {
	return module.Get("log") != nil && module.Get("replay").TextOr("true") == "true"
}

// replayed gives a module its log, if it has one that is switched on.
func (r *Reader) replayed(n *format.Node, m modules.Module) (actual, known modules.Module) {
	if !replays(n) {
		return m, m
	}
	actual, known = m, m
	actual.Faults.Log = r.log(n)
	if actual.Faults.Log != nil {
		actual.Count = cmp.Or(m.Count, actual.Faults.Log.Modules)
		known.Count = actual.Count
	}
	if m.Faults.Arrival == nil || actual.Faults.Recorded() {
		known = actual
	}
	if n.Get("log", "lengths").TextOr("") == "recorded" {
		actual.Faults.TransientShare, actual.Faults.IntermittentShare, actual.Faults.PermanentShare = 0, 0, 0
	}
	return actual, known
}

func (r *Reader) process(n *format.Node) faults.Process {
	const otherwise = "count such faults as permanent"
	if n.Get("array") != nil {
		return r.arrayProcess(n)
	}
	permanentShare := n.Get("permanent", "share").Or(0)
	if permanentByDefault(n) {
		permanentShare = 1
	}
	return faults.Process{
		Arrival:            r.Recurring(n.Get("arrival")),
		InService:          inService(n),
		MaxFaults:          int(n.Get("max_faults").Or(1)),
		TransientShare:     n.Get("transient", "share").Or(0),
		TransientActive:    r.Ending(n.Get("transient", "active"), otherwise),
		IntermittentShare:  n.Get("intermittent", "share").Or(0),
		IntermittentActive: r.Ending(n.Get("intermittent", "active"), otherwise),
		Benign:             r.Recurring(n.Get("intermittent", "benign")),
		PermanentShare:     permanentShare,
		Lemons:             lemons(n.Get("lemons")),
	}
}

// Costs reads the times that recovery takes.
func Costs(n *format.Node) modules.Costs {
	return modules.Costs{
		Retry:       n.Get("retry").Or(0),
		Restore:     n.Get("restore").Or(0),
		Reconfigure: n.Get("reconfigure").Or(0),
		Checkpoint:  n.Get("checkpoint").Or(0),
		Vote:        n.Get("vote").Or(0),
		Rejoin:      n.Get("rejoin").Or(0),
	}
}
