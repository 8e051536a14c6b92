package choose

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

func (p Problem) isMission() bool { return p.Objective.Mission > 0 }

func (p Problem) releases() float64 { return p.Machine.Workload.Releases(p.Objective.Mission) }

// solveMission returns [tune.ErrNoSolver] if the search should simulate instead.
func (p Problem) solveMission(policy modules.Policy) (mission.Chances, error) {
	if p.LeastTime(policy) > p.Machine.Workload.Deadline*DeadlineSlack {
		return mission.Chances{Deadline: 1, Hazard: math.Inf(1)}, nil
	}
	period, err := solvers.Mission(p.Machine, policy)
	if err != nil {
		return mission.Chances{}, tune.ErrNoSolver
	}
	return period.Failure(p.releases()), nil
}

// missionTrial plays one mission, and its biased twin if it is weighted. It scores what their failures weigh.
func (c *chooser) missionTrial(s *modules.Simulator, replication int, weighted bool) (outcome tune.Outcome, err error) {
	starts := []func(replication uint64){s.Reset}
	if weighted {
		starts = append(starts, s.ResetBiased)
	}
	for _, start := range starts {
		start(uint64(replication))
		played, err := s.RunMission(c.releases())
		outcome.Events += 1 + played.Events
		switch {
		case errors.Is(err, modules.ErrUnfinished):
			outcome.Events += s.MaxEvents
			outcome.Cut = true
			return outcome, nil
		case err != nil:
			return outcome, err
		case played.Cause == modules.NoFailure:
		case weighted:
			outcome.Score += s.ChanceWeight(1)
		default:
			outcome.Score++
		}
	}
	return outcome, nil
}
