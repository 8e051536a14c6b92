package study

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// IdleKeyNotes names the modules' keys that cannot affect the scenario.
func IdleKeyNotes(machine modules.Machine, list *format.Node) (notes []string) {
	mix := machine.Workload.Mix
	for i, m := range machine.Modules {
		idle := func(key, why string) {
			if list.Items[i].Get(key) != nil {
				notes = append(notes, fmt.Sprintf("the %s of %s has no effect: %s", key, m.Name, why))
			}
		}
		if m.Latent == 0 {
			idle("scrub", "it finds latent errors, and coverage is 1. For faults that pile up in a memory, give it an array")
			idle("latency", "coverage is 1, so every error is detected at once")
		}
		if m.Latent == 1 {
			idle("timeout", "it delays errors that are detected at once, and coverage is 0")
		}
		usesIt := func(c modules.Class) bool { return c.Share > 0 && slices.Contains(c.Uses, i) }
		if len(mix) > 0 && !slices.ContainsFunc(mix, usesIt) {
			idle("arrival", "no class of the mix uses it")
		}
	}
	return notes
}
