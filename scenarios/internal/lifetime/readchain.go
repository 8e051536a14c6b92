package lifetime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"github.com/faultsim/faultsim/internal/analytic/sethlipsky"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

func (q *question) readChain(r *study.Reader, n *format.Node) {
	start, transitions, failed := n.Get("start"), n.Get("transitions"), n.Get("failed")
	var meant []bool
	if n.Get("prism") != nil {
		r.Require(start == nil && transitions == nil, n, "with prism, the files give the start and the transitions; remove those keys")
		r.Require(n.Get("states") == nil, n.Get("states"), "a prism chain is taken as it is; remove this key")
		q.system = readPRISM(r, n)
	} else {
		r.Require(start != nil && transitions != nil, n, "give start and transitions, or prism")
		var states study.Names
		q.system = readNamedStates(r, n, &states)
		q.names = states.All
		meant = readMeant(r, n.Get("states"), &states)
	}
	r.Require(len(failed.Items) > 0, failed, "is empty; name at least one")
	if r.Err != nil {
		return
	}
	q.states = len(q.system.Failed)
	r.Require(!q.system.Failed[q.system.Start], failed, "the system starts in a failed state; start it in a working one")
	if q.names != nil {
		q.checkStates(r, n, meant)
		r.Notes = append(r.Notes, q.strayStates(meant)...)
	}
}

func readNamedStates(r *study.Reader, n *format.Node, states *study.Names) *sethlipsky.System {
	system := &sethlipsky.System{}
	for _, t := range n.Get("transitions").List() {
		from, _ := states.Add(t.Get("from").Text)
		to, _ := states.Add(t.Get("to").Text)
		system.Transitions = append(system.Transitions, markov.Transition{From: from, To: to, Rate: t.Get("rate").Or(0)})
	}
	r.Require(len(states.All) > 0, n, "has no transitions; give at least one")
	if r.Err != nil {
		return nil
	}
	system.Start = r.LookUp(states, n.Get("start"), "state")
	system.Failed = make([]bool, len(states.All))
	for _, name := range n.Get("failed").Items {
		_, known := states.Find(name.Text)
		r.Require(known || !strings.HasPrefix(name.Text, "!"), name, "! negates only the labels of a prism chain; list the failed states")
		system.Failed[r.LookUp(states, name, "state")] = true
	}
	return system
}

// readMeant marks the states that are declared to be no slips.
func readMeant(r *study.Reader, list *format.Node, states *study.Names) []bool {
	if r.Err != nil {
		return nil
	}
	meant := make([]bool, len(states.All))
	for _, name := range list.List() {
		meant[r.LookUp(states, name, "state")] = true
	}
	return meant
}

// strayStates names the states that nothing leads to. A misspelt name makes one, and silently drops its transition.
func (q *question) strayStates(meant []bool) (notes []string) {
	const mostNotes = 5
	entered := make([]bool, len(q.names))
	entered[q.system.Start] = true
	for _, t := range q.system.Transitions {
		entered[t.To] = true
	}
	for state, name := range q.names {
		if !entered[state] && !meant[state] && len(notes) < mostNotes {
			notes = append(notes, fmt.Sprintf("no transition leads to the state %q, so those from it count for nothing; is it misspelt?", name))
		}
	}
	return notes
}

func readPRISM(r *study.Reader, n *format.Node) *sethlipsky.System {
	stem := strings.TrimSuffix(n.Get("prism").Text, ".tra")
	model, err := r.Files.PRISM(n.Get("prism"), stem, maxStates, maxTransitions)
	if err != nil {
		r.Fail(err)
		return nil
	}
	var labels study.Names
	for _, label := range model.Labels {
		labels.Add(label)
	}
	system := &sethlipsky.System{Start: model.Start, Failed: make([]bool, model.States), Transitions: model.Transitions}
	for _, name := range n.Get("failed").Items {
		label, negated := findLabel(r, model.Labels, &labels, *name)
		labelled := make([]bool, model.States)
		for _, state := range model.Labelled[label] {
			labelled[state] = true
		}
		for state, has := range labelled {
			if has != negated {
				system.Failed[state] = true
			}
		}
	}
	return system
}

// findLabel returns the place of a label such as "down" or "!up". PRISM's labels
// may differ in case alone, so the exact spelling comes first.
func findLabel(r *study.Reader, exact []string, anyCase *study.Names, name format.Node) (label int, negated bool) {
	if _, known := anyCase.Find(name.Text); !known {
		name.Text, negated = strings.CutPrefix(name.Text, "!")
		name.Text = strings.Trim(name.Text, ` "`) // PRISM writes !"up"
	}
	label = slices.Index(exact, name.Text)
	if label < 0 {
		label = slices.Index(exact, anyCase.All[r.LookUp(anyCase, &name, "label")])
	}
	return label, negated
}
