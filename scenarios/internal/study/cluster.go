package study

import (
	"cmp"
	"fmt"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// This file reads what a module has as part of a cluster: spares, common faults and age.

func (r *Reader) spares(n *format.Node) *modules.Spares {
	count, repair := n.Get("spares"), n.Get("repair")
	if count == nil && repair == nil {
		return nil
	}
	votes := kindOf(n).Votes()
	r.Require(r.InMission || !votes, cmp.Or(count, repair), "only in study: mission may a voting module have spares; remove it")
	r.Require(r.InMission || repair != nil, count,
		"needs repair, the time until a copy that was taken out is a spare again; add one, such as repair: {mean: 48}")
	r.Require(count != nil, repair, "has no effect while spares are unlimited; add their number, such as spares: 2")
	return &modules.Spares{Count: int(count.Or(0)), Repair: r.Ending(repair, "give a rate above 0")}
}

func (r *Reader) common(module *format.Node) *modules.Common {
	n := module.Get("common")
	if n == nil {
		return nil
	}
	kinds := n
	if !hasKinds(n) && hasKinds(module) {
		kinds = module
	}
	process := r.process(kinds)
	process.Arrival = r.Recurring(n.Get("arrival"))
	process.MaxFaults = 1
	process.Lemons = nil
	process.InService = inService(module)
	return &modules.Common{Faults: process, Size: int(n.Get("size").Or(0))}
}

func hasKinds(n *format.Node) bool {
	return n.Get("transient") != nil || n.Get("intermittent") != nil || n.Get("permanent") != nil
}

func inService(module *format.Node) bool { return module.Get("age").TextOr("") == keys.InService }

// checkCommon needs the module's count, which its log may have set.
func (r *Reader) checkCommon(n *format.Node, m modules.Module) {
	if m.Common == nil {
		return
	}
	if m.Kind.Votes() {
		allReplicas := m.Common.Size == 0 || m.Common.Size == m.Voters()
		r.Require(allReplicas, n.Get("size"), "a common fault on a %s module strikes all %d replicas; remove size", m.Kind, m.Voters())
	} else {
		divides := m.Common.Size == 0 || m.Copies()%m.Common.Size == 0
		r.Require(divides, n.Get("size"), "must divide the module's count, which is %d; give a size that does, or change count", m.Copies())
	}
	if err := m.Common.Faults.Validate(); err != nil {
		r.Refuse(n.Errorf("%v", err))
	}
}

// checkAge says where age: in-service changes nothing.
func (r *Reader) checkAge(n *format.Node, m modules.Module) {
	domainsAge := m.Common != nil && ages(m.Common.Faults.Arrival)
	if !m.Faults.InService || domainsAge || m.PoolInService() {
		return
	}
	switch {
	case m.Faults.Log != nil:
		r.Require(m.Faults.Arrival != nil, n, "has no meaning for a replayed log, whose modules are as old as they were; remove it")
		r.Details = append(r.Details, fmt.Sprintf("%s replays its log, so its age has no effect on the faults", m.Name))
	case !ages(m.Faults.Arrival):
		r.Details = append(r.Details, fmt.Sprintf("the arrivals of %s are exponential, so its age has no effect", m.Name))
	}
}

func ages(arrival dist.Dist) bool {
	_, exponential := dist.Rate(arrival)
	return !exponential
}
