package ask

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// errLacking marks an expression that uses a setting or a measure of which a policy has no value.
var errLacking = errors.New("is not known here")

// A Scope is one policy's rows and settings at one point.
type Scope struct {
	// Policy has no name outside a task study.
	Policy   study.Policy
	question *Question
	rows     map[rowName]*result.Row
}

// Scopes returns one for each policy, or one for the system if there are none. The sheet may be finished.
func (q *Question) Scopes(s *sheet.Sheet, policies []study.Policy) []*Scope {
	if len(policies) == 0 {
		policies = []study.Policy{{}}
	}
	var scopes []*Scope
	for _, policy := range policies {
		scope := &Scope{Policy: policy, question: q, rows: map[rowName]*result.Row{}}
		for _, row := range s.Rows {
			if string(row.Policy) == policy.Name {
				scope.rows[nameOf(row.Row)] = row.Row
			}
		}
		scopes = append(scopes, scope)
	}
	return scopes
}

func nameOf(row *result.Row) rowName {
	if row.At == nil {
		return rowName{measure: row.Measure}
	}
	return rowName{measure: row.Measure, at: float64(*row.At), hasAt: true}
}

// Settings returns the scope of the parameters and the policy's settings, without any measure.
func (s *Scope) Settings() expr.Scope { return settingScope{s} }

type settingScope struct{ *Scope }

func (s settingScope) Value(name string) (expr.Value, bool) {
	if value, found := s.question.parameters.Value(name); found {
		return value, true
	}
	setting, found := findSetting(s.Policy.Settings, name)
	if setting.Time {
		return expr.Value{Number: setting.Value, Nature: expr.Time}, found
	}
	if setting.Rate {
		return expr.Value{Number: setting.Value, Nature: expr.Rate}, found
	}
	return expr.Value{Number: setting.Value, Nature: expr.Pure}, found
}

func (settingScope) At(string, float64) (expr.Value, bool) { return expr.Value{}, false }

func (s settingScope) Names() []string { return s.question.names() }

// A View says what a row stands for. One that widens the intervals gives an expression's range at another level.
type View func(*result.Row) result.Value

// Trusted is the view of the exact value unless that disagrees, and else of the estimate.
func Trusted(row *result.Row) result.Value {
	if row.Verdict == stats.Disagrees {
		return row.Simulated()
	}
	return row.Value()
}

// An evaluation is the scope in which an expression is worked out once, with a number for each row.
type evaluation struct {
	settingScope
	numberOf func(*result.Row) (float64, bool)
	outputs  map[int]expr.Value // those worked out so far
	err      error
}

// evaluate works an expression out, with the outputs that it uses.
func (s *Scope) evaluate(e *expr.Expr, numberOf func(*result.Row) (float64, bool)) (expr.Value, error) {
	return (&evaluation{settingScope: settingScope{s}, numberOf: numberOf, outputs: map[int]expr.Value{}}).of(e)
}

func (v *evaluation) of(e *expr.Expr) (expr.Value, error) {
	value, err := e.Eval(v)
	return value, cmp.Or(v.err, err)
}

// Value implements [expr.Scope].
func (v *evaluation) Value(name string) (expr.Value, bool) {
	if value, found := v.settingScope.Value(name); found {
		return value, true
	}
	i, isOutput := v.question.outputAt[name]
	if !isOutput {
		return v.measure(rowName{measure: name})
	}
	if value, done := v.outputs[i]; done {
		return value, true
	}
	value, err := v.of(v.question.outputs[i].expr)
	if err != nil && !isInfinite(value, err) {
		v.err = err
		return value, false
	}
	v.outputs[i] = value
	return value, true
}

// isInfinite reports an evaluation that failed only in that it came to infinity.
func isInfinite(value expr.Value, err error) bool {
	return errors.Is(err, expr.ErrNotFinite) && math.IsInf(value.Number, 0)
}

// At implements [expr.Scope].
func (v *evaluation) At(name string, at float64) (expr.Value, bool) {
	return v.measure(rowName{measure: name, at: at, hasAt: true})
}

func (v *evaluation) measure(name rowName) (expr.Value, bool) {
	number, known := math.NaN(), false
	m, isMeasure := v.question.Measure(name.measure)
	if !name.hasAt && v.question.takesUsualAt(m) {
		name = rowName{measure: name.measure, at: v.question.UsualAt, hasAt: true}
	}
	if row := v.rows[name]; row != nil && isMeasure {
		number, known = v.numberOf(row)
	}
	_, isSetting := findSetting(v.question.settings, name.measure)
	if !known && (isMeasure || isSetting) { // the unit of a rate is looked up too
		v.err = cmp.Or(v.err, fmt.Errorf("it needs %s, which %w", name, errLacking))
	}
	return expr.Value{Number: number, Nature: natureOf(m, name.at)}, known
}
