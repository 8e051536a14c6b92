package modules

import (
	"errors"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/modules/internal/course"
)

// MostPeriods is the most that a mission may hold. Beyond it, a float no longer says where in its period a fault falls.
const MostPeriods = 1e13

// A Cause is why a mission failed.
type Cause uint8

// The causes.
const (
	NoFailure Cause = iota
	ByDeadline
	ByCorruption
	BySpares
)

// A Mission is how one ended.
type Mission struct {
	Cause Cause
	// Passed is the number of tasks before the one that failed, or else that of all.
	Passed float64
	Events int64 // of faults and decisions
}

// These end a mission's task early.
var (
	errLate    = errors.New("the task is not done by its deadline")
	errNoSpare = errors.New("no spare is left, and none will come")
)

// Releases returns the number of tasks that a mission of some length holds: those that are released before its end.
func (w Workload) Releases(length float64) float64 {
	if !(length > 0) {
		return 0
	}
	return course.Pieces(length, w.Period)
}

func (m Machine) validatePeriod() error {
	w := m.Workload
	if w.Period != 0 {
		if !duration(w.Period) || w.Deadline == 0 || w.Deadline > w.Period {
			return errors.New("a period must be finite, with a deadline above 0 that is no longer")
		}
		return nil
	}
	for _, module := range m.Modules {
		if module.Spares != nil && (module.Spares.Repair == nil || module.Kind.Votes()) {
			return fmt.Errorf("module %q: outside a mission, spares need a repair time and a module that does not vote", module.Name)
		}
	}
	return nil
}

// RunMission releases a task in each of so many periods, until one fails. Call it once after each reset.
// MaxEvents bounds the whole mission. Only the periods in which a fault changes are visited.
func (s *Simulator) RunMission(tasks float64) (Mission, error) {
	period := s.machine.Workload.Period
	if period == 0 || !(tasks <= MostPeriods) {
		return Mission{}, fmt.Errorf("a mission needs a period, and may hold at most %g of them", MostPeriods)
	}
	var mission Mission
	s.faults.Budget = s.MaxEvents
	for {
		mission.Passed += s.skipQuietPeriods(tasks - mission.Passed)
		if mission.Passed >= tasks {
			break
		}
		cause, err := s.runReleasedTask()
		if err != nil {
			return mission, err
		}
		if cause != NoFailure {
			mission.Cause = cause
			s.recordFailure(mission)
			break
		}
		mission.Passed++
		s.pass(course.AtLeast0(period - s.task.Time))
	}
	if s.faults.Budget < 0 {
		return mission, ErrUnfinished
	}
	mission.Events = s.MaxEvents - s.faults.Budget
	return mission, nil
}

// runReleasedTask runs one of a mission's tasks. A failure counts for what comes first.
func (s *Simulator) runReleasedTask() (Cause, error) {
	s.faults.Budget--
	err := s.runTask()
	switch {
	case errors.Is(err, errNoSpare):
		return BySpares, nil
	case s.task.Time > s.cutoff:
		return ByDeadline, nil
	case err != nil:
		return NoFailure, err
	case s.task.Corrupt:
		return ByCorruption, nil
	}
	return NoFailure, nil
}

// skipQuietPeriods lets pass those, up to a limit, that begin now and in which no fault changes and no error arises.
func (s *Simulator) skipQuietPeriods(limit float64) (skipped float64) {
	period := s.machine.Workload.Period
	if s.quietTime > s.cutoff || s.causesErrors() {
		return 0
	}
	skipped = min(limit, math.Floor(s.faults.UntilNext()/period))
	if skipped == 0 {
		return 0
	}
	s.pass(skipped * period)
	if s.plan.Rollback {
		s.incident.Reexecutions = 0
	}
	s.observeQuietTasks(int64(skipped))
	return skipped
}

// causesErrors reports whether the faults that are active now would spoil a task.
func (s *Simulator) causesErrors() bool {
	if s.redundant {
		return s.activeCulprits().outvote(s.voters)
	}
	return s.faults.Active() > 0
}

func (s *Simulator) observeQuietTasks(tasks int64) {
	if s.learner == nil {
		return
	}
	each := Outcome{Action: Action{Kind: Finish}, Took: s.quietTime, Succeeded: true}
	if bulk, ok := s.learner.(BulkLearner); ok {
		bulk.ObserveMany(each, tasks)
		return
	}
	s.faults.Budget -= tasks
	if s.faults.Budget < 0 {
		return
	}
	for range tasks {
		s.learner.Observe(each)
	}
}

func (s *Simulator) recordFailure(mission Mission) {
	if s.trace == nil {
		return
	}
	why := map[Cause]string{ByDeadline: "is not done by its deadline", ByCorruption: "ends corrupt", BySpares: "finds no spare"}
	s.trace(Event{Time: s.now(), Kind: EventFailure, Detail: fmt.Sprintf("task %.0f %s", mission.Passed+1, why[mission.Cause])})
}
