package ask

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/evidence"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	maxFormulas   = 100
	maxWithin     = 1000
	defaultWithin = 0.01
	// atName is how a formula names its row's at.
	atName = "at"
)

// FormulasKey declares the user's formulas.
var FormulasKey = keys.Optional("formulas", keys.List(keys.Mapping(
	keys.Optional("name", keys.Name, "Its name in results (f1, f2 and so on)."),
	keys.Required("measure", keys.Name, "The measure or output that it predicts."),
	keys.Required("value", &format.Shape{Raw: true}, "An expression of the parameters, the policy's settings and at."),
	keys.Optional("within", keys.Number(format.Range{Max: maxWithin}),
		"The relative error that it may have (1%); 0 claims that it is exact."),
	keys.Optional("policy", keys.Name, "The policy that it describes (all that have the measure and the settings that it uses)."),
), maxFormulas), "Formulas of your own, to be held to the results.")

// A Formula predicts every row of a measure.
type Formula struct {
	Name, Measure string
	Policy        string // empty for all
	Within        float64
	// Value is given the parameters, the policy's settings and at. It reports false for a row of which it says nothing.
	Value func(row *result.Row, names expr.Scope) (float64, bool)
}

// ReadFormulas reads the checked list under [FormulasKey], given the names of the policies.
func (q *Question) ReadFormulas(r *study.Reader, list *format.Node, policies []string) (formulas []Formula) {
	for i, item := range list.List() {
		f := Formula{
			Name:    item.Get("name").TextOr(fmt.Sprintf("f%d", i+1)),
			Measure: item.Get("measure").TextOr(""),
			Policy:  item.Get("policy").TextOr(""),
			Within:  item.Get("within").Or(defaultWithin),
		}
		if key, err := q.CheckFormula(f, formulas, policies, r.Measures); err != nil {
			r.Fail(item.Get(key).Errorf("%v", err))
			return nil
		}
		e, err := q.readFormulaValue(r, item.Get("value"), f.Measure)
		if err != nil {
			r.Fail(item.Get("value").Errorf("%v", err))
			return nil
		}
		f.Value = valueOf(e)
		formulas = append(formulas, f)
	}
	return formulas
}

// CheckFormula refuses one that cannot stand beside the others, and names the key that is at fault.
func (q *Question) CheckFormula(f Formula, others []Formula, policies []string, kept study.Measures) (key string, err error) {
	measure := strings.ToLower(f.Measure)
	_, isMeasure := q.Measure(measure)
	_, isOutput := q.outputAt[measure]
	isPolicy := func(name string) bool { return strings.EqualFold(name, f.Policy) }
	switch {
	case slices.ContainsFunc(others, func(other Formula) bool { return other.Name == f.Name }):
		return "name", fmt.Errorf("two formulas are named %q; give each a name of its own", f.Name)
	case !(f.Within >= 0 && f.Within <= maxWithin):
		return "within", fmt.Errorf("within must be from 0 to %d", maxWithin)
	case !isMeasure && !isOutput:
		names := measures.Names(q.measures...)
		for _, o := range q.outputs {
			names = append(names, o.name)
		}
		return "measure", unknownAmong(f.Measure, "measure of this study", names)
	case !isOutput && !kept.Wants(measures.Named(measure)):
		return "measure", fmt.Errorf("the key measures leaves out %s; add it there", measure)
	case f.Policy != "" && len(policies) == 0:
		return "policy", errors.New("this study has no policies; remove the key")
	case f.Policy != "" && !slices.ContainsFunc(policies, isPolicy):
		return "policy", unknownAmong(f.Policy, "policy of this scenario", policies)
	}
	return "", nil
}

func unknownAmong(name, what string, known []string) error {
	if nearest, found := format.Suggest(name, known); found {
		return fmt.Errorf("%q is no %s; did you mean %q?", name, what, nearest)
	}
	return fmt.Errorf("%q is no %s; give %s", name, what, format.Either(known))
}

func (q *Question) readFormulaValue(r *study.Reader, n *format.Node, measure string) (*expr.Expr, error) {
	if n.IsList() || n.IsMapping() {
		return nil, errors.New("give an expression, in quotes if it has a comma")
	}
	e, err := r.Parser.Parse(n.Text)
	if err != nil {
		return nil, err
	}
	standIns := study.Policy{Settings: slices.Clone(q.settings)}
	for i := range standIns.Settings {
		standIns.Settings[i].Value = standIn
	}
	names := rowScope{Scope: (&Scope{Policy: standIns, question: q}).Settings()}
	if measures.Named(strings.ToLower(measure)).At != measures.NoArgument {
		names.at = sheet.Known(standIn)
	}
	for _, reference := range e.References() {
		if err := q.checkFormulaName(reference, names, measure); err != nil {
			return nil, err
		}
	}
	_, err = e.Eval(names)
	if errors.Is(err, expr.ErrNotFinite) { // that is a verdict
		return e, nil
	}
	return e, err
}

func (q *Question) checkFormulaName(reference expr.Reference, names expr.Scope, measure string) error {
	name := reference.Name
	_, isKnown := names.Value(name)
	_, isMeasure := q.Measure(name)
	_, isOutput := q.outputAt[name]
	switch {
	case isKnown && reference.Argument == nil:
		return nil
	case isKnown:
		return fmt.Errorf("%s takes nothing in brackets; write * before them", name)
	case name == atName:
		return fmt.Errorf("the rows of %s have no at", measure)
	case isMeasure || isOutput:
		return fmt.Errorf("%s is a result, and a formula may use only parameters, settings and at", name)
	case reference.Argument != nil:
		return nil // evaluation names the nearest function
	}
	if nearest, found := format.Suggest(name, names.Names()); found {
		return fmt.Errorf("%q is no parameter or setting; did you mean %q?", name, nearest)
	}
	return fmt.Errorf("%q is no parameter or setting; define it under parameters", name)
}

// valueOf says nothing of a row whose policy lacks a setting that the expression uses.
func valueOf(e *expr.Expr) func(*result.Row, expr.Scope) (float64, bool) {
	return func(_ *result.Row, names expr.Scope) (float64, bool) {
		for _, reference := range e.References() {
			if _, found := names.Value(reference.Name); !found {
				return 0, false
			}
		}
		value, err := e.Eval(names)
		if err != nil && !isInfinite(value, err) {
			return math.NaN(), true
		}
		return value.Number, true
	}
}

// A rowScope adds a row's at, if it has one, to some names.
type rowScope struct {
	expr.Scope
	at *result.Number
}

// Value implements [expr.Scope].
func (s rowScope) Value(name string) (expr.Value, bool) {
	if name == atName && s.at != nil {
		return expr.Value{Number: float64(*s.at)}, true
	}
	return s.Scope.Value(name)
}

// Claim works the formulas out for the rows of a finished sheet, for [JudgeFormulas] to judge.
func (q *Question) Claim(formulas []Formula, s *sheet.Sheet, e study.Experiment) {
	if len(formulas) == 0 {
		return
	}
	for _, scope := range q.Scopes(s, study.PoliciesOf(e)) {
		for _, row := range s.Rows {
			if string(row.Policy) != scope.Policy.Name {
				continue
			}
			row.Claims = scope.claims(formulas, row.Row, s.Replications)
			if row.Output && row.Claims != nil {
				row.Interval = scope.intervals(q.outputs[q.outputAt[strings.ToLower(row.Measure)]].expr)
			}
		}
	}
}

func (s *Scope) claims(formulas []Formula, row *result.Row, replications int64) (claims []evidence.Claim) {
	for order, f := range formulas {
		if !f.describes(row) {
			continue
		}
		value, applies := f.Value(row, rowScope{s.Settings(), row.At})
		if applies {
			claims = append(claims, evidence.Claim{Name: f.Name, Order: order, Value: value, Within: f.Within, Replications: replications})
		}
	}
	return claims
}

// intervals gives an expression's range at any level. Its measures share the chance of a miss.
func (s *Scope) intervals(e *expr.Expr) func(alpha float64) (low, high float64) {
	return func(alpha float64) (low, high float64) {
		usual, _ := s.Eval(e, Trusted) // it names its rows even if it fails
		strict, err := s.Eval(e, func(row *result.Row) result.Value {
			v := Trusted(row)
			if isEstimated(row) {
				least, most := row.Confidence(alpha / float64(len(usual.Rows)))
				v.Low = result.Number(least)
				v.High = result.Number(most)
			}
			return v
		})
		if err != nil || strict.Rough {
			return math.Inf(-1), math.Inf(1)
		}
		return float64(strict.Low), float64(strict.High)
	}
}

func (f Formula) describes(row *result.Row) bool {
	ofPolicy := f.Policy == "" || strings.EqualFold(f.Policy, string(row.Policy))
	return ofPolicy && strings.EqualFold(f.Measure, row.Measure)
}

// Unchecked has a note for each formula that was held to no row.
func Unchecked(formulas []Formula, r *result.Result) (notes []string) {
	for _, f := range formulas {
		if slices.ContainsFunc(r.Formulas, func(checked result.Formula) bool { return checked.Name == f.Name }) {
			continue
		}
		why := "there is no row of " + f.Measure + " for it; that may need the key at, or run in place of solve"
		if slices.ContainsFunc(r.Rows, func(row result.Row) bool { return f.describes(&row) }) {
			why = "no policy that it describes has all the settings that it uses"
		}
		notes = append(notes, fmt.Sprintf("the formula %q was not checked: %s", f.Name, why))
	}
	return notes
}
