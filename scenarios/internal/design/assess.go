package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// negligibleError is the relative error of a solver below which its value is compared as it stands.
const negligibleError = 1e-9

// An Assessment is what one sheet says of one policy, or of its one system.
type Assessment struct {
	Policy string
	// Goal is what is minimized or maximized, and Objective what breaks ties. Where there is none, its kind is unknown.
	Goal, Objective result.Value
	GoalIsTime      bool
	Standing        result.Standing
	// MeetsAtBest goes by the likeliest values alone, whatever their intervals.
	MeetsAtBest  bool
	Unfinished   bool
	Requirements []result.Requirement
	// Caveat warns of corrupt results, if the question does not look at those.
	Caveat string
	// Replications were run, and ToSettle would decide an undecided standing. That is 0 if it cannot be told.
	Replications, ToSettle float64
}

func unknown() result.Value { return new(result.Row).Solved() }

// Assess says how each policy of a finished sheet stands to the requirements, and what it comes to in the goal.
// Each verdict on a requirement is false with probability alpha at most. The parameters and settings are the sheet's.
func (q *Question) Assess(s *sheet.Sheet, alpha float64) (all []Assessment) {
	for _, scope := range q.scopes(s) {
		a := Assessment{Policy: scope.Policy.Name, Standing: result.Meets, MeetsAtBest: true, Replications: float64(s.Replications)}
		a.Requirements = []result.Requirement{}
		for _, r := range q.requirements {
			a.add(q.check(r, scope, alpha))
		}
		a.Objective = q.objectiveOf(s, a.Policy)
		a.Goal, a.GoalIsTime = q.goalOf(scope, a.Objective)
		a.Caveat = q.caveat(s, a.Policy)
		if cannotFinish(s, a.Policy) {
			a.Unfinished = true
			a.Standing = result.Fails
			a.MeetsAtBest = false
		}
		all = append(all, a)
	}
	return all
}

func (q *Question) scopes(s *sheet.Sheet) []*ask.Scope {
	scopes := q.names.With(s.Parameters).Scopes(s, s.Policies)
	for _, scope := range scopes {
		if q.Incorruptible {
			scope.RuleOut(measures.SilentCorruption)
		}
	}
	return scopes
}

// tests counts the verdicts on a sheet that rest on estimates.
func (q *Question) tests(s *sheet.Sheet) (count int) {
	for _, scope := range q.scopes(s) {
		for _, r := range q.requirements {
			if scope.Estimates(r.Left)+scope.Estimates(r.Right) > 0 {
				count++
			}
		}
	}
	return count
}

func (a *Assessment) add(c check) {
	a.Requirements = append(a.Requirements, c.Requirement)
	a.MeetsAtBest = a.MeetsAtBest && c.holdsAtBest
	if c.Standing != result.Meets && a.Standing != result.Fails {
		a.Standing = c.Standing
	}
	a.ToSettle = max(a.ToSettle, c.growth*a.Replications)
}

func (q *Question) objectiveOf(s *sheet.Sheet, policy string) result.Value {
	if q.Objective == nil {
		return unknown()
	}
	for _, row := range s.Rows {
		isAtLevel := row.At == nil || float64(*row.At) == q.Objective.Level
		if string(row.Policy) == policy && row.Measure == q.Objective.Measure().Name && isAtLevel {
			return ask.Trusted(row.Row)
		}
	}
	return unknown()
}

func (q *Question) goalOf(scope *ask.Scope, objective result.Value) (goal result.Value, isTime bool) {
	if q.goal == nil {
		return objective, q.Objective != nil && q.Objective.Measure().Unit == measures.Time
	}
	answer, _ := scope.Eval(q.goal, ask.Trusted) // if it fails, its kind is unknown
	return answer.Value, answer.Nature == expr.Time
}

func (q *Question) caveat(s *sheet.Sheet, policy string) string {
	if q.names.Needs(measures.SilentCorruption) {
		return ""
	}
	for _, row := range s.Rows {
		if string(row.Policy) == policy && row.Measure == measures.SilentCorruption.Name && row.Value().Best > 0 {
			return fmt.Sprintf("%s may end a task silently corrupt (about %s of tasks); a requirement can limit silent_corruption.",
				policy, readable.Percent(row.Value().Best, 2))
		}
	}
	return ""
}

func cannotFinish(s *sheet.Sheet, policy string) bool {
	return slices.ContainsFunc(s.Rows, func(row sheet.Row) bool {
		if string(row.Policy) != policy || row.Measure != measures.CompletionTime.Name {
			return false
		}
		return row.Unfinished || row.Exact != nil && math.IsInf(float64(*row.Exact), 1)
	})
}

// A check is one requirement's verdict.
type check struct {
	result.Requirement
	holdsAtBest bool
	growth      float64 // the factor on the replications that would settle it, or 0
}

func (q *Question) check(r requirement, scope *ask.Scope, alpha float64) (c check) {
	c.Requirement = result.Requirement{
		Text: r.text, Quantity: strings.TrimSpace(r.Left.String()), Operator: r.Operator, Standing: result.Undecided,
	}
	view := ask.Strict(alpha / float64(max(1, scope.Estimates(r.Left)+scope.Estimates(r.Right))))
	limit, err := scope.Eval(r.Right, view)
	if err != nil {
		c.Note = result.Label(err.Error() + "; the scenario may lack a key, or need run in place of solve")
		return c
	}
	c.Limit = sheet.Known(float64(limit.Best))
	value, err := scope.Eval(r.Left, view)
	if err != nil {
		c.Note = result.Label(err.Error() + "; the scenario may lack a key, or need run in place of solve")
		return c
	}
	c.Value = sheet.Known(float64(value.Best))
	c.Low, c.High = intervalOf(value.Value)
	if value.Nature == expr.Time {
		c.Unit = result.Label(q.unit)
	}
	left := sharpened(value.Value)
	right := sharpened(limit.Value)
	withLeftLow := r.Holds(float64(left.Low), float64(right.High))
	withLeftHigh := r.Holds(float64(left.High), float64(right.Low))
	c.holdsAtBest = withLeftLow && withLeftHigh || r.Holds(float64(left.Best), float64(right.Best))
	switch {
	case left.Rough || right.Rough: // the range may not hold the value
	case withLeftLow && withLeftHigh:
		c.Standing = result.Meets
	case !withLeftLow && !withLeftHigh:
		c.Standing = result.Fails
	default:
		c.growth = growthToPart(left, right, 0)
	}
	if c.Standing == result.Undecided && c.growth == 0 {
		c.Note = whyUnbounded(slices.Concat(value.Rows, limit.Rows))
	}
	return c
}

func whyUnbounded(rows []*result.Row) result.Label {
	for _, row := range rows {
		switch known := result.EvidenceOf(row); {
		case row.Exact != nil:
		case known.Unanimous:
			return result.Label("every replication gave the same " + row.Measure + ", so nothing bounds what a rarer event would do")
		case known.Sparse:
			return result.Label("too few events carry the estimate of " + row.Measure + "; run more replications")
		}
	}
	return ""
}

// sharpened drops an error that is only rounding, so that a value which equals its limit is not left undecided.
func sharpened(v result.Value) result.Value {
	if v.Kind != result.Exact {
		return v
	}
	v.Rough = false
	if v.Error <= negligibleError*math.Abs(float64(v.Best)) {
		v.Low = v.Best
		v.High = v.Best
	}
	return v
}

// intervalOf returns nil for an exact value, and for an end that nothing sets.
func intervalOf(v result.Value) (low, high *result.Number) {
	finite := func(end result.Number) *result.Number {
		if v.Kind == result.Exact || math.IsInf(float64(end), 0) {
			return nil
		}
		return sheet.Known(float64(end))
	}
	return finite(v.Low), finite(v.High)
}

// growthToPart returns the factor on the replications that would narrow two ranges until they overlap by less than
// some slack, four times in five, if their values are as they seem. It returns 0 if that cannot be told.
func growthToPart(a, b result.Value, slack float64) float64 {
	const (
		margin      = 1.25
		leastGrowth = 2
	)
	if a.Best > b.Best {
		a, b = b, a
	}
	reach := float64(a.High - a.Best + b.Best - b.Low)
	growth := margin * reach / (float64(b.Best-a.Best) + slack)
	neverSeen := a.Best == 0 // such a bound falls as one over the replications, and any other as their root
	if !neverSeen {
		growth *= growth
	}
	if math.IsNaN(growth) || math.IsInf(growth, 0) || a.Kind == result.Exact && b.Kind == result.Exact {
		return 0
	}
	return max(leastGrowth, growth)
}
