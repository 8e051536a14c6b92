package lineup

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

const (
	maxPolicies = 64
	maxClasses  = 1000
)

// PoliciesKey lists the policies.
func PoliciesKey(types *catalog.Catalog) format.Field {
	return keys.Required("policies", keys.List(types.Shape(), maxPolicies), "The recovery policies to compare.")
}

// Workload returns the shape of a workload that has some keys beside those of one task's work.
func Workload(more ...format.Field) *format.Shape {
	return keys.Mapping(slices.Concat(workKeys, more)...)
}

var workKeys = []format.Field{
	keys.Optional("work", keys.TimeOrDistribution, "A task's fault-free running time; goodput is this over the completion time."),
	keys.Optional("instructions", keys.Whole(1, 1e15), "A task's length in instructions, in place of work."),
	keys.Optional("mix", keys.List(keys.Mapping(
		keys.Optional("name", keys.Name, "The class's name."),
		keys.Required("share", keys.Share, "Its share of the instructions."),
		keys.Required("time", keys.PositiveTime, "The time of one instruction."),
		keys.Required("uses", keys.List(keys.Name, keys.MaxModules), "The modules that it uses."),
		keys.Optional("unretryable", keys.Share, "The share of its errors that no retry can undo (0)."),
	), maxClasses), "The classes of instruction."),
}

// Read returns the machine that is simulated, and the policies that run on it.
func Read(r *study.Reader, root *format.Node, types *catalog.Catalog) (machine modules.Machine, l Lineup) {
	list := root.Get("modules")
	hardware := r.Modules(list)
	if r.Err != nil {
		return machine, l
	}
	machine = modules.Machine{
		Modules:  hardware.Actual,
		Workload: readWorkload(r, root.Get("workload"), &hardware.Names),
		Costs:    study.Costs(root.Get("costs")),
	}
	for i, m := range hardware.Actual {
		detectedSomehow := m.Latent == 0 || m.Latency != nil || m.Scrub > 0 || len(machine.Workload.Mix) > 0
		r.Require(detectedSomehow, list.Items[i],
			"coverage is below 1, so it needs a latency, such as latency: {mean: 5}; {rate: 0} means that such errors are never detected")
	}
	if r.Err != nil {
		return machine, l
	}
	l = Lineup{Specs: types.Read(r, root, machine), Known: machine, Indifference: r.Indifference(root)}
	l.Known.Modules = hardware.Known
	if root.Get("indifference") != nil && root.Get("choose") == nil && len(l.Specs) == 1 {
		r.Details = append(r.Details, "indifference has no effect while there is only one policy")
	}
	r.Details = append(r.Details, study.IdleKeyNotes(machine, list)...)
	return machine, l
}

func readWorkload(r *study.Reader, n *format.Node, moduleNames *study.Names) modules.Workload {
	work, mix := n.Get("work"), n.Get("mix")
	w := modules.Workload{
		Work:         r.Passing(work, r.Ending(work, "give a rate above 0")),
		Instructions: n.Get("instructions").Or(0),
		Tasks:        int(n.Get("tasks").Or(1)),
		Period:       n.Get("period").Or(0),
	}
	w.Deadline = n.Get("deadline").Or(w.Period)
	r.Require((work == nil) != (w.Instructions == 0), n, "give either work, or instructions with a mix")
	r.Require(w.Instructions == 0 || mix != nil, n, "instructions need a mix, which says how long they take and what they use")
	var shares float64
	for _, item := range mix.List() {
		class := modules.Class{
			Name:        item.Get("name").TextOr(""),
			Share:       item.Get("share").Or(0),
			Time:        item.Get("time").Or(0),
			Unretryable: item.Get("unretryable").Or(0),
		}
		for _, name := range item.Get("uses").Items {
			class.Uses = append(class.Uses, r.LookUp(moduleNames, name, "module"))
		}
		shares += class.Share
		w.Mix = append(w.Mix, class)
	}
	r.Require(mix == nil || math.Abs(shares-1) <= 1e-9, mix, "the shares sum to %.10g; make them sum to 1", shares)
	return w
}
