package modules

import (
	"fmt"
	"slices"
)

// A PlanKeeper is a learner that may promise never to change its plan, which lets its least time be known.
type PlanKeeper interface {
	KeepsPlan() bool
}

// Replans reports whether a policy's plan may change, so that [PlanOf] gives only the first.
func Replans(p Policy) bool {
	_, learns := p.(Learner)
	_, plans := p.(Planner)
	keeper, promises := p.(PlanKeeper)
	return learns && plans && (!promises || !keeper.KeepsPlan())
}

// LeastTime returns a time that no task of some work can beat under a policy. Unless it [Replans], that is the fault-free time.
func (m Machine) LeastTime(p Policy, work float64) float64 {
	if Replans(p) {
		return work
	}
	return PlanOf(p).FaultFreeTime(m, work)
}

// A PolicyError is an action or a change of plan that the machine cannot follow.
type PolicyError struct{ Problem string }

func (e *PolicyError) Error() string { return e.Problem }

// replan asks the learner for its plan again, and puts that in force.
func (s *Simulator) replan() error {
	plan := s.planner.Plan()
	unchanged := plan == s.plan && plan.Levels == nil
	if unchanged {
		return nil
	}
	if !plan.differsOnlyInPace(s.plan) {
		return &PolicyError{"the policy changed its plan's levels, verification, rollback or spares; only Interval and Votes may change"}
	}
	plan.Levels = s.plan.Levels
	if plan == s.plan {
		return nil
	}
	if !s.replans {
		return &PolicyError{"the policy changed its plan, though its KeepsPlan returns true"}
	}
	if err := plan.validate(s.machine); err != nil {
		return &PolicyError{fmt.Sprintf("the policy changed its plan to %s, but %v", plan.pace(s.redundant), err)}
	}
	if s.trace != nil {
		s.trace(Event{Time: s.now(), Kind: EventPlan, Detail: plan.pace(s.redundant)})
	}
	s.plan = plan
	return nil
}

func (p Plan) differsOnlyInPace(other Plan) bool {
	if p.Rollback != other.Rollback || p.Verifies != other.Verifies || p.Verification != other.Verification {
		return false
	}
	if p.MinCopies != other.MinCopies || p.Rejoin != other.Rejoin || p.RetireAfter != other.RetireAfter {
		return false
	}
	if p.Levels == nil || other.Levels == nil {
		return p.Levels == other.Levels
	}
	return slices.EqualFunc(*p.Levels, *other.Levels, func(a, b Level) bool {
		sameTimes := a.Checkpoint == b.Checkpoint && a.Restore == b.Restore && a.Drain == b.Drain
		return sameTimes && a.Every == b.Every && slices.Equal(a.LostWith, b.LostWith)
	})
}

// pace describes what may change in a plan.
func (p Plan) pace(votes bool) string {
	switch {
	case votes:
		return fmt.Sprintf("votes in a task: %d", p.Votes)
	case p.Interval == 0:
		return "no checkpoints"
	}
	return fmt.Sprintf("a checkpoint every %.6g", p.Interval)
}
