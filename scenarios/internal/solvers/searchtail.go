package solvers

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

const (
	// tailSearchEffort is about what a search by simulation takes. It is the same under run and solve, so that both choose alike.
	tailSearchEffort = 1.5e10
	// candidateEffort is the most that one value of a candidate's distribution may take.
	candidateEffort = tailSearchEffort / 200
	// clearlyWorse is a factor that no breaking of ties can make up for.
	clearlyWorse = 1.001
)

// A tailSearch is the progress of a search for a deadline or a quantile by the exact distribution.
type tailSearch struct {
	effort   float64     // so far
	leader   *tailLeader // nil until a candidate is solved
	unsolved int         // candidates that were passed over for their size
}

type tailLeader struct{ objective, score, mean, effort float64 }

// Caveat returns what a choice's note must add.
func (s *Search) Caveat() string {
	if s.tail.unsolved == 0 {
		return ""
	}
	const caveat = "; %d of the settings tried were too large to solve, and were passed over for their longer mean time"
	return fmt.Sprintf(caveat, s.tail.unsolved)
}

// spend charges the search for so many values of a distribution.
func (t *tailSearch) spend(d analytic.Distribution, survivals float64) error {
	t.effort += survivals * d.Effort()
	if t.effort > tailSearchEffort {
		return errTooCostly
	}
	return nil
}

// passOver rules out a candidate that is too large to solve, if it lies far from the leader and is slower on average.
// Any other may well be the best, so that only a simulation can choose.
func (t *tailSearch) passOver(mean float64) error {
	const farSmaller = 4
	if t.leader == nil {
		return tune.ErrNoSolver
	}
	isSlower := mean > t.leader.mean
	isFar := t.leader.effort < candidateEffort/farSmaller
	if !isSlower || !isFar {
		return tune.ErrNoSolver
	}
	t.unsolved++
	return errTooCostly
}

// TailScore returns a deadline's or a quantile's objective, raised by a trifle so that the mean time breaks ties.
// Settings that surely lose to the leader may get a rough score.
func (s *Search) TailScore(policy modules.Policy) (float64, error) {
	if distributor(byValue(policy)) == nil {
		return 0, tune.ErrNoSolver
	}
	if score, lost := s.losesWithoutFaults(policy); lost {
		return score, nil
	}
	mean := s.meanTime(policy)
	distribution, err := distributionOf(s.Machine, policy)
	if err != nil || distribution.Effort() > candidateEffort {
		return 0, s.tail.passOver(mean)
	}
	objective, err := s.solveDistribution(distribution)
	if err != nil {
		return 0, tune.ErrNoSolver
	}
	score := objective * tieBreak(mean/s.Machine.Workload.Length().Mean())
	if s.tail.leader == nil || score < s.tail.leader.score {
		s.tail.leader = &tailLeader{objective: objective, score: score, mean: mean, effort: distribution.Effort()}
	}
	return score, nil
}

// TailObjective returns the objective itself, or +Inf if it is beyond the solver or its allowance.
func (s *Search) TailObjective(policy modules.Policy) float64 {
	distribution, err := distributionOf(s.Machine, policy)
	if err != nil || distribution.Effort() > candidateEffort {
		return math.Inf(1)
	}
	objective, err := s.solveDistribution(distribution)
	if err != nil {
		return math.Inf(1)
	}
	return objective
}

// losesWithoutFaults spares the solver very many checkpoints or votes, which are the costliest to solve.
func (s *Search) losesWithoutFaults(policy modules.Policy) (score float64, lost bool) {
	least, leader := s.LeastTime(policy), s.tail.leader
	switch {
	case leader == nil:
		return 0, false
	case s.Objective.Deadline:
		lateness := least / s.Machine.Workload.Deadline
		losesTies := leader.objective < 1 || least > leader.mean
		return clearlyWorse * lateness, lateness > s.DeadlineSlack && losesTies
	}
	return least, least > clearlyWorse*leader.objective
}

func (s *Search) solveDistribution(d analytic.Distribution) (float64, error) {
	if s.Objective.Deadline {
		return s.solveMiss(d)
	}
	return s.solveQuantile(d)
}

func (s *Search) solveMiss(d analytic.Distribution) (float64, error) {
	// negligible keeps the score above 0, where no factor could break a tie.
	negligible := s.NegligibleChance()
	if err := s.tail.spend(d, 1); err != nil {
		return 0, err
	}
	miss, err := d.Survival(s.Machine.Workload.Deadline)
	// The solver's error must not choose among chances that it cannot tell from 0 or 1.
	switch {
	case miss.Value <= miss.Error:
		return negligible, err
	case miss.Value >= 1-miss.Error:
		return 1 + negligible, err
	}
	return miss.Value + negligible, err
}

// solveQuantile seeks the quantile only if it beats the leader's, which takes far less to find out.
func (s *Search) solveQuantile(d analytic.Distribution) (float64, error) {
	if s.tail.leader != nil {
		score, beats, err := s.holdToLeader(d)
		if err != nil || !beats {
			return score, err
		}
	}
	if err := s.tail.spend(d, survivalsPerQuantile); err != nil {
		return 0, err
	}
	quantile, err := d.Quantile(s.Objective.Level)
	return quantile.Value, err
}

// holdToLeader gives a candidate with the leader's quantile that value, and a worse one a score that grows with its tail there.
func (s *Search) holdToLeader(d analytic.Distribution) (score float64, beats bool, err error) {
	const justBefore, slope = 1 - 1e-9, 0.01
	best, allowed := s.tail.leader.objective, 1-s.Objective.Level
	if err := s.tail.spend(d, 1); err != nil {
		return 0, false, err
	}
	longer, err := d.Survival(best)
	if err != nil || longer.Value > allowed {
		return best * (clearlyWorse + slope*math.Log(longer.Value/allowed)), false, err
	}
	if err := s.tail.spend(d, 1); err != nil {
		return 0, false, err
	}
	longer, err = d.Survival(best * justBefore)
	return best, longer.Value <= allowed, err
}

// meanTime returns +Inf if it would take the general solver.
func (s *Search) meanTime(policy modules.Policy) float64 {
	means, _, err := tableMeans(s.Machine, policy, false)
	if err != nil || !isGiven(means.CompletionTime) {
		return math.Inf(1)
	}
	return means.CompletionTime.Value
}

// tieBreak returns a factor just above 1 that grows with the mean time over the work.
func tieBreak(slowdown float64) float64 {
	const weight, slowest = 1e-6, 1e100
	return 1 + weight*math.Log1p(min(slowdown, slowest))
}
