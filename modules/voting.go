package modules

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/spares"
)

// withVoter adds the voter as a second group, whose faults take no time.
func withVoter(replicas []faults.Group, m Module) []faults.Group {
	if m.Voter == nil {
		return replicas
	}
	voter := faults.Process{Arrival: m.Voter, TransientShare: 1, TransientActive: dist.Constant{}}
	return append(replicas, faults.Group{Process: voter, Count: 1})
}

// commonGroup returns the group of a voting module's common faults, which follows the replicas and any voter.
func commonGroup(m *Module) int {
	if m.Voter == nil {
		return 1
	}
	return 2
}

// save returns the time that follows each passed vote but the last.
func (p Plan) save(costs Costs) float64 {
	if p.Rollback {
		return costs.Checkpoint
	}
	return 0
}

// replaceReplicas makes all of them new, and with them their domain.
func (s *Simulator) replaceReplicas() error {
	module := &s.machine.Modules[0]
	for replica := range s.voters {
		s.faults.Renew(0, replica)
	}
	if module.Common != nil {
		s.faults.Renew(commonGroup(module), 0)
	}
	if module.Spares == nil {
		s.finishReconfiguration(s.machine.Costs.Reconfigure)
		return nil
	}
	s.reconfigurer.Replaced = append(s.reconfigurer.Replaced[:0], spares.Loss{})
	s.reconfigurer.Stocks[0].Wanted = 1
	return s.bringInSpares()
}

func (s *Simulator) runRedundant() error {
	votes := max(1, s.plan.Votes)
	piece := s.task.Work / float64(votes)
	vote := s.machine.Costs.Vote
	save := s.plan.save(s.machine.Costs)
	s.incident.Work = s.task.Work
	for saved := 0; ; {
		ahead := votes - saved
		failed := s.replicas.Attempt(ahead, piece+vote, save)
		taken := cmp.Or(failed, ahead)
		s.task.Spent[Voting] += float64(taken) * vote
		s.task.Spent[Checkpointing] += float64(taken-1) * save
		somePassed := failed != 1
		if s.plan.Rollback && somePassed {
			s.incident.Reexecutions = 0
		}
		if failed == 0 {
			return nil
		}
		failed += saved
		s.incident.WorkLeft = float64(votes-failed) * piece
		action, err := s.recoverFromVote(failed)
		if err != nil {
			return err
		}
		saved = 0
		if action.Kind == RollBack {
			saved = failed - 1
		}
		s.task.Spent[LostWork] += float64(failed-saved) * piece
		if s.planner == nil {
			continue
		}
		if err := s.replan(); err != nil {
			return err
		}
		planned := max(1, s.plan.Votes)
		if planned != votes && saved > 0 {
			return &PolicyError{"the policy changed its votes after a rollback; they may change only at a task's start or a restart"}
		}
		votes = planned
		piece = s.task.Work / float64(votes)
	}
}

// recoverFromVote asks the policy about one that has failed, and does all that comes before work goes on.
func (s *Simulator) recoverFromVote(failed int) (Action, error) {
	if s.task.FirstFailure == 0 {
		s.task.FirstFailure = s.task.Time
	}
	s.incident.Vote = failed
	s.record(EventError)
	action, err := s.decide()
	if err != nil {
		return action, err
	}
	if math.IsInf(action.Duration, 1) {
		return action, ErrUnfinished
	}
	took := action.Duration
	if action.Duration > 0 {
		s.spend(Retrying, action.Duration)
	}
	if action.Kind == RollBack {
		s.spend(Restoring, s.machine.Costs.Restore)
		took += s.machine.Costs.Restore
	}
	s.observe(action, took, true)
	s.incident.Reexecutions++
	if action.Reconfigure {
		s.incident.Reexecutions = 0
	}
	return action, nil
}
