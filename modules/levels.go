package modules

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/spec"
)

// Levels are the places where checkpoints are kept, the fastest first.
type Levels []Level

// A Level is one place where checkpoints are kept.
type Level struct {
	Name                string
	Checkpoint, Restore float64
	// Every makes it get only every so many of the checkpoints that the level before it gets; 0 means 1.
	Every int
	// Drain is the further work that must be done before a copy is usable.
	Drain float64
	// LostWith are the replacements that empty it. What empties a level must empty those before it, and nothing the last.
	LostWith []Loss
}

// A Loss is the replacement of some copies of a module.
type Loss struct {
	Module int
	// Common is set for a whole domain, after a common fault. A level that is lost with any copy is lost with a domain too.
	Common bool
}

// Loses reports whether a replacement empties the level.
func (l Level) Loses(replaced Loss) bool {
	return slices.ContainsFunc(l.LostWith, func(loss Loss) bool {
		return loss.Module == replaced.Module && (replaced.Common || !loss.Common)
	})
}

// Periods returns, for each level, how many checkpoints apart its own lie.
func (l Levels) Periods() []float64 {
	periods := make([]float64, len(l))
	period := 1.0
	for i, level := range l {
		period *= float64(max(1, level.Every))
		periods[i] = period
	}
	return periods
}

// LeastInterval returns the shortest interval at which each drain ends by its level's next checkpoint.
func (l Levels) LeastInterval() (least float64) {
	for i, period := range l.Periods() {
		least = max(least, l[i].Drain/period)
	}
	return least
}

// FaultFreeTime returns how long some work takes on a machine under the plan, if no fault comes.
func (p Plan) FaultFreeTime(m Machine, work float64) float64 {
	if m.Redundant() {
		votes := float64(max(1, p.Votes))
		return work + votes*m.Costs.Vote + (votes-1)*p.save(m.Costs)
	}
	pieces := Pieces(work, p.Interval)
	time := work
	if p.Verifies {
		time += pieces * p.Verification
	}
	if p.Levels == nil {
		return time + (pieces-1)*m.Costs.Checkpoint
	}
	for i, period := range p.Levels.Periods() {
		time += math.Floor((pieces-1)/period) * (*p.Levels)[i].Checkpoint
	}
	return time
}

// A LevelError says what is wrong with one level.
type LevelError struct {
	Level   int // its index
	Problem string
}

func (e *LevelError) Error() string { return fmt.Sprintf("level %d: %s", e.Level, e.Problem) }

// Validate reports, as a [*LevelError], the first level that does not fit the machine or the other levels.
func (l Levels) Validate(m Machine) error {
	for i := range l {
		if problem := l.problem(i, m); problem != "" {
			return &LevelError{i, problem}
		}
	}
	return nil
}

func (l Levels) problem(i int, m Machine) string {
	level := l[i]
	switch {
	case !spec.AreDurations(level.Checkpoint, level.Restore, level.Drain):
		return "its times must be finite and not negative"
	case level.Every < 0 || i == 0 && level.Every > 1:
		return "every must be 1 or more, and the first level gets every checkpoint"
	case i == len(l)-1 && len(level.LostWith) > 0:
		return "nothing may lose the last level, as it holds the task's beginning; remove lost_with, or add a safer level"
	}
	for _, loss := range level.LostWith {
		if loss.Module < 0 || loss.Module >= len(m.Modules) {
			return "it is lost with a module that does not exist"
		}
		if i > 0 && !l[i-1].Loses(loss) {
			return fmt.Sprintf("it is lost with %q, but the faster level %q is not; add that to its lost_with",
				m.Modules[loss.Module].Name, l[i-1].Name)
		}
	}
	return ""
}

// validate reports what keeps a machine from following the plan.
func (p Plan) validate(m Machine) error {
	if err := p.validateShrinking(m); err != nil {
		return err
	}
	switch {
	case !(p.Interval >= 0) || p.Votes < 0 || !spec.AreDurations(p.Verification):
		return errors.New("the policy's plan is negative")
	case m.Redundant() && (p.Levels != nil || p.Verifies):
		return errors.New("a machine that votes has neither levels nor verification")
	case !m.Redundant() && p.Rollback:
		return errors.New("only a machine that votes saves its state after each vote")
	case p.Levels == nil:
		return nil
	case len(*p.Levels) == 0:
		return errors.New("the plan's list of levels is empty")
	}
	takesCheckpoints := p.Interval > 0 && p.Interval < m.Workload.Length().Quantile(1)
	if least := p.Levels.LeastInterval(); takesCheckpoints && p.Interval < least*(1-course.DrainSlack) {
		return fmt.Errorf("a drain must end by its level's next checkpoint, which takes an interval of at least %g", least)
	}
	return p.Levels.Validate(m)
}

// LongestRestore returns the most that one restore takes under the plan.
func (p Plan) LongestRestore(m Machine) (longest float64) {
	if p.Levels == nil {
		return m.Costs.Restore
	}
	for _, level := range *p.Levels {
		longest = max(longest, level.Restore)
	}
	return longest
}

// schedule returns nil for a plan with neither levels nor verification.
func (p Plan) schedule(costs Costs) *course.Schedule {
	if p.Levels == nil && !p.Verifies {
		return nil
	}
	levels := Levels{{Checkpoint: costs.Checkpoint, Restore: costs.Restore}}
	if p.Levels != nil {
		levels = *p.Levels
	}
	kept := make([]course.Level, len(levels))
	for i, level := range levels {
		kept[i] = course.Level{Checkpoint: level.Checkpoint, Restore: level.Restore, Drain: level.Drain, Every: max(1, level.Every)}
	}
	return course.NewSchedule(kept, p.Verifies, p.Verification)
}

// loseLevels empties those that go with what the latest reconfiguration replaced.
func (s *Simulator) loseLevels() {
	for level := range s.reconfigurer.LevelsLost() {
		s.simplex.Store.Empty(level, s.simplex.Position.Piece)
	}
}
