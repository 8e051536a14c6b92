// Package policies holds the recovery policies. Each is a [modules.Policy], and
// most can also say what the analytic models predict for them.
package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// A Solver is a policy whose means can be found without simulating.
type Solver interface {
	// Means solves the very model that the simulator runs. An error of type
	// [Assumption] says why that cannot be done for this machine.
	Means(modules.Machine) (analytic.Means, error)
}

// A Reporter is a policy with further figures to show: its decisions, or a paper's shortcuts.
type Reporter interface {
	// Figures returns them. A curve is given at the points in at.
	Figures(m modules.Machine, at []float64) []Figure
}

// A Figure is a solver's contribution to a row of results. What it lacks is nil.
type Figure struct {
	Measure                string
	At, Exact, Approximate *float64
	Note                   string
}

// An Assumption is one that a solver makes, and that the machine does not meet.
type Assumption string

func (a Assumption) Error() string { return "the solver assumes " + string(a) }

// retryOnce is the answer of every policy that retries for a time, and then gives up.
func retryOnce(i *modules.Incident, duration float64) modules.Action {
	if i.Last == 0 && duration != 0 {
		return modules.RetryFor(duration)
	}
	return modules.Reconfigure()
}

func explainRetry(i *modules.Incident, basis string) string {
	switch {
	case i.Last != 0:
		return "the retry failed"
	case i.Returning:
		return fmt.Sprintf("a returning fault with %.4g of work left%s", i.WorkLeft, basis)
	}
	return fmt.Sprintf("a new fault with %.4g of work left%s", i.WorkLeft, basis)
}
