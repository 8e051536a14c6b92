// Package solvers is the table of the solvers: which policies each knows, which features of a machine it handles, and what it gives.
//
// A solver declines any feature that it does not list, so a new field of a machine needs no edit here.
// To teach a solver one, put it into the solver's model and add it to what the solver handles.
package solvers

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// A solver is one entry of the table. What it does not give is nil.
type solver struct {
	name  string
	knows func(modules.Policy) bool
	// handles is held against the machine, the plan and the policy's settings. It is nil if a policy answers for itself.
	handles *features.Set
	// assumes checks what no one field tells, on a machine whose features are handled.
	assumes func(modules.Machine, modules.Policy) error

	// beyondGeneral marks one that takes machines which the general solver does not. For those, its reason to decline is the one to show.
	beyondGeneral bool
	// timesReconfiguring marks one whose Means.Reconfiguring stands even if it is 0.
	timesReconfiguring bool

	means, sketch func(modules.Machine, modules.Policy) (analytic.Means, error)
	distribution  func(modules.Machine, modules.Policy) (analytic.Distribution, error)
	period        func(modules.Machine, modules.Policy) (mission.Period, error)
	optimum       func(m modules.Machine, p modules.Policy, keys []string) *policies.Optimum
	figures       func(m modules.Machine, p modules.Policy, at []float64) []policies.Figure
	// excuse returns the notes that stand in place of its figures if it declines.
	excuse func(m modules.Machine, p modules.Policy, why error) []policies.Figure
}

// table is in the order in which solvers are asked, and their figures shown.
// The general solver comes after them all, as it alone must be given an allowance.
var table = []*solver{
	ownSketch, ownMeans, ownDistribution, ownOptimum, ownFigures,
	closedForm, leeShin, largeJob, rollbackTail, simplexMission, tmrReexecute, tmrBayes,
	votingMission,
	retryLimits, bayesVerdict, houShinPeriod, korenEquations, publishedGoodput,
}

// is reports that a policy has the very type P, or implements it. One that only embeds a built-in policy may decide otherwise.
func is[P any](p modules.Policy) bool {
	_, ok := p.(P)
	return ok
}

// byValue lets a pointer to a built-in policy stand for it.
func byValue(p modules.Policy) modules.Policy {
	switch p := p.(type) {
	case *policies.Reconfigure:
		return *p
	case *policies.FixedRetry:
		return *p
	case *policies.Checkpoint:
		return *p
	case *policies.Koren:
		return *p
	case *policies.TMRReexecute:
		return *p
	}
	return p
}

// declines returns why the solver does not apply to a policy that it knows, or nil.
func (s *solver) declines(m modules.Machine, p modules.Policy) error {
	if s.handles == nil {
		return nil
	}
	if err := s.handles.Check(m, modules.PlanOf(p), p); err != nil {
		return err
	}
	if s.assumes == nil {
		return nil
	}
	return s.assumes(m, p)
}

func isDeclined(err error) bool { return errors.As(err, new(analytic.Assumption)) }

func assume(holds bool, what analytic.Assumption) error {
	if holds {
		return nil
	}
	return what
}
