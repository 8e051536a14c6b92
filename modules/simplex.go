package modules

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
)

// simplex is the state of a task on a machine without voting.
type simplex struct {
	detectors []detector
	position  course.Position
	store     *course.Store // nil unless the position has a schedule
	latent    latentErrors
	current   errorReport // the error in hand
}

// layCourse prepares the position and the store for the plan.
func (s *Simulator) layCourse() {
	spent := &s.task.Spent
	accounts := course.Accounts{Restoring: &spent[Restoring], Checkpointing: &spent[Checkpointing], Verifying: &spent[Verifying]}
	schedule := s.plan.schedule(s.machine.Costs)
	s.simplex.position = course.New(s.machine.Costs.Checkpoint, schedule, accounts)
	if schedule != nil {
		s.simplex.store = course.NewStore(schedule)
	}
}

func (s *Simulator) runSimplex() error {
	x := &s.simplex
	if s.replans {
		x.position.BeginChangeable(s.task.Work, s.plan.Interval)
	} else {
		x.position.Begin(s.task.Work, s.plan.Interval)
	}
	x.latent = x.latent[:0]
	if x.store != nil {
		x.store.Begin()
	}
	for afresh := true; s.workUntilError(afresh); {
		var err error
		if afresh, err = s.recover(); err != nil {
			return err
		}
	}
	s.task.Corrupt = len(x.latent) > 0
	return nil
}

// workUntilError reports true when an error is detected, and false when the task
// is done. Work that begins afresh is hit by the faults that are already active.
func (s *Simulator) workUntilError(afresh bool) bool {
	x := &s.simplex
	if afresh && s.faults.Active() > 0 {
		for f := range s.faults.ActiveFaults {
			detected := s.raise(f)
			if detected {
				return true
			}
		}
	}
	for {
		next := horizon{x.position.Remaining(), noError, noPiece}
		if len(x.latent) > 0 {
			next = x.nextToSurface(s.faults.SinceMark(), next)
		}
		f, elapsed := s.next(next.wait)
		s.advance(elapsed, next)
		switch {
		case f == nil && next.surfacing != noError:
			x.surface(next)
			return true
		case f == nil:
			return false
		case f.Active:
			detected := s.raise(f)
			if detected {
				return true
			}
		}
	}
}

// A horizon is how long work goes on unless a fault comes, and why it then stops.
type horizon struct {
	wait      float64
	surfacing int     // the latent error that shows, or noError at the task's end
	verified  float64 // the piece whose verification finds it, or noPiece
}

const noPiece = -1

func (s *Simulator) advance(elapsed float64, next horizon) {
	p := &s.simplex.position
	s.task.Exposure += elapsed
	switch {
	case !p.Scheduled():
		p.Advance(elapsed)
	case next.verified != noPiece: // even a checkpoint that takes no time must not follow
		p.AdvanceBySchedule(elapsed, next.verified)
	default:
		p.AdvanceBySchedule(elapsed, p.LastPiece)
	}
}

// nextToSurface brings the horizon forward to the first latent error that shows, if one does.
func (x *simplex) nextToSurface(now float64, next horizon) horizon {
	p := &x.position
	due := x.latent.nextDue()
	if detected := x.latent.lastDetected(); detected != noError {
		// It returns when the spoiled checkpoint has been restored.
		next = horizon{course.AtLeast0(-p.Offset), detected, noPiece}
	} else if p.Verifies() {
		piece := p.NextVerified()
		next = horizon{p.UntilVerified(piece), due, piece}
	}
	if due == noError {
		return next
	}
	if untilDue := x.latent[due].due - now; untilDue < next.wait-course.Rounding*(now+next.wait) {
		return horizon{course.AtLeast0(untilDue), due, noPiece}
	}
	return next
}

// surface makes a latent error the one in hand.
func (x *simplex) surface(at horizon) {
	x.current = x.latent[at.surfacing].errorReport
	x.current.verified = at.verified != noPiece
	if x.current.detected {
		// The error has come back with the state, so this checkpoint never counted.
		x.position.Piece--
		x.position.Offset = x.position.Interval
		if x.store != nil {
			x.store.DiscardAfter(x.position.Piece)
		}
	}
	if x.current.verified {
		x.latent.detectAll()
		return
	}
	x.latent.detect(at.surfacing)
}

// source returns the checkpoint for an action that goes so far back, and the time to restore it.
func (s *Simulator) source(back int) (checkpoint, restore float64) {
	x := &s.simplex
	if x.store == nil {
		return x.position.Earlier(back), s.machine.Costs.Restore
	}
	checkpoint, level := x.store.Find(back, &x.position)
	if s.trace != nil && s.plan.Levels != nil {
		s.recordRestore(checkpoint, (*s.plan.Levels)[level])
	}
	return checkpoint, x.store.RestoreTime(level)
}

// raise makes an active fault cause an error, and reports whether it is detected at once.
func (s *Simulator) raise(f *faults.Fault) bool {
	x := &s.simplex
	d := &x.detectors[f.Module]
	if d.scrub > 0 && s.mission.passed > 0 {
		d.firstScrub = d.scrubs.First(s.mission.passed, s.mission.down)
	} else {
		d.firstScrub = 0
	}
	d.raise(f, s.faults, &x.current)
	if x.current.latent {
		x.current.checkpoint = x.position.Piece
		x.latent.add(&x.current, x.position.LastPiece > 0 || s.replans)
		s.record(EventLatent)
		return false
	}
	if d.timeout > 0 {
		s.spend(Retrying, d.timeout)
	}
	return true
}

// recover asks the policy until an action ends well, and reports whether work then begins afresh.
func (s *Simulator) recover() (afresh bool, err error) {
	x, incident := &s.simplex, &s.incident
	for s.faults.NextAtOnce() != nil { //nolint:revive // Faults of one instant make one incident.
	}
	s.record(EventError)
	*incident = Incident{}
	incident.Module = x.current.module
	incident.Copy = x.current.copy
	incident.Returning = x.current.returning
	incident.Work = s.task.Work
	if x.current.detected {
		incident.Last = RollBack
	}
	for {
		incident.WorkLeft = course.AtLeast0(s.task.Work - x.position.WorkDone())
		incident.Checkpoint = int64(x.position.Piece)
		incident.SinceCheckpoint = x.position.SinceCheckpoint()
		action, err := s.decide()
		if err != nil {
			return false, err
		}
		if action.Reconfigure && s.plan.Levels != nil {
			s.loseLevels()
		}
		how, took, succeeded := s.perform(action)
		s.observe(action, took, succeeded)
		if s.trace != nil {
			s.recordOutcome(how, succeeded)
		}
		if s.planner != nil {
			if err := s.replan(); err != nil {
				return false, err
			}
		}
		incident.Last = action.Kind
		if !succeeded {
			continue
		}
		if s.replans {
			x.position.Replan(s.plan.Interval)
		}
		if x.current.latent {
			s.task.LatentIncidents[how]++
		} else {
			s.task.Incidents[how]++
		}
		return how == ByGivingUp, nil
	}
}

func (s *Simulator) perform(action Action) (how Recovery, took float64, succeeded bool) {
	x := &s.simplex
	costs := &s.machine.Costs
	start := s.task.Time
	how = ByGivingUp
	switch action.Kind {
	case Retry:
		s.incident.Retries++
		took = s.waitUntilClear(action.Duration)
		return ByRetry, took, s.faults.Active() == 0 && x.current.retryable
	case RetryInstruction:
		s.incident.Retries++
		s.spend(Retrying, costs.Retry)
		how = ByRetry
		succeeded = s.spend(Retrying, x.current.instructionTime) && x.current.retryable
	case Attempt:
		s.incident.Retries++
		s.spend(Retrying, action.Duration)
		how = ByRetry
		succeeded = s.spend(Retrying, costs.Retry) && x.current.retryable
	case Replay:
		s.incident.Replays++
		how = ByFirstReplay
		succeeded = s.replay(s.source(action.Back))
		if s.incident.Replays > 1 {
			how = ByLaterReplay
		}
	case RollBack:
		checkpoint, restore := s.source(action.Back)
		s.returnTo(checkpoint)
		x.position.Offset = -restore
		succeeded = true
	default:
		s.returnTo(0)
		succeeded = true
	}
	return how, s.task.Time - start, succeeded
}

func (s *Simulator) waitUntilClear(limit float64) (took float64) {
	for s.faults.Active() > 0 {
		f, elapsed := s.next(course.AtLeast0(limit - took))
		took += elapsed
		if f == nil {
			break
		}
	}
	if math.IsInf(took, 1) {
		s.faults.Budget = -1 // it would wait for ever on a permanent fault
	}
	s.task.Spent[Retrying] += took
	return took
}

func (s *Simulator) replay(checkpoint, restore float64) bool {
	x := &s.simplex
	restored := s.spend(Restoring, restore)
	redone := s.spend(LostWork, x.position.WorkSince(checkpoint))
	if !restored || !redone || x.latent.spoil(checkpoint) {
		return false
	}
	x.latent = x.latent[:0]
	if x.position.Offset < 0 {
		x.position.Offset = 0 // the replay has made the restore that was interrupted
	}
	return true
}

func (s *Simulator) returnTo(checkpoint float64) {
	x := &s.simplex
	s.task.Spent[LostWork] += x.position.WorkSince(checkpoint)
	if x.store != nil {
		x.store.RollBack(checkpoint, &x.position)
	}
	x.position.ReturnTo(checkpoint)
	x.latent.undo(checkpoint)
}
