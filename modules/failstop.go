package modules

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
)

// canFailStop reports that every error is detected at once, and that nothing follows single copies or outcomes.
func (s *Simulator) canFailStop() bool {
	hidesErrors := slices.ContainsFunc(s.machine.Modules, func(m Module) bool { return m.Latent > 0 })
	hasLemons := slices.ContainsFunc(s.machine.Modules, func(m Module) bool { return m.Faults.Lemons != nil })
	renewsDomains := slices.ContainsFunc(s.machine.Modules, func(m Module) bool {
		_, exponential := m.Faults.Rate()
		return m.Common != nil && !exponential
	})
	followsCopies := hasLemons || renewsDomains || s.shrinks() || s.plan.RetireAfter > 0
	return !hidesErrors && !followsCopies && s.learner == nil && len(s.machine.Workload.Mix) == 0
}

// workThroughStops is workUntilError for faults that stop the job at once. While they come one at a time, and the policy
// replaces the copy and goes back, it recovers too, without the calls and checks that other faults need.
// A property test holds it to the general path, bit for bit.
func (s *Simulator) workThroughStops() (detected bool, err error) {
	x := &s.simplex
	position := &x.Position
	for {
		stop, elapsed := s.faults.NextStop(position.Remaining())
		s.task.Time += elapsed
		s.task.Exposure += elapsed
		if position.Scheduled() {
			position.AdvanceBySchedule(elapsed, position.LastPiece)
		} else {
			position.Advance(elapsed)
		}
		if stop == nil {
			return false, nil
		}
		d := &x.Detectors[stop.Module]
		mustGiveUp := s.faults.Budget <= 0 || s.task.Time+d.Timeout > s.cutoff
		if mustGiveUp || d.Timeout > 0 && s.faults.UntilNext() <= d.Timeout {
			return s.raise(s.faults.Hold(stop)), nil
		}
		if d.Timeout > 0 {
			s.spend(Retrying, d.Timeout)
		}
		s.incident = Incident{}
		s.incident.Module = d.Module
		s.incident.Copy = stop.Copy * d.Size
		s.incident.Work = s.task.Work
		s.locateIncident()
		s.takeReadings()
		lost := s.incident.SinceCheckpoint
		action := s.policy.Decide(&s.incident)
		goesBack := action.Kind == RollBack || action.Kind == Restart
		if !goesBack || !action.Reconfigure || action.Back != 0 || action.Duration != 0 {
			d.Raise(s.faults.Hold(stop), s.faults, &x.Current)
			s.answer = action
			s.answered = true
			return true, nil
		}
		s.faults.Budget--
		s.faults.Dismiss(stop)
		if s.reconfigurer == nil {
			s.countReconfiguration(s.machine.Costs.Reconfigure)
		} else if err := s.replaceStopped(stop); err != nil {
			return false, err
		}
		if action.Kind == RollBack && x.Store == nil {
			s.task.Spent[LostWork] += lost
			position.Offset = -s.machine.Costs.Restore
		} else {
			s.perform(action)
		}
		s.task.Incidents[ByGivingUp]++
	}
}

func (s *Simulator) replaceStopped(stop *faults.Stop) error {
	s.reconfigurer.TakeOutAlone(stop.Module)
	err := s.bringInSpares()
	s.loseLevels()
	return err
}
