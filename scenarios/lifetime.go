package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/analytic/markov"
	"github.com/faultsim/faultsim/analytic/sethlipsky"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/modules/lifetime"
	"github.com/faultsim/faultsim/scenarios/internal/prism"
	"github.com/faultsim/faultsim/sim"
)

// A lifetimeStudy finds the time to failure of a redundancy or a chain.
type lifetimeStudy struct {
	redundancy *lifetime.Redundancy // nil for a chain
	system     *sethlipsky.System   // nil if some time is not exponential
	states     int                  // the failed ones included
	names      []string             // nil if the states go by their numbers
	at         []float64
	run        runSpec
	unit       string
	notes      []string
}

func (r *reader) lifetimeStudy(root *node, run runSpec, at []float64) *lifetimeStudy {
	l := &lifetimeStudy{at: at, run: run, unit: root.Get("unit").TextOr("")}
	redundancy, chain := root.Get("redundancy"), root.Get("chain")
	r.require((redundancy == nil) != (chain == nil), root, "a lifetime study needs either redundancy or chain")
	switch {
	case r.err != nil:
		return l
	case redundancy != nil:
		r.redundancy(l, redundancy)
		return l
	case chain.Get("prism") != nil:
		r.require(chain.Get("start") == nil && chain.Get("transitions") == nil, chain, "with prism, the files give the start and the transitions; remove those keys")
		l.system = r.prismChain(chain)
	default:
		r.require(chain.Get("start") != nil && chain.Get("transitions") != nil, chain, "give start and transitions, or prism")
		if l.system, l.names = r.namedChain(chain); r.err == nil {
			l.notes = l.strayStates()
		}
	}
	r.require(len(chain.Get("failed").Items) > 0, chain.Get("failed"), "is empty; name at least one")
	if r.err == nil {
		l.states = len(l.system.Failed)
		r.require(!l.system.Failed[l.system.Start], chain.Get("failed"), "the system starts in a failed state; start it in a working one")
	}
	return l
}

func (r *reader) redundancy(l *lifetimeStudy, n *node) {
	u := &lifetime.Redundancy{
		Units: int(n.Get("units").Or(0)), Needed: int(n.Get("needed").Or(0)), Crews: int(n.Get("crews").Or(1)), Coverage: n.Get("coverage").Or(1),
		Failure: r.passing(n.Get("failure"), r.distribution(n.Get("failure"))), Repair: r.distribution(n.Get("repair")),
	}
	r.require(u.Needed <= u.Units, n.Get("needed"), "is more than the %d units; lower it", u.Units)
	l.redundancy, l.states = u, u.Units-u.Needed+2
	if failure, repair, exponential := u.Rates(); exponential && r.err == nil {
		l.system = new(sethlipsky.Redundant(u.Units, u.Needed, u.Crews, failure, repair, u.Coverage))
	}
}

func (r *reader) namedChain(n *node) (*sethlipsky.System, []string) {
	var states names
	system := &sethlipsky.System{}
	for _, t := range n.Get("transitions").List() {
		from, _ := states.add(t.Get("from").Text)
		to, _ := states.add(t.Get("to").Text)
		system.Transitions = append(system.Transitions, markov.Transition{From: from, To: to, Rate: t.Get("rate").Or(0)})
	}
	if r.require(len(states.all) > 0, n, "has no transitions; give at least one"); r.err != nil {
		return nil, nil
	}
	system.Start, system.Failed = r.lookUp(&states, n.Get("start"), "state"), make([]bool, len(states.all))
	for _, name := range n.Get("failed").Items {
		system.Failed[r.lookUp(&states, name, "state")] = true
	}
	return system, states.all
}

// strayStates names the states that nothing leads to. A misspelt name makes one, and silently drops its transition.
func (l *lifetimeStudy) strayStates() (notes []string) {
	entered := make([]bool, len(l.names))
	entered[l.system.Start] = true
	for _, t := range l.system.Transitions {
		entered[t.To] = true
	}
	for state, name := range l.names {
		if !entered[state] && len(notes) < 5 {
			notes = append(notes, fmt.Sprintf("no transition leads to the state %q, so those from it count for nothing; is it misspelt?", name))
		}
	}
	return notes
}

func (r *reader) prismChain(n *node) *sethlipsky.System {
	stem := strings.TrimSuffix(n.Get("prism").Text, ".tra")
	model, err := r.files.prisms.get(stem, func() (*prism.Model, error) {
		var tra, lab prism.File
		var err error
		if tra.Name, tra.Data, err = r.files.read(n.Get("prism"), stem+".tra"); err != nil {
			return nil, err
		}
		if lab.Name, lab.Data, err = r.files.read(n.Get("prism"), stem+".lab"); err != nil {
			return nil, err
		}
		return prism.Read(tra, lab, maxStates, maxTransitions)
	})
	if r.fail(err); err != nil {
		return nil
	}
	var labels names
	for _, label := range model.Labels {
		labels.add(label)
	}
	system := &sethlipsky.System{Start: model.Start, Failed: make([]bool, model.States), Transitions: model.Transitions}
	for _, name := range n.Get("failed").Items {
		label := slices.Index(model.Labels, name.Text) // PRISM's labels may differ in case alone
		if label < 0 {
			label = slices.Index(model.Labels, labels.all[r.lookUp(&labels, name, "label")])
		}
		for _, state := range model.Labelled[label] {
			system.Failed[state] = true
		}
	}
	return system
}

func (l *lifetimeStudy) stateName(state int) string {
	switch {
	case l.names != nil:
		return l.names[state]
	case l.redundancy != nil && state == l.states-1:
		return "failed"
	case l.redundancy != nil:
		return fmt.Sprintf("%d down", state)
	}
	return strconv.Itoa(state)
}

func (l *lifetimeStudy) choose(context.Context, int) ([]Choice, error) { return nil, nil }

// A lifetimeExperiment has the system as the simulator takes it.
type lifetimeExperiment struct {
	*lifetimeStudy
	chain *lifetime.Chain // nil if some time is not exponential
	plan  func() *lifetimePlan
}

func (l *lifetimeStudy) prepare([]Choice) (_ experiment, err error) {
	e := &lifetimeExperiment{lifetimeStudy: l}
	e.plan = sync.OnceValue(e.makePlan)
	switch {
	case l.system == nil:
	case l.redundancy != nil:
		e.chain, err = l.redundancy.Chain()
	default:
		transitions := make([]lifetime.Transition, len(l.system.Transitions))
		for i, t := range l.system.Transitions {
			transitions[i] = lifetime.Transition(t)
		}
		e.chain, err = lifetime.NewChain(l.system.Start, l.system.Failed, transitions)
	}
	return e, err
}

// A plainRun follows the system until it fails, a time limit, or a budget of events.
type plainRun func(stream *sim.Stream, limit float64, budget int64, timeIn []float64) lifetime.Life

func (e *lifetimeExperiment) newPlainRun() plainRun {
	if e.chain != nil {
		return e.chain.Run
	}
	return lifetime.NewUnits(*e.redundancy).Run
}

func (e *lifetimeExperiment) trace(key sim.Key, replication uint64, log func(string) func(modules.Event)) error {
	var stream sim.Stream
	stream.Open(key.Child(forLife), replication)
	record := log("")
	enter := func(time float64, state int) {
		event := modules.Event{Time: time, Kind: "state", Detail: e.stateName(state)}
		if e.system != nil && e.system.Failed[state] {
			event.Kind = "failure"
		}
		record(event)
	}
	if e.chain != nil {
		e.chain.Trace(&stream, traceBudget, enter)
		return nil
	}
	units := lifetime.NewUnits(*e.redundancy)
	units.Observer = func(time float64, down int) {
		record(modules.Event{Time: time, Kind: "state", Detail: fmt.Sprintf("%d down", down)})
	}
	enter(0, 0)
	if life := units.Run(&stream, math.Inf(1), traceBudget+int64(e.redundancy.Units), nil); life.Failed {
		record(modules.Event{Time: life.Time, Kind: "failure", Detail: "failed"})
	}
	return nil
}
