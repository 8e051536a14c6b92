package solvers

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// A user's policy answers for itself, through the optional interfaces.
var (
	ownMeans = &solver{
		name:               "the policy's own means",
		knows:              is[policies.Solver],
		timesReconfiguring: true,
		beyondGeneral:      true,
		means: func(m modules.Machine, p modules.Policy) (analytic.Means, error) {
			means, err := p.(policies.Solver).Means(m)
			return markOmitted(means, m), err
		},
	}
	ownSketch = &solver{
		name:               "the policy's own sketch",
		knows:              is[policies.Sketcher],
		timesReconfiguring: true,
		sketch: func(m modules.Machine, p modules.Policy) (analytic.Means, error) {
			means, err := p.(policies.Sketcher).Sketch(m)
			return markOmitted(means, m), err
		},
	}
	ownDistribution = &solver{
		name:  "the policy's own distribution",
		knows: is[policies.Distributor],
		distribution: func(m modules.Machine, p modules.Policy) (analytic.Distribution, error) {
			return p.(policies.Distributor).Distribution(m)
		},
	}
	ownOptimum = &solver{
		name:  "the policy's own optimum",
		knows: is[policies.Optimizer],
		optimum: func(m modules.Machine, p modules.Policy, keys []string) *policies.Optimum {
			return p.(policies.Optimizer).Optimum(m, keys)
		},
	}
	ownFigures = &solver{
		name:  "the policy's own figures",
		knows: is[policies.Reporter],
		figures: func(m modules.Machine, p modules.Policy, at []float64) []policies.Figure {
			return p.(policies.Reporter).Figures(m, at)
		},
	}
)
