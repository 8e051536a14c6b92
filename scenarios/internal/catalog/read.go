package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Shape is that of one policy in a scenario.
var Shape = policyShape()

func policyShape() *format.Shape {
	var variants []format.Variant
	for _, e := range table {
		variants = append(variants, keys.When(e.name, e.keys...))
	}
	return keys.Selected([]format.Field{
		keys.Required("type", nil, "What the policy does, such as fixed-retry or checkpoint."),
		keys.Optional("name", keys.Name, "Its name in results and paths (its type)."),
	}, variants...)
}

// A reader reads one policy.
type reader struct {
	*study.Reader
	node, costs *format.Node
	machine     modules.Machine
	spec        Spec
}

// Read reads a scenario's policies, and holds each to the machine and the costs.
func Read(r *study.Reader, root *format.Node, m modules.Machine) (specs []Spec) {
	list := root.Get("policies")
	r.Require(len(list.Items) > 0, list, "is empty; give at least one, such as {type: reconfigure}")
	var taken study.Names
	for _, n := range list.Items {
		kind := n.Get("type").Text
		name := r.Unique(&taken, n.Get("name").TextOr(kind), n)
		one := &reader{Reader: r, node: n, costs: root.Get("costs"), machine: m, spec: Spec{Name: name, Type: kind, Node: n}}
		one.read(table[slices.IndexFunc(table, func(e entry) bool { return e.name == kind })])
		specs = append(specs, one.spec)
	}
	return specs
}

func (r *reader) read(e entry) {
	if e.tmr != r.machine.Redundant() {
		r.refuseMachine(e)
	}
	r.needs("reconfigure", true)
	r.needs("vote", e.tmr)
	r.spec.Build = e.read(r)
	// Keys are sought, and reported, in the order of the file.
	place := func(k OpenKey) int {
		top, _, _ := strings.Cut(k.Key, ".")
		return slices.Index(r.node.Items, r.node.Get(top))
	}
	slices.SortStableFunc(r.spec.Open, func(a, b OpenKey) int { return place(a) - place(b) })
}

func (r *reader) refuseMachine(e entry) {
	var fitting []string
	for _, other := range table {
		if other.tmr != e.tmr {
			fitting = append(fitting, other.name)
		}
	}
	having := "without a tmr or lockstep"
	if !e.tmr {
		having = "with a " + string(r.machine.Modules[0].Kind)
	}
	r.Refuse(r.node.Get("type").Errorf("%s does not run on a machine %s module; use %s", e.name, having, format.Either(fitting)))
}

// needs refuses to go without a cost.
func (r *reader) needs(cost string, needed bool) {
	if needed {
		r.spec.Costs = append(r.spec.Costs, cost)
	}
	r.Require(!needed || r.costs.Get(cost) != nil, r.node, "needs costs.%s, which is not given; add it, as 0 if it is free", cost)
}

// setting reads a numeric key, and returns its index in the settings.
func (r *reader) setting(key string, fallback float64, axis axisFor) int {
	return r.settingAt(r.node.Get(key), fallback, OpenKey{Key: key, Axis: axis})
}

func (r *reader) settingAt(n *format.Node, fallback float64, ifOpen OpenKey) int {
	ifOpen.Index = len(r.spec.Settings)
	r.spec.Settings = append(r.spec.Settings, n.Or(fallback))
	r.spec.Keys = append(r.spec.Keys, ifOpen.Key)
	if n != nil {
		inInstructions := ifOpen.Interval && r.machine.Workload.Instructions > 0
		isTime := n.TakesTime() && !inInstructions
		r.spec.Shown = append(r.spec.Shown, ShownKey{Key: ifOpen.Key, Index: ifOpen.Index, Time: isTime})
	}
	if n.Word() != "" {
		r.spec.Open = append(r.spec.Open, ifOpen)
	}
	return ifOpen.Index
}

// uses reports that a setting is above 0, or may turn out to be.
func (r *reader) uses(setting int) bool {
	return r.spec.IsOpen(setting) || r.spec.Settings[setting] > 0
}

// noteIdle says so if a key is given that cannot affect the policy.
func (r *reader) noteIdle(key string, idle bool, why string) {
	if idle && r.node.Get(key) != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the %s of %s has no effect: %s", key, r.spec.Name, why))
	}
}
