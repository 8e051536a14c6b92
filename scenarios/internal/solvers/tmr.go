package solvers

import (
	"cmp"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

var tmrFeatures = features.Join(withVoting, exponentialArrivals, commonFaults, unretryableErrors, fixedWork,
	features.Any(func(p *modules.Plan) []any { return []any{&p.Rollback} }))

var tmrReexecute = &solver{
	name:  "re-execution on a voting machine",
	knows: is[policies.TMRReexecute],
	handles: handles(tmrFeatures,
		features.Any(func(p *policies.TMRReexecute) []any { return []any{&p.Votes, &p.Reexecutions, &p.Backoff, &p.Rollback} })),
	assumes:       tmrAssumes,
	beyondGeneral: true,
	means:         reexecuteMeans,
	distribution:  reexecuteDistribution,
	figures:       tmrFailureFigures,
}

var tmrBayes = &solver{
	name:          "the belief of tmr-bayes",
	knows:         is[*policies.TMRBayes],
	handles:       handles(tmrFeatures),
	assumes:       tmrAssumes,
	beyondGeneral: true,
	means: func(m modules.Machine, p modules.Policy) (analytic.Means, error) {
		return ofOneTask(m, p.(*policies.TMRBayes).Basis().Solve)
	},
	sketch: func(m modules.Machine, p modules.Policy) (analytic.Means, error) {
		return ofOneTask(m, p.(*policies.TMRBayes).Basis().Sketch)
	},
	figures: tmrFailureFigures,
	excuse: func(modules.Machine, modules.Policy, error) []policies.Figure {
		const note = "the policy's belief takes all times as exponential with the same means, " +
			"the work as its mean, and one fault to a replica"
		return []policies.Figure{{Measure: measures.CompletionTime.Name, Note: note}}
	},
}

func tmrAssumes(m modules.Machine, _ modules.Policy) error {
	model, inexact := models.TMR(m)
	return cmp.Or(assume(m.Redundant(), "a module that votes"), inexact,
		assume(model.MaxFaults == 1, "that a replica holds one fault at a time"))
}

func ofOneTask(m modules.Machine, solve func() (analytic.Means, error)) (analytic.Means, error) {
	if m.Workload.Tasks > 1 {
		return analytic.Means{}, analytic.Assumption("one task, as the belief carries the whole history from task to task")
	}
	return solve()
}

func reexecuteMeans(m modules.Machine, policy modules.Policy) (analytic.Means, error) {
	p := policy.(policies.TMRReexecute)
	s := models.TMRSolver(m, p.Plan(), p.Backoff)
	return s.Reexecute(p.Reexecutions, max(1, m.Workload.Tasks))
}

func reexecuteDistribution(m modules.Machine, policy modules.Policy) (analytic.Distribution, error) {
	p := policy.(policies.TMRReexecute)
	s := models.TMRSolver(m, p.Plan(), p.Backoff)
	return s.Distribution(p.Reexecutions, max(1, m.Workload.Tasks))
}

// tmrFailureFigures gives the chance and the time of a TMR failure on new hardware.
func tmrFailureFigures(m modules.Machine, p modules.Policy, _ []float64) []policies.Figure {
	first := models.TMRSolver(m, modules.PlanOf(p), 0).Failures()
	figures := []policies.Figure{
		{Measure: measures.TMRFailure.Name, Exact: &first.Probability},
		{Measure: measures.TMRMTTF.Name, Exact: &first.MTTF},
	}
	if first.Probability > 0 {
		figures = append(figures, policies.Figure{Measure: measures.TMRFailureTime.Name, Exact: &first.Time})
	}
	return figures
}
