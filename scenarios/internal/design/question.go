// Package design chooses the best candidate that meets a scenario's requirements. It knows nothing of machines.
package design

import (
	"cmp"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

const maxRequirements = 100

var expression = &format.Shape{Text: true, Hint: "an expression, in quotes if it has a comma"}

// Keys are those that ask for a choice, in every study.
var Keys = []format.Field{
	keys.Optional("choose", &format.Shape{Raw: true}, "The designs to choose among, written like sweep."),
	keys.Optional("require", keys.List(&format.Shape{Text: true, Hint: "a comparison such as goodput >= 0.9"}, maxRequirements),
		"What a candidate must meet: one comparison such as goodput >= 0.9, or a list."),
	keys.Optional("minimize", expression, "The expression that the best candidate makes least (in a task study, the objective)."),
	keys.Optional("maximize", expression, "The expression that the best candidate makes greatest, in place of minimize."),
	keys.Optional("indifference", keys.Number(format.Range{Max: 1, Percent: true}),
		"The share of the objective, or of what is minimized, within which candidates are equally good (0.1%)."),
}

// A Question is what one design must meet, and what makes it better than another.
type Question struct {
	// Objective is nil unless policies compete. The caller sets it and Incorruptible, once the study is read.
	Objective     *decide.Objective
	Incorruptible bool // no error is latent, so there is no row of silent_corruption
	Maximize      bool
	Indifference  float64

	names        *ask.Question
	requirements []requirement
	goal         *expr.Expr // nil for the objective
	unit         string
}

// A requirement has what depends on the results on its left, if only one side does.
type requirement struct {
	*expr.Comparison
	text string
}

// Read reads the checked keys, and has names ask for the rows that they need. It returns nil if no choice is asked for.
func Read(r *study.Reader, root *format.Node, names *ask.Question, hasObjective bool) (*Question, error) {
	indifference := r.Indifference(root)
	minimize := root.Get("minimize")
	maximize := root.Get("maximize")
	goal := cmp.Or(minimize, maximize)
	hasDesigns := len(root.Get("choose").List()) > 0
	switch {
	case minimize != nil && maximize != nil:
		return nil, maximize.Errorf("minimize is given too; keep one, and put the other under require")
	case goal == nil && hasDesigns && !hasObjective:
		return nil, root.Get("choose").Errorf("nothing says which design is best; add minimize or maximize, as in maximize: mttf")
	case goal == nil && !hasDesigns && len(root.Get("require").List()) == 0:
		return nil, nil
	}
	q := &Question{Maximize: maximize != nil, Indifference: indifference, names: names, unit: r.Unit}
	for _, item := range root.Get("require").List() {
		if err := q.addRequirement(item.Text, r.Parser); err != nil {
			return nil, item.Errorf("%v", err)
		}
	}
	if goal != nil {
		if err := q.setGoal(goal.Text, r.Parser); err != nil {
			return nil, goal.Errorf("%v", err)
		}
	}
	lacksDeadline := root.Get("workload") != nil && root.Get("workload", "deadline") == nil
	if lacksDeadline && names.Needs(measures.DeadlineMiss) {
		return nil, root.Get("workload").Errorf("has no deadline, which deadline_miss needs; add one, such as deadline: 30d")
	}
	return q, nil
}

func (q *Question) setGoal(text string, parser *format.Parser) (err error) {
	q.goal, err = parser.Parse(text)
	if err != nil {
		return err
	}
	return q.names.Check(q.goal)
}

func (q *Question) addRequirement(text string, parser *format.Parser) error {
	typed, err := expr.ParseComparison(text, parser.Unit)
	if err != nil {
		return err
	}
	comparison, err := q.names.CheckComparison(typed)
	if err != nil {
		return err
	}
	q.requirements = append(q.requirements, requirement{comparison, typed.String()})
	return nil
}

// HasRequirements reports that the scenario has the key require.
func (q *Question) HasRequirements() bool { return len(q.requirements) > 0 }

// Required returns the sides of all requirements.
func (q *Question) Required() (sides []*expr.Expr) {
	for _, r := range q.requirements {
		sides = append(sides, r.Left, r.Right)
	}
	return sides
}

// Goal names what is minimized or maximized, or returns "" if nothing is.
func (q *Question) Goal() string {
	switch {
	case q.goal != nil:
		return strings.TrimSpace(q.goal.String())
	case q.Objective != nil:
		return q.Objective.String()
	}
	return ""
}
