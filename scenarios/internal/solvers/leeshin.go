package solvers

import (
	"cmp"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// leeShin solves equations 1 to 4 of Lee and Shin. Its figure is the completion time by the paper's V1(x) = x.
var leeShin = &solver{
	name:    "Lee and Shin's equations",
	knows:   func(p modules.Policy) bool { return retriesAndRestarts(p) || is[*policies.LeeShin](p) },
	handles: handles(withoutVoting, drawnArrivals, asGoodAsNew, latencies, fixedWork, timedRetries),
	assumes: leeShinAssumes,
	means:   leeShinMeans,
	figures: leeShinShortcut,
}

func oneFaultAtATime(m modules.Machine) error {
	return assume(models.OneFaultAtATime(m), "one module, which holds one fault at a time")
}

func leeShinAssumes(m modules.Machine, _ modules.Policy) error {
	if err := oneFaultAtATime(m); err != nil {
		return err
	}
	g := m.Groups()[0]
	_, exponential := g.Rate()
	return cmp.Or(
		assume(exponential || g.Array == nil, "drawn arrivals, not an array whose faults pile up"),
		assume(exponential || g.Harmless == 0, "exponential arrivals where some faults are dropped"),
		assume(m.Workload.Tasks <= 1 || exponential && g.IntermittentShare == 0, "that each task starts on hardware as good as new"))
}

func leeShinMeans(m modules.Machine, p modules.Policy) (analytic.Means, error) {
	retry, fixed := asFixedRetry(p)
	if !fixed {
		basis := p.(*policies.LeeShin).Basis()
		return basis.Means, basis.Unsolved
	}
	solution, err := models.LeeShin(m)[0].Solve(leeshin.Fixed(retry.Duration))
	if err != nil {
		return analytic.Means{}, err
	}
	return solution.Means, nil
}

func leeShinShortcut(m modules.Machine, p modules.Policy, _ []float64) []policies.Figure {
	retry, fixed := asFixedRetry(p)
	if !fixed {
		return nil // it comes with the limits, which need the same shortcut
	}
	shortcut := models.LeeShin(m)[0].Shortcut(leeshin.Fixed(retry.Duration))
	return []policies.Figure{{Measure: measures.CompletionTime.Name, Approximate: &shortcut.CompletionTime.Value}}
}
