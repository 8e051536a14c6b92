package ask

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// maxOutputs is the most that a scenario may have.
const maxOutputs = 1000

// An output is a quantity that the scenario defines, and results show as a row.
type output struct {
	name  string // as typed
	expr  *expr.Expr
	trial trial
}

// OutputsKey declares the key outputs.
var OutputsKey = keys.Optional("outputs", keys.Parameters.Shape,
	"Maps names to expressions of measures, settings and parameters, such as {cost: nodes * completion_time / 1h}. Each gets a row.")

// ReadOutputs reads the checked key outputs, which may be nil.
func (q *Question) ReadOutputs(n *format.Node, parser *format.Parser) error {
	if n == nil {
		return nil
	}
	entries, err := n.Expressions()
	if err != nil {
		return err
	}
	if len(entries) > maxOutputs {
		return n.Errorf("has %d items, and %d is the limit", len(entries), maxOutputs)
	}
	q.outputAt = map[string]int{}
	var definitions []expr.Definition
	for i, item := range entries {
		if err := q.checkOutputName(item.Key); err != nil {
			return item.Errorf("%v", err)
		}
		e, err := parser.Parse(item.Text)
		if err != nil {
			return item.Errorf("%v", err)
		}
		q.outputAt[strings.ToLower(item.Key)] = i
		q.outputs = append(q.outputs, output{name: item.Key, expr: e})
		definitions = append(definitions, expr.Definition{Name: item.Key, Expr: e})
	}
	order, err := expr.Order(definitions)
	if circle, ok := errors.AsType[*expr.DefinitionError](err); ok {
		return entries[circle.Index].Errorf("%v", circle.Err)
	}
	if err != nil {
		return n.Errorf("%v", err)
	}
	for _, i := range order {
		q.outputs[i].trial, err = q.try(q.outputs[i].expr)
		if err != nil {
			return entries[i].Errorf("%v", err)
		}
	}
	return nil
}

func (q *Question) checkOutputName(typed string) error {
	name := strings.ToLower(typed)
	_, isMeasure := q.Measure(name)
	_, isSetting := findSetting(q.settings, name)
	_, isParameter := q.parameters.Value(name)
	switch {
	case isMeasure:
		return errors.New("is the name of a measure; give the output another")
	case isSetting:
		return errors.New("is the name of a policy's setting; give the output another")
	case isParameter:
		return errors.New("is the name of a parameter; give the output another")
	}
	return expr.CheckName(typed)
}

// AddOutputs adds a row for each output and policy to a sheet that has all its measures, and is not yet finished.
func (q *Question) AddOutputs(s *sheet.Sheet, e study.Experiment) {
	if len(q.outputs) == 0 {
		return
	}
	policies := study.PoliciesOf(e)
	var names []string
	var last sheet.Row
	for _, scope := range q.Scopes(s, policies) {
		names = append(names, scope.Policy.Name)
		for _, o := range q.outputs {
			last = s.Row(scope.Policy.Name, measures.Measure{Name: o.name})
			scope.fill(last.Row, o)
		}
	}
	s.GroupByPolicy(names)
	disputed := false
	last.Revise = func() {
		wasDisputed := disputed
		disputed = slices.ContainsFunc(s.Rows, func(row sheet.Row) bool { return disagrees(row.Row) })
		if disputed || wasDisputed {
			q.reviseOutputs(s, policies)
		}
	}
}

func disagrees(row *result.Row) bool { return row.Verdict == stats.Disagrees }

func (q *Question) reviseOutputs(s *sheet.Sheet, policies []study.Policy) {
	for _, scope := range q.Scopes(s, policies) {
		for _, o := range q.outputs {
			scope.fill(scope.rows[rowName{measure: o.name}], o)
		}
	}
}

// fill gives an output's row its numbers and notes anew.
func (s *Scope) fill(shown *result.Row, o output) {
	earlier := *result.EvidenceOf(shown)
	*shown = result.Row{Policy: shown.Policy, Measure: shown.Measure, Point: shown.Point, Notes: []string{}}
	row := sheet.Row{Row: shown, Evidence: result.EvidenceOf(shown)}
	row.Revise = earlier.Revise
	row.Claims = earlier.Claims
	row.Output = true
	row.Time = o.trial.Nature == expr.Time

	trusted, err := s.Eval(o.expr, Trusted)
	if err != nil {
		row.Notef("no value: %v", err)
		return
	}
	row.Time = trusted.Nature == expr.Time
	for _, measure := range trusted.Rows {
		if disagrees(measure) {
			row.Notef("it goes by the estimate of %s, whose exact value disagrees", nameOf(measure))
		}
	}
	if slices.ContainsFunc(trusted.Rows, isEstimated) {
		setEstimate(row, trusted)
		return
	}
	setExact(row, trusted)
	simulated, err := s.Eval(o.expr, (*result.Row).Simulated)
	if err == nil && len(simulated.Rows) > 0 {
		setEstimate(row, simulated)
	}
}

// isEstimated reports a row that stands for what was simulated.
func isEstimated(row *result.Row) bool {
	trusted, solved := Trusted(row), row.Solved()
	return row.Exact == nil || trusted.Kind != solved.Kind || trusted.High != solved.High
}

func setExact(row sheet.Row, a Answer) {
	if math.IsInf(a.Error, 1) {
		row.Note("no exact value: the solver's error leaves the expression without a bound")
		return
	}
	row.Exact = sheet.Known(float64(a.Best))
	if !math.IsInf(float64(a.Best), 0) {
		row.ExactError = sheet.Known(float64(max(a.High-a.Best, a.Best-a.Low)))
	}
}

func setEstimate(row sheet.Row, a Answer) {
	row.Estimate = sheet.Known(float64(a.Best))
	row.Sparse = a.Rough
	hasIntervals := true
	for _, measure := range a.Rows {
		if measure.Samples > 0 && (row.Samples == 0 || measure.Samples < row.Samples) {
			row.Samples = measure.Samples
		}
		hasIntervals = hasIntervals && (measure.High != nil || measure.Exact != nil && row.Exact == nil)
		evidence := result.EvidenceOf(measure)
		row.Widened = row.Widened || evidence.Widened
	}
	if hasIntervals || a.Low < a.High {
		row.SetInterval(float64(a.Low), float64(a.High))
	}
	if a.Rough && row.Exact == nil {
		row.Note("its interval is rough, as few events carry a measure or the expression turns within it; run more replications")
	}
}
