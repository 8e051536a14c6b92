package solvers

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/simplex"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

var (
	errUnknownPolicy  = analytic.Assumption("a policy that it knows")
	errNoDistribution = errors.New("no solver gives the distribution of this policy's completion time")
	errSkipped        = errors.New("the solver would take much longer than the simulation; the command `solve` runs it")
)

// A solution is the means of one policy.
type solution struct {
	analytic.Means
	corruption *analytic.Value // nil if the solver does not give it
}

// solve returns the exact means, of which some may be notGiven. If it comes to the general solver, that may spend so many operations.
func solve(m modules.Machine, p modules.Policy, effort float64) (solution, error) {
	m = withoutAmplePools(m, p)
	means, asked, err := tableMeans(m, p, false)
	if err == nil && isPartial(means) {
		return completed(means, m, p, effort), nil
	}
	if err == nil || errors.Is(err, analytic.ErrHopeless) {
		return solution{Means: means}, err
	}
	hasBetterReason := asked != nil && asked.beyondGeneral && generalHandles.Check(m, modules.PlanOf(p)) != nil
	if hasBetterReason {
		return solution{}, err
	}
	return solveGenerally(m, p, effort)
}

func solveGenerally(m modules.Machine, p modules.Policy, effort float64) (solution, error) {
	general, err := generalSolve(m, p, effort)
	if errors.Is(err, simplex.ErrEffort) && effort < mostEffort {
		err = errSkipped
	}
	return solution{atMachinesCost(general.Means, m), &general.Corruption}, err
}

// tableMeans returns the answer of the first solver that does not decline, or else the reason of the last that was asked.
func tableMeans(m modules.Machine, p modules.Policy, sketchWillDo bool) (means analytic.Means, asked *solver, err error) {
	m = withoutAmplePools(m, p)
	p = byValue(p)
	err = errUnknownPolicy
	for _, s := range table {
		answer := s.means
		if sketchWillDo && s.sketch != nil {
			answer = s.sketch
		}
		if answer == nil || !s.knows(p) {
			continue
		}
		asked = s
		err = s.declines(m, p)
		if err == nil {
			means, err = answer(m, p)
		}
		if isDeclined(err) {
			continue
		}
		if !s.timesReconfiguring {
			means = atMachinesCost(means, m)
		}
		return means, asked, err
	}
	return analytic.Means{}, asked, err
}

// distributionOf returns that of the completion time. The error is errNoDistribution if no solver knows the policy.
func distributionOf(m modules.Machine, p modules.Policy) (analytic.Distribution, error) {
	m = withoutAmplePools(m, p)
	p = byValue(p)
	s := distributor(p)
	if s == nil {
		return nil, errNoDistribution
	}
	if err := s.declines(m, p); err != nil {
		return nil, err
	}
	return s.distribution(m, p)
}

func distributor(p modules.Policy) *solver {
	for _, s := range table {
		if s.distribution != nil && s.knows(p) {
			return s
		}
	}
	return nil
}

// Optimum returns the best values of some keys, or nil if no solver can tell them without a search.
func Optimum(m modules.Machine, p modules.Policy, keys []string) *policies.Optimum {
	m = withoutAmplePools(m, p)
	p = byValue(p)
	for _, s := range table {
		if s.optimum != nil && s.knows(p) && s.declines(m, p) == nil {
			return s.optimum(m, p, keys)
		}
	}
	return nil
}

// figuresOf returns a policy's decisions and the papers' shortcuts. A curve is given at the points in at.
func figuresOf(m modules.Machine, p modules.Policy, at []float64) (figures []policies.Figure) {
	m = withoutAmplePools(m, p)
	p = byValue(p)
	for _, s := range table {
		if s.figures == nil || !s.knows(p) {
			continue
		}
		why := s.declines(m, p)
		if why == nil {
			figures = append(figures, s.figures(m, p, at)...)
		} else if s.excuse != nil {
			figures = append(figures, s.excuse(m, p, why)...)
		}
	}
	return figures
}
