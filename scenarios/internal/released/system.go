package released

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A system is the subject of a lifetime study, as the releases took it.
type system struct {
	redundancy *redundancy // nil if the scenario gives a chain
	chain      *chain      // nil if the system is not Markov
	states     int
	names      []string // nil if the states go by their numbers
}

func readSystem(r *study.Reader, root *format.Node) *system {
	if n := root.Get("redundancy"); n != nil {
		u := readRedundancy(r, n)
		return &system{redundancy: u, chain: u.chain(), states: u.units - u.needed + 2}
	}
	if root.Get("chain", "prism") != nil {
		return readPRISM(r, root.Get("chain"))
	}
	return readNamedStates(root.Get("chain"))
}

func (s *system) stateName(state int) string {
	switch {
	case s.names != nil:
		return s.names[state]
	case s.redundancy == nil:
		return strconv.Itoa(state)
	case state == s.states-1:
		return "failed"
	}
	return fmt.Sprintf("%d down", state)
}

func readRedundancy(r *study.Reader, n *format.Node) *redundancy {
	u := &redundancy{
		units:    int(n.Get("units").Or(0)),
		needed:   int(n.Get("needed").Or(0)),
		crews:    int(n.Get("crews").Or(1)),
		coverage: n.Get("coverage").Numbers(),
		failure:  r.Distribution(n.Get("failure")),
		repair:   r.Distribution(n.Get("repair")),
	}
	if n.Get("crews").Word() == "all" {
		u.crews = u.units
	}
	if u.coverage == nil {
		u.coverage = []float64{1}
	}
	if arrival := r.Distribution(n.Get("common", "arrival")); !study.Never(arrival) {
		u.common = arrival
		u.domain = int(n.Get("common", "size").Or(float64(u.units)))
	}
	u.hidden = n.Get("hidden").Or(1)
	if u.hidden > 0 && u.repair != nil {
		u.inspection = n.Get("inspection").Or(0)
	}
	u.inService = n.Get("age").TextOr("") == "in-service" && (ages(u.failure) || ages(u.common))
	return u
}

// ages reports a time that is given, and is not exponential.
func ages(d dist.Dist) bool {
	_, exponential := dist.Rate(d)
	return d != nil && !exponential
}

func readNamedStates(n *format.Node) *system {
	var states study.Names
	var transitions []transition
	for _, t := range n.Get("transitions").List() {
		from, _ := states.Add(t.Get("from").Text)
		to, _ := states.Add(t.Get("to").Text)
		transitions = append(transitions, transition{from, to, t.Get("rate").Or(0)})
	}
	failed := make([]bool, len(states.All))
	for _, name := range n.Get("failed").List() {
		state, _ := states.Find(name.Text)
		failed[state] = true
	}
	start, _ := states.Find(n.Get("start").Text)
	return &system{chain: newChain(start, failed, transitions), states: len(failed), names: states.All}
}

func readPRISM(r *study.Reader, n *format.Node) *system {
	const maxStates, maxTransitions = 2_000_000, 20_000_000
	model, err := r.Files.PRISM(n.Get("prism"), strings.TrimSuffix(n.Get("prism").Text, ".tra"), maxStates, maxTransitions)
	if err != nil {
		r.Fail(err)
		return nil
	}
	failed := make([]bool, model.States)
	for _, name := range n.Get("failed").List() {
		label, negated := findLabel(model.Labels, name.Text)
		labelled := make([]bool, model.States)
		for _, state := range model.Labelled[label] {
			labelled[state] = true
		}
		for state := range failed {
			failed[state] = failed[state] || labelled[state] != negated
		}
	}
	transitions := make([]transition, len(model.Transitions))
	for i, t := range model.Transitions {
		transitions[i] = transition{t.From, t.To, t.Rate}
	}
	return &system{chain: newChain(model.Start, failed, transitions), states: model.States}
}

// findLabel returns the place of a label such as "down" or "!up", which the study's reader has found already.
func findLabel(labels []string, name string) (label int, negated bool) {
	inAnyCase := func(label string) bool { return strings.EqualFold(label, name) }
	if !slices.ContainsFunc(labels, inAnyCase) {
		name, negated = strings.CutPrefix(name, "!")
		name = strings.Trim(name, ` "`)
	}
	if slices.Contains(labels, name) {
		return slices.Index(labels, name), negated
	}
	return slices.IndexFunc(labels, inAnyCase), negated
}
