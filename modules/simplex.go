package modules

import (
	"math"

	"github.com/faultsim/faultsim/faults"
)

// simplex is the state of a task on a machine without voting.
type simplex struct {
	detectors []detector
	position  position
	store     *store // nil unless the position has a schedule
	latent    latentErrors
	current   errorReport // the error in hand
}

func (x *simplex) follow(c *schedule) {
	if c != nil {
		x.position.schedule = c
		x.store = newStore(c)
	}
}

func (s *Simulator) runSimplex() error {
	x := &s.simplex
	x.position.begin(s.task.Work, s.plan.Interval)
	x.latent = x.latent[:0]
	if x.store != nil {
		x.store.begin()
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
		next := horizon{x.position.remaining(), noError, noPiece}
		if len(x.latent) > 0 {
			next = x.nextToSurface(s.faults.Now(), next)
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
	case p.schedule == nil:
		p.advance(elapsed, &s.task.Spent)
	case next.verified != noPiece: // even a checkpoint that takes no time must not follow
		p.advanceBySchedule(elapsed, next.verified, &s.task)
	default:
		p.advanceBySchedule(elapsed, p.lastPiece, &s.task)
	}
}

// nextToSurface brings the horizon forward to the first latent error that shows, if one does.
func (x *simplex) nextToSurface(now float64, next horizon) horizon {
	p := &x.position
	due := x.latent.nextDue()
	if detected := x.latent.lastDetected(); detected != noError {
		// It returns when the spoiled checkpoint has been restored.
		next = horizon{atLeast0(-p.offset), detected, noPiece}
	} else if p.schedule != nil && p.schedule.verifies {
		piece := p.nextVerified()
		next = horizon{p.untilVerified(piece), due, piece}
	}
	if due == noError {
		return next
	}
	if untilDue := x.latent[due].due - now; untilDue < next.wait-rounding*(now+next.wait) {
		return horizon{atLeast0(untilDue), due, noPiece}
	}
	return next
}

// surface makes a latent error the one in hand.
func (x *simplex) surface(at horizon) {
	x.current = x.latent[at.surfacing].errorReport
	x.current.verified = at.verified != noPiece
	if x.current.detected {
		// The error has come back with the state, so this checkpoint never counted.
		x.position.piece--
		x.position.offset = x.position.interval
		if x.store != nil {
			x.store.discardAfter(x.position.piece)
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
		return x.position.earlier(back), s.machine.Costs.Restore
	}
	checkpoint, level := x.store.find(back, &x.position)
	if s.trace != nil && s.plan.Levels != nil {
		s.recordRestore(checkpoint, x.store.levels[level])
	}
	return checkpoint, x.store.levels[level].Restore
}

// raise makes an active fault cause an error, and reports whether it is detected at once.
func (s *Simulator) raise(f *faults.Fault) bool {
	x := &s.simplex
	d := &x.detectors[f.Module]
	d.raise(f, s.faults.Now(), &x.current)
	if x.current.latent {
		x.current.checkpoint = x.position.piece
		x.latent.add(&x.current, x.position.lastPiece > 0)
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
		since := x.position.sinceCheckpoint()
		incident.WorkLeft = atLeast0(s.task.Work - (x.position.piece*x.position.interval + since))
		incident.Checkpoint = int64(x.position.piece)
		incident.SinceCheckpoint = since
		action, err := s.decide()
		if err != nil {
			return false, err
		}
		if action.Reconfigure && s.plan.Levels != nil {
			x.store.lose(s.replaced, x.position.piece)
		}
		how, took, succeeded := s.perform(action)
		s.observe(action, took, succeeded)
		if s.trace != nil {
			s.recordOutcome(how, succeeded)
		}
		incident.Last = action.Kind
		if !succeeded {
			continue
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
		x.position.offset = -restore
		succeeded = true
	default:
		s.returnTo(0)
		succeeded = true
	}
	return how, s.task.Time - start, succeeded
}

func (s *Simulator) waitUntilClear(limit float64) (took float64) {
	for s.faults.Active() > 0 {
		f, elapsed := s.next(atLeast0(limit - took))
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
	redone := s.spend(LostWork, x.position.workSince(checkpoint))
	if !restored || !redone || x.latent.spoil(checkpoint) {
		return false
	}
	x.latent = x.latent[:0]
	if x.position.offset < 0 {
		x.position.offset = 0 // the replay has made the restore that was interrupted
	}
	return true
}

func (s *Simulator) returnTo(checkpoint float64) {
	x := &s.simplex
	s.task.Spent[LostWork] += x.position.workSince(checkpoint)
	if x.store != nil {
		x.store.rollBack(checkpoint, &x.position)
	}
	x.position.piece = checkpoint
	x.position.offset = 0
	x.latent.undo(checkpoint)
}
