package catalog

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/modules"
)

// UnusedCostNotes names the costs that no policy pays. A policy that is not built in may pay any.
func UnusedCostNotes(specs []Spec, costs modules.Costs) (notes []string) {
	for _, cost := range []struct {
		name string
		time float64
	}{{"retry", costs.Retry}, {"restore", costs.Restore}, {"checkpoint", costs.Checkpoint}, {"vote", costs.Vote}} {
		pays := func(p Spec) bool { return p.Own || slices.Contains(p.Costs, cost.name) }
		if cost.time > 0 && !slices.ContainsFunc(specs, pays) {
			notes = append(notes, fmt.Sprintf("costs.%s has no effect, as no policy uses it", cost.name))
		}
	}
	return notes
}
