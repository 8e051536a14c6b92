package modules

import (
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

// commonGroup returns the group of a TMR module's common faults, which follows the replicas and any voter.
func commonGroup(m *Module) int {
	if m.Voter == nil {
		return 1
	}
	return 2
}

// renewReplicas makes all three new, and with them their domain.
func (s *Simulator) renewReplicas() {
	for replica := range Replicas {
		s.faults.Renew(0, replica)
	}
	if module := &s.machine.Modules[0]; module.Common != nil {
		s.faults.Renew(commonGroup(module), 0)
	}
}

// A culprits value has a bit for each replica that is wrong. A voter fault or a common one sets them all.
type culprits uint8

func culpritOf(f *faults.Fault) culprits {
	if f.Module > 0 {
		return 1<<Replicas - 1
	}
	return 1 << f.Copy
}

func (c culprits) majority() bool { return bits.OnesCount8(uint8(c)) > 1 }

func (s *Simulator) runRedundant() error {
	votes := max(1, s.plan.Votes)
	piece := s.task.Work / float64(votes)
	vote := s.machine.Costs.Vote
	s.incident.Work = s.task.Work
	for {
		failed := s.attempt(votes, piece+vote)
		if failed == 0 {
			s.task.Spent[Voting] += float64(votes) * vote
			return nil
		}
		s.task.Spent[Voting] += float64(failed) * vote
		s.task.Spent[LostWork] += float64(failed) * piece
		if s.task.FirstFailure == 0 {
			s.task.FirstFailure = s.task.Time
		}
		s.incident.Vote = failed
		s.incident.WorkLeft = float64(votes-failed) * piece
		s.record(EventError)
		action, err := s.decide()
		if err != nil {
			return err
		}
		if math.IsInf(action.Duration, 1) {
			return ErrUnfinished
		}
		if action.Duration > 0 {
			s.spend(Retrying, action.Duration)
		}
		s.observe(action, action.Duration, true)
		s.incident.Reexecutions++
		if action.Reconfigure {
			s.incident.Reexecutions = 0
		}
	}
}

// attempt runs the task once, and returns the vote that failed, or 0. It goes
// from fault to fault; the votes between them are never visited.
func (s *Simulator) attempt(votes int, period float64) (failed int) {
	var at float64
	// The votes in a unit of time, rounded either way.
	justUnder := (1 - course.Rounding) / period
	justOver := (1 + course.Rounding) / period
	vote := 1                   // the next one
	wrong := s.activeCulprits() // at that vote
	for !wrong.majority() {
		before := s.activeCulprits()
		f, elapsed := s.next(course.AtLeast0(float64(votes)*period - at))
		if f == nil {
			return 0
		}
		at += elapsed
		// A fault that begins at a vote belongs to the next piece; one that ends there does not reach it.
		current := int(math.Ceil(at * justUnder))
		if f.Active {
			current = int(at*justOver) + 1
		}
		current = min(current, votes)
		if current > vote {
			vote, wrong = current, before
		}
		if f.Active {
			wrong |= culpritOf(f)
		}
	}
	for {
		f, elapsed := s.next(course.AtLeast0(float64(vote)*period - at))
		at += elapsed
		if f == nil {
			return vote
		}
	}
}

func (s *Simulator) activeCulprits() (active culprits) {
	if s.faults.Active() > 0 {
		for f := range s.faults.ActiveFaults {
			active |= culpritOf(f)
		}
	}
	return active
}
