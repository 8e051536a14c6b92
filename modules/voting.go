package modules

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/course"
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
	s.replaced = append(s.replaced[:0], Loss{})
	s.reconfigurer.stocks[0].wanted = 1
	return s.bringInSpares()
}

// A culprits value has a bit for each replica that is wrong. A voter fault or a common one sets them all.
type culprits uint8

func culpritOf(f *faults.Fault) culprits {
	if f.Module > 0 {
		return math.MaxUint8
	}
	return 1 << f.Copy
}

// outvote reports whether they leave no majority right.
func (c culprits) outvote(voters int) bool { return 2*bits.OnesCount8(uint8(c)) >= voters }

func (s *Simulator) activeCulprits() (active culprits) {
	if s.faults.Active() > 0 {
		for f := range s.faults.ActiveFaults {
			active |= culpritOf(f)
		}
	}
	return active
}

func (s *Simulator) runRedundant() error {
	votes := max(1, s.plan.Votes)
	piece := s.task.Work / float64(votes)
	vote := s.machine.Costs.Vote
	save := s.plan.save(s.machine.Costs)
	s.incident.Work = s.task.Work
	for saved := 0; ; {
		ahead := votes - saved
		failed := s.attempt(ahead, piece+vote, save)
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

// attempt runs so many pieces, and returns the one whose vote failed, from 1, or else 0. Each is exposed to faults up to the end
// of its vote, and all but the last are then saved. It goes from fault to fault; the votes between them are never visited.
func (s *Simulator) attempt(votes int, exposed, save float64) (failed int) {
	var at float64
	stride := exposed + save
	// The pieces in a unit of time, rounded either way.
	justUnder := (1 - course.Rounding) / stride
	justOver := (1 + course.Rounding) / stride
	vote := 1                   // the next one
	wrong := s.activeCulprits() // at that vote
	for !wrong.outvote(s.voters) {
		before := s.activeCulprits()
		f, elapsed := s.next(course.AtLeast0(float64(votes)*stride - save - at))
		if f == nil {
			return 0
		}
		at += elapsed
		// A fault that begins at a vote does not touch it; one that ends as a piece begins does not reach that.
		current := int(math.Ceil(at * justUnder))
		if f.Active {
			current = int(at*justOver) + 1
		}
		current = min(current, votes)
		untilNextPiece := float64(current)*stride - at
		beingSaved := save > 0 && current < votes && untilNextPiece <= save+course.Rounding*at
		if beingSaved && current >= vote {
			s.pass(course.AtLeast0(untilNextPiece))
			at = float64(current) * stride
			vote = current + 1
			wrong = s.activeCulprits()
			continue
		}
		if current > vote {
			vote = current
			wrong = before
		}
		if f.Active {
			wrong |= culpritOf(f)
		}
	}
	for {
		f, elapsed := s.next(course.AtLeast0(float64(vote)*stride - save - at))
		at += elapsed
		if f == nil {
			return vote
		}
	}
}
