package modules

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/detection"
)

// layCourse prepares the position and the store for the plan.
func (s *Simulator) layCourse() {
	spent := &s.task.Spent
	accounts := course.Accounts{Restoring: &spent[Restoring], Checkpointing: &spent[Checkpointing], Verifying: &spent[Verifying]}
	schedule := s.plan.schedule(s.machine.Costs)
	s.simplex.Position = course.New(s.machine.Costs.Checkpoint, schedule, accounts)
	if schedule != nil {
		s.simplex.Store = course.NewStore(schedule)
	}
}

func (s *Simulator) runSimplex() error {
	x := &s.simplex
	if s.replans {
		x.Position.BeginChangeable(s.task.Work, s.plan.Interval)
	} else {
		x.Position.Begin(s.task.Work, s.plan.Interval)
	}
	if s.shrinks() {
		s.beginShrunk()
	}
	x.Latent = x.Latent[:0]
	if x.Store != nil {
		x.Store.Begin()
	}
	for afresh := true; ; {
		detected, err := s.workOn(afresh)
		if detected {
			afresh, err = s.recover()
		}
		if err != nil {
			return err
		}
		if !detected {
			break
		}
	}
	if s.shrinks() {
		s.countSlowdown()
	}
	s.task.Corrupt = len(x.Latent) > 0
	return nil
}

func (s *Simulator) workOn(afresh bool) (detected bool, err error) {
	if s.failStop && s.trace == nil && s.faults.OnlyStops() {
		return s.workThroughStops()
	}
	return s.workUntilError(afresh), nil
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
		next := detection.Horizon{Wait: x.Position.Remaining(), Surfacing: detection.NoError, Verified: detection.NoPiece}
		if len(x.Latent) > 0 {
			next = x.NextToSurface(s.faults.SinceMark(), next)
		}
		if s.shrinks() {
			next = s.nextRejoin(next)
		}
		f, elapsed := s.next(next.Wait)
		s.advance(elapsed, next)
		switch {
		case f != nil && f.Active:
			detected := s.raise(f)
			if detected {
				return true
			}
		case next.Rejoin > 0:
			if f == nil || x.Position.Piece >= next.Rejoin { // a fault may end just as the checkpoint does
				s.tryRejoin()
			}
		case f == nil && next.Surfacing != detection.NoError:
			x.Surface(next)
			return true
		case f == nil:
			return false
		}
	}
}

func (s *Simulator) advance(elapsed float64, next detection.Horizon) {
	p := &s.simplex.Position
	s.task.Exposure += elapsed
	switch {
	case !p.Scheduled():
		p.Advance(elapsed)
	case next.Verified != detection.NoPiece: // even a checkpoint that takes no time must not follow
		p.AdvanceBySchedule(elapsed, next.Verified)
	default:
		p.AdvanceBySchedule(elapsed, p.LastPiece)
	}
}

// source returns the checkpoint for an action that goes so far back, and the time to restore it.
func (s *Simulator) source(back int) (checkpoint, restore float64) {
	x := &s.simplex
	if x.Store == nil {
		return x.Position.Earlier(back), s.machine.Costs.Restore
	}
	checkpoint, level := x.Store.Find(back, &x.Position)
	if s.trace != nil && s.plan.Levels != nil {
		s.recordRestore(checkpoint, (*s.plan.Levels)[level])
	}
	return checkpoint, x.Store.RestoreTime(level)
}

// raise makes an active fault cause an error, and reports whether it is detected at once.
func (s *Simulator) raise(f *faults.Fault) bool {
	x := &s.simplex
	d := &x.Detectors[f.Module]
	if d.Scrub > 0 && s.mission.passed > 0 {
		d.FirstScrub = d.Scrubs.First(s.mission.passed, s.mission.down)
	} else {
		d.FirstScrub = 0
	}
	d.Raise(f, s.faults, &x.Current)
	if x.Current.Latent {
		x.Current.Checkpoint = x.Position.Piece
		x.Latent.Add(&x.Current, x.Position.LastPiece > 0 || s.replans)
		s.record(EventLatent)
		return false
	}
	if d.Timeout > 0 {
		s.spend(Retrying, d.Timeout)
	}
	return true
}

// recover asks the policy until an action ends well, and reports whether work then begins afresh.
func (s *Simulator) recover() (afresh bool, err error) {
	x, incident := &s.simplex, &s.incident
	for s.faults.NextAtOnce() != nil { //nolint:revive // Faults of one instant make one incident.
	}
	s.record(EventError)
	if !s.answered {
		*incident = Incident{}
	}
	incident.Module = x.Current.Module
	incident.Copy = x.Current.Copy
	incident.Returning = x.Current.Returning
	incident.Work = s.task.Work
	if x.Current.Detected {
		incident.Last = RollBack
	}
	for {
		s.locateIncident()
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
			x.Position.Replan(s.plan.Interval)
		}
		if x.Current.Latent {
			s.task.LatentIncidents[how]++
		} else {
			s.task.Incidents[how]++
		}
		return how == ByGivingUp, nil
	}
}

// locateIncident tells it where the task stands.
func (s *Simulator) locateIncident() {
	position := &s.simplex.Position
	since := position.SinceCheckpoint()
	s.incident.WorkLeft = course.AtLeast0(s.task.Work - (position.WorkSaved() + since))
	s.incident.Checkpoint = int64(position.Piece)
	s.incident.SinceCheckpoint = since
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
		return ByRetry, took, s.faults.Active() == 0 && x.Current.Retryable
	case RetryInstruction:
		s.incident.Retries++
		s.spend(Retrying, costs.Retry)
		how = ByRetry
		succeeded = s.spend(Retrying, x.Current.InstructionTime) && x.Current.Retryable
	case Attempt:
		s.incident.Retries++
		s.spend(Retrying, action.Duration)
		how = ByRetry
		succeeded = s.spend(Retrying, costs.Retry) && x.Current.Retryable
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
		x.Position.Offset = -restore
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
	work := x.Position.WorkSince(checkpoint)
	s.task.Spent[LostWork] += work
	redone := s.pass(work * x.Position.Pace())
	if !restored || !redone || x.Latent.Spoil(checkpoint) {
		return false
	}
	x.Latent = x.Latent[:0]
	if x.Position.Offset < 0 {
		x.Position.Offset = 0 // the replay has made the restore that was interrupted
	}
	return true
}

func (s *Simulator) returnTo(checkpoint float64) {
	x := &s.simplex
	s.task.Spent[LostWork] += x.Position.WorkSince(checkpoint)
	if x.Store != nil {
		x.Store.RollBack(checkpoint)
	}
	x.Position.ReturnTo(checkpoint)
	x.Latent.Undo(checkpoint)
}
