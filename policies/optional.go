package policies

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// This file holds all that a scenario may ask of a policy beyond its decisions. Each is optional, and open to any policy.

// A Solver is a policy whose means can be found without simulating.
type Solver interface {
	// Means solves the very model that the simulator runs. An error of type
	// [Assumption] says why that cannot be done for this machine.
	Means(modules.Machine) (analytic.Means, error)
}

// A Distributor is a policy whose completion time has a known distribution.
type Distributor interface {
	// Distribution solves the very model that the simulator runs, or says why not as [Solver] does.
	Distribution(modules.Machine) (analytic.Distribution, error)
}

// A Sketcher is a [Solver] with a quicker answer, good enough to rank settings by.
// It needs only the completion time, and the reconfigurations if they have a price. One that lacks those is passed over.
type Sketcher interface {
	Sketch(modules.Machine) (analytic.Means, error)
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

// An Optimizer is a policy that knows the settings with the least mean completion time.
type Optimizer interface {
	// Optimum returns the best values of the given keys, with the other settings as they are, or nil if it cannot tell.
	Optimum(m modules.Machine, keys []string) *Optimum
}

// An Optimum is the best values of some keys. An interval is in running time.
type Optimum struct {
	Values      []float64
	How         string // such as "the optimum of the exact solver"
	Approximate bool   // it is that of a shortcut, not of the simulated machine
}

// A Measurer is a policy with simulated measures of its own.
type Measurer interface {
	Measures(modules.Machine) []Measure
}

// A Measure is something to observe in each task. Its row gives the mean.
type Measure struct {
	Name string // "" to show no row
	// Of is called by all workers at once.
	Of func(*modules.Task) float64
	// PerInstruction makes Of a count of events, and the row their chance for one instruction that is exposed to faults.
	PerInstruction bool
}

// An Apprentice is a policy that learns what another knows. Its results include its regret against that one.
type Apprentice interface {
	// Oracle returns the policy that knows. Apprentices that give one name share one oracle.
	Oracle(modules.Machine) (name string, oracle modules.Policy)
}

// A Concluder is a [modules.Learner] that weighs hypotheses. Its results include how soon it is confident, and how often wrongly.
type Concluder interface {
	// Conclusion returns what it has concluded in this replication.
	Conclusion() Conclusion
	// Confidence returns the belief at which it concludes.
	Confidence() float64
	// Truth returns the hypothesis that holds on the machine, or -1 if no one does.
	Truth(modules.Machine) int
}

// A Describer is a policy that says what an error can cost under it.
type Describer interface {
	Traits() Traits
}

// Traits tell how far a rare event can move a mean, and whether the mean can be infinite.
type Traits struct {
	// RetryLimit is the longest that it waits for one fault to end.
	RetryLimit float64
	// Restarts says that giving up loses all the task's work, checkpoints or none.
	Restarts bool
	// Executions is, on a machine that votes, how often it may run a task or piece before it reconfigures; 0 if that is not fixed.
	Executions int
	Backoff    float64 // before each of those but the first
}

// TraitsOf returns a policy's traits. One that does not describe itself may wait for any
// fault, and is taken to keep its progress if it takes checkpoints.
func TraitsOf(p modules.Policy) Traits {
	if describer, ok := p.(Describer); ok {
		return describer.Traits()
	}
	return Traits{RetryLimit: math.Inf(1), Restarts: modules.PlanOf(p).Interval == 0}
}
