package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Formula is a model of the caller's own, like an item of the key formulas.
type Formula struct {
	Name, Measure string
	Policy        string  // empty for every policy that has the measure
	Within        float64 // the relative error that it may have; 0 claims that it is exact
	// Value predicts one row. It may be called concurrently.
	Value func(FormulaInput) float64
}

// A FormulaInput says which row a formula is to predict.
type FormulaInput struct {
	Point  result.Point
	Policy string

	names expr.Scope
}

// Get returns a parameter, a setting of the policy, or the row's "at". For any other name it returns NaN.
func (in FormulaInput) Get(name string) float64 {
	value, found := in.names.Value(strings.ToLower(name))
	if !found {
		return math.NaN()
	}
	return value.Number
}

// AddFormula has every later run hold a formula to the rows of its measure. The verdicts are in [result.Result.Formulas].
func (s *Scenario) AddFormula(f Formula) error {
	if f.Name == "" || f.Value == nil {
		return errors.New("a formula needs a Name and a Value")
	}
	own := ask.Formula{Name: f.Name, Measure: f.Measure, Policy: f.Policy, Within: f.Within}
	own.Value = func(row *result.Row, names expr.Scope) (float64, bool) {
		return f.Value(FormulaInput{Point: row.Point, Policy: string(row.Policy), names: names}), true
	}
	p := s.first
	if _, err := p.question.CheckFormula(own, p.formulas, p.policyNames(), p.measures); err != nil {
		return fmt.Errorf("the formula %q: %w", f.Name, err)
	}
	p.formulas = append(slices.Clip(p.formulas), own)
	s.ownFormulas = append(s.ownFormulas, own)
	return nil
}

// JudgeFormulas gives the verdicts on formulas and requirements anew, so that the chance of any false one among all
// these results is at most 0.1%. A run has judged its own result already.
func JudgeFormulas(results ...*result.Result) { ask.JudgeFormulas(results...) }

func (p *pointSpec) policyNames() []string {
	if contest, ok := p.study.(lineup.Study); ok {
		return contest.PolicyNames()
	}
	return nil
}
