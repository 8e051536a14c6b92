package released

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
)

// What the releases are known to have got wrong.
const (
	savedBy    = "the release that saved this run "
	runItAgain = "; run the scenario again"

	missedWaysToFail = savedBy + "could miss the likeliest way to fail when it weighted a system that is not exponential" + runItAgain
	missedRareArrays = savedBy + "never biased a memory array in a task, so its estimates leave out an array's rare failures" + runItAgain
	missedOutages    = savedBy + "could miss long outages that lie behind rare steps, and so report too little down time" + runItAgain
	missedLatent     = savedBy + "overlooked latent errors that fell due during a restore" + runItAgain
	struckIdle       = savedBy + "let the first fault strike modules that cannot fail, so its estimates are wrong" + runItAgain
	unscaledLog      = savedBy + "did not scale a log to a count that was set or swept, so every size met the same faults" + runItAgain
	plannedOtherwise = savedBy + "planned the retries of some policies worse on several modules, so they get no exact values" + runItAgain
)

// addErrata notes where the release was wrong, and withholds today's solutions where those are of another model.
func (p *Point) addErrata(e *experiment, machine modules.Machine) {
	if p.inDoubt != nil {
		e.unsolved = []string{everyPolicy}
		e.notes = append(e.notes, savedBy+"may have read "+sheet.Listed(p.inDoubt)+" otherwise than this one does, "+
			"so the estimates come without exact values or approximations")
	}
	if slices.ContainsFunc(machine.Modules, func(m modules.Module) bool { return m.Faults.Array != nil }) {
		e.notes = append(e.notes, missedRareArrays)
	}
	if slices.ContainsFunc(p.root.Get("modules").List(), p.leftUnscaled) {
		e.notes = append(e.notes, unscaledLog)
	}
	if p.release == first {
		p.addFirstErrata(e, machine)
	}
}

// leftUnscaled reports that a module replayed a log of another size, or of an unknown one, as if it were of its own.
func (p *Point) leftUnscaled(module *format.Node) bool {
	if module.Get("log") == nil || module.Get("replay").TextOr("true") != "true" {
		return false
	}
	taken, _ := p.reader.Recorded.Watched(module)
	watched, known := p.recorded.Watched(module)
	return !known || watched != taken
}

func (p *Point) addFirstErrata(e *experiment, machine modules.Machine) {
	groups := machine.Groups()
	canFail := func(g faults.Group) bool { return !g.Never() }
	if p.study() == "retry" && slices.ContainsFunc(groups, faults.Group.Never) && slices.ContainsFunc(groups, canFail) {
		e.unsolved = []string{everyPolicy}
		e.notes = append(e.notes, struckIdle)
	}
	hasLatent := slices.ContainsFunc(machine.Modules, func(m modules.Module) bool { return m.Latent > 0 && m.Latency != nil })
	if p.study() == "task" && hasLatent && p.root.Get("costs", "restore").Or(0) > 0 {
		e.notes = append(e.notes, missedLatent)
	}
	for _, n := range p.root.Get("policies").List() {
		kind := n.Get("type").Text
		isLeeShin := strings.HasPrefix(kind, "lee-shin")
		if len(groups) > 1 && (isLeeShin || kind == "hou-shin") || isLeeShin && groups[0].Count > 1 {
			e.unsolved = append(e.unsolved, policyName(n))
			e.notes = append(e.notes, plannedOtherwise)
		}
	}
}
