package policies

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// Reconfigure replaces the faulty modules and restarts, at every error.
type Reconfigure struct{}

// Decide implements [modules.Policy].
func (Reconfigure) Decide(*modules.Incident) modules.Action { return modules.Reconfigure() }

// Explain implements [modules.Explainer].
func (Reconfigure) Explain(*modules.Incident) string { return "it never retries" }

// Means implements [Solver].
func (Reconfigure) Means(m modules.Machine) (analytic.Means, error) {
	if exponentialArrivals(m) != nil && oneFaultAtATime(m) == nil {
		return leeShinMeans(m, leeshin.Fixed(0))
	}
	m.Costs.Restore = 0 // a restart is a rollback to the beginning that costs nothing
	return Checkpoint{}.Means(m)
}

// Figures implements [Reporter].
func (Reconfigure) Figures(m modules.Machine, _ []float64) []Figure {
	return leeShinShortcut(m, leeshin.Fixed(0))
}

// Traits implements [Describer].
func (Reconfigure) Traits() Traits { return Traits{Restarts: true} }
