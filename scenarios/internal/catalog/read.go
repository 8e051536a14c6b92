package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A reader reads one policy.
type reader struct {
	*study.Reader
	node, costs *format.Node
	machine     modules.Machine
	spec        Spec
}

// Read reads a scenario's policies, and holds each to the machine and the costs.
func (c *Catalog) Read(r *study.Reader, root *format.Node, m modules.Machine) (specs []Spec) {
	list := root.Get("policies")
	r.Require(len(list.Items) > 0, list, "is empty; give at least one, such as {type: reconfigure}")
	var taken study.Names
	for _, n := range list.Items {
		kind := n.Get("type").Text
		name := r.Unique(&taken, n.Get("name").TextOr(kind), n)
		spec := Spec{Name: name, Type: kind, Own: c.IsOwn(kind), Node: n}
		one := &reader{Reader: r, node: n, costs: root.Get("costs"), machine: m, spec: spec}
		t := c.types[c.index(kind)]
		if !t.runsOn(m) {
			r.Refuse(c.wrongMachine(n.Get("type"), m))
		}
		one.read(t)
		specs = append(specs, one.spec)
	}
	return specs
}

func (r *reader) read(t Type) {
	r.needs("reconfigure", true)
	r.needs("vote", r.machine.Redundant())
	for _, cost := range t.Needs {
		r.needs(cost, true)
	}
	r.spec.declared = t.settings()
	r.spec.Build = r.readKeys(t)
	// Keys are sought, and reported, in the order of the file.
	place := func(k OpenKey) int {
		top, _, _ := strings.Cut(k.Key, ".")
		return slices.Index(r.node.Items, r.node.Get(top))
	}
	slices.SortStableFunc(r.spec.Open, func(a, b OpenKey) int { return place(a) - place(b) })
}

func (c *Catalog) wrongMachine(kind *format.Node, m modules.Machine) error {
	var fitting []string
	for _, t := range c.types {
		if t.runsOn(m) {
			fitting = append(fitting, t.Name)
		}
	}
	having := "without a tmr or lockstep"
	if m.Redundant() {
		having = "with a " + string(m.Modules[0].Kind)
	}
	return kind.Errorf("%s does not run on a machine %s module; use %s", kind.Text, having, format.Either(fitting))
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
