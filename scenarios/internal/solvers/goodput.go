package solvers

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

var publishedGoodput = &solver{
	name:    "the published goodput",
	knows:   is[policies.Checkpoint],
	handles: handles(roughly, levelsAndVerification, checkpointPlans, retryBeforeRollback),
	figures: goodputFigures,
}

// goodputFigures gives, with one level, the approximation of goodput by Kokolis et al.
// To theirs it adds the drain, and takes the reconfiguration at its mean over the faults.
func goodputFigures(m modules.Machine, policy modules.Policy, _ []float64) []policies.Figure {
	p := policy.(policies.Checkpoint)
	levels := levelsOf(m, p)
	if len(levels) > 1 || p.Interval == 0 || p.Interval >= m.Workload.Length().Mean() {
		return nil
	}
	level := levels[0]
	var lost float64 // the share of the time
	for i, g := range m.Groups() {
		module := m.Modules[i]
		rate := float64(g.Count) * models.MeanRate(g)
		if module.Common != nil {
			rate += float64(module.Domains()) * models.MeanRate(faults.Group{Process: module.Common.Faults})
		}
		reconfigure := m.Costs.Reconfigure
		if module.Reconfigure != nil {
			reconfigure = module.Reconfigure.Mean()
		}
		lost += rate * (reconfigure + level.Restore + level.Drain + p.Interval/2)
	}
	if !(lost < 1) {
		return []policies.Figure{{Measure: measures.Goodput.Name, Note: "no approximation: faults are too frequent for the published one"}}
	}
	figure := policies.Figure{Measure: measures.Goodput.Name, Approximate: new((1 - lost) / (1 + level.Checkpoint/p.Interval))}
	leftOut := func(module modules.Module) bool {
		return module.Spares != nil || module.Timeout > 0 || module.Latent > 0
	}
	if p.Verifies || p.Retry > 0 || slices.ContainsFunc(m.Modules, leftOut) {
		figure.Note = "the published approximation knows nothing of spares, timeouts, retries or silent errors"
	}
	return []policies.Figure{figure}
}
