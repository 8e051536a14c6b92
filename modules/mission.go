package modules

import (
	"errors"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/periods"
	"github.com/faultsim/faultsim/modules/internal/spec"
)

// MostPeriods is the most that a mission may hold. Beyond it, a float no longer says where in its period a fault falls.
const MostPeriods = 1e13

// MostObservedPeriods is the most under a [Learner] that is no [BulkLearner].
const MostObservedPeriods = 100_000

// An overrun that is rarer than this in a task may be counted by its chance, as a failure by deadline. A likelier one is
// played, since it may call for a missing spare first.
const rareOverrun = 1e-3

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
	// Overrun is the chance that a task's drawn work misses the deadline even without faults, where the simulator
	// CountsOverruns. Cause and Passed then hold given that no task overruns, and [Mission.Chances] puts the two together.
	// Where the plan changed, it is the greatest such chance.
	Overrun  float64
	overruns *periods.Overruns // nil unless the plan may change; valid until the next mission
}

// Chances returns, by cause, what the mission adds to an estimate of the chance that one of its first so many tasks fails.
// At NoFailure is the chance that none does.
func (m Mission) Chances(tasks float64) (chances [BySpares + 1]float64) {
	cause := NoFailure
	if m.Passed < tasks {
		cause = m.Cause
	}
	logFits := min(tasks, m.Passed+1) * math.Log1p(-m.Overrun)
	if m.overruns != nil {
		logFits = m.overruns.LogFits(min(tasks, m.Passed+1))
	}
	chances[cause] = math.Exp(logFits)
	chances[ByDeadline] -= math.Expm1(logFits)
	return chances
}

// These end a mission's task early.
var (
	errLate    = errors.New("the task is not done by its deadline")
	errNoSpare = errors.New("no spare is left, and none will come")
)

func (m Machine) validatePeriod() error {
	w := m.Workload
	if w.Period != 0 {
		if !spec.AreDurations(w.Period) || w.Deadline == 0 || w.Deadline > w.Period {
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

// mission is the state of one, and what is worked out for all.
type mission struct {
	work     periods.Work
	plan     Plan // that the work was cut for
	overruns periods.Overruns
	flicker  *faults.Flicker // of the replicas' intermittent faults, or nil
	passed   float64         // the tasks before the latest release
	down     float64         // the time before it that the faults' clock has not seen
}

func (s *Simulator) prepareMission() {
	s.cutWork()
	if s.redundant {
		s.mission.flicker = faults.NewFlicker(s.machine.Modules[0].Faults)
	}
}

// cutWork finds the work that fits before the deadline under the plan in force.
func (s *Simulator) cutWork() {
	s.mission.plan = s.plan
	s.mission.work = periods.NewWork(s.machine.Workload.Length(), s.faultFreeTime, s.cutoff)
}

// nextOverrun returns the next task to be played that overruns under the plan in force, and notes the chance of those that are not.
func (s *Simulator) nextOverrun(result *Mission) float64 {
	m := &s.mission
	if m.plan != s.plan {
		s.cutWork()
	}
	next := m.passed + m.work.DrawUntilOverrun(&s.stream)
	var counted float64
	if s.CountsOverruns && m.work.Overrun < rareOverrun {
		counted = m.work.Overrun
		next = math.Inf(1)
	}
	result.Overrun = max(result.Overrun, counted)
	if s.replans {
		m.overruns.Set(m.passed, counted)
		result.overruns = &m.overruns
	}
	return next
}

// mostToSkip returns how many periods may pass before the plan must be asked for again.
func (s *Simulator) mostToSkip() float64 {
	if !s.replans {
		return math.Inf(1)
	}
	if _, inBulk := s.learner.(BulkLearner); inBulk {
		return max(1, s.mission.passed)
	}
	return 1
}

func (s *Simulator) faultFreeTime(work float64) float64 { return s.plan.FaultFreeTime(s.machine, work) }

// sinceRelease returns the time since the latest one, or outside a mission since the reset.
func (s *Simulator) sinceRelease() float64 { return s.faults.SinceMark() + s.down }

// checkMission reports why a mission of so many tasks cannot be run under a policy.
func checkMission(w Workload, p Policy, tasks float64) error {
	_, learns := p.(Learner)
	_, inBulk := p.(BulkLearner)
	switch {
	case w.Period == 0 || !(tasks <= MostPeriods):
		return fmt.Errorf("a mission needs a period, and may hold at most %g of them", MostPeriods)
	case learns && !inBulk && tasks > MostObservedPeriods:
		return fmt.Errorf("a modules.Learner is told of each task, so its mission may hold at most %d, not %.0f; "+
			"make it a modules.BulkLearner by adding ObserveMany, which may be empty if it ignores Finish", MostObservedPeriods, tasks)
	}
	return nil
}

// RunMission releases a task in each of so many periods, until one fails. Call it once after each reset.
// MaxEvents bounds the whole mission. Only the periods in which a fault may matter are visited.
func (s *Simulator) RunMission(tasks float64) (Mission, error) {
	if err := checkMission(s.machine.Workload, s.policy, tasks); err != nil {
		return Mission{}, err
	}
	m := &s.mission
	var result Mission
	var firstOverrun float64
	s.faults.Budget = s.MaxEvents
	for result.Cause == NoFailure && m.passed < tasks {
		if s.planner != nil {
			if err := s.replan(); err != nil {
				return Mission{Passed: m.passed}, err
			}
		}
		if m.passed == 0 || m.plan != s.plan {
			firstOverrun = s.nextOverrun(&result)
		}
		before := m.passed
		s.skipQuietPeriods(min(min(tasks, firstOverrun)-m.passed, s.mostToSkip()))
		mayHaveReplanned := s.replans && m.passed > before
		if m.passed >= tasks || mayHaveReplanned {
			continue
		}
		var err error
		if result.Cause, err = s.runPeriod(m.passed == firstOverrun); err != nil {
			return Mission{Passed: m.passed}, err
		}
	}
	if s.faults.Budget < 0 {
		return Mission{Passed: m.passed}, ErrUnfinished
	}
	result.Passed = m.passed
	result.Events = s.MaxEvents - s.faults.Budget
	s.recordEnd(result.Cause)
	return result, nil
}

// runPeriod runs a task and, unless it fails, idles until the next release. A failure counts for what comes first.
func (s *Simulator) runPeriod(overruns bool) (Cause, error) {
	draw := s.mission.work.DrawFitting
	if overruns {
		draw = s.mission.work.DrawOverrunning
	}
	s.faults.Budget--
	err := s.runTask(draw(&s.stream))
	switch {
	case errors.Is(err, errNoSpare):
		return BySpares, nil
	case err != nil && errors.As(err, new(*PolicyError)):
		return NoFailure, err
	case s.task.Time > s.cutoff:
		return ByDeadline, nil
	case err != nil:
		return NoFailure, err
	case overruns: // by less than the rounding of the clock
		return ByDeadline, nil
	case s.task.Corrupt:
		return ByCorruption, nil
	}
	s.pass(course.AtLeast0(s.machine.Workload.Period - s.task.Time))
	s.release(1)
	return NoFailure, nil
}

// release starts the clocks anew after so many periods, so that a late period is as precise as the first.
func (s *Simulator) release(passed float64) {
	s.mission.passed += passed
	s.mission.down += s.down
	s.down = 0
	s.faults.Mark()
	if s.reconfigurer != nil {
		s.reconfigurer.Mark(passed * s.machine.Workload.Period)
	}
}

// skipQuietPeriods lets pass those, up to a limit, that begin now and in which no error can arise.
func (s *Simulator) skipQuietPeriods(limit float64) {
	period := s.machine.Workload.Period
	mayRest := s.mission.flicker != nil && !s.replicas.Held().Outvote(s.voters)
	var quiet float64
	switch {
	case mayRest:
		quiet = s.faults.UntilHeldChange()
	case !s.causesErrors():
		quiet = s.faults.UntilNext()
	}
	skipped := min(limit, math.Floor(quiet/period))
	if skipped <= 0 {
		return
	}
	if mayRest {
		rested := s.faults.Rest(s.mission.flicker, skipped*period)
		if rested && s.trace != nil {
			s.trace(Event{Time: s.now(), Kind: EventMasked, Detail: fmt.Sprintf("intermittent faults come and go for %.0f periods", skipped)})
		}
	}
	s.pass(skipped * period)
	s.release(skipped)
	s.observeQuietTasks(int64(skipped))
}

// causesErrors reports whether the faults that are active now would spoil a task.
func (s *Simulator) causesErrors() bool {
	if s.redundant {
		return s.replicas.Active().Outvote(s.voters)
	}
	return s.faults.Active() > 0
}

func (s *Simulator) observeQuietTasks(tasks int64) {
	finish := Action{Kind: Finish}
	work := &s.mission.work
	switch learner := s.learner.(type) {
	case nil:
	case BulkLearner:
		learner.ObserveMany(Outcome{finish, s.faultFreeTime(work.MeanFitting), true}, tasks)
	default:
		for range tasks {
			s.observe(finish, s.faultFreeTime(work.DrawFitting(&s.stream)), true)
		}
	}
}

func (s *Simulator) recordEnd(cause Cause) {
	switch {
	case s.trace == nil:
	case cause == NoFailure:
		s.trace(Event{Time: s.now(), Kind: EventSuccess, Detail: fmt.Sprintf("all %.0f tasks were right and in time", s.mission.passed)})
	default:
		why := [...]string{ByDeadline: "is not done by its deadline", ByCorruption: "ends corrupt", BySpares: "finds no spare"}
		s.trace(Event{Time: s.now(), Kind: EventFailure, Detail: fmt.Sprintf("task %.0f %s", s.mission.passed+1, why[cause])})
	}
}
