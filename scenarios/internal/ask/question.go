// Package ask works out what a scenario's expressions ask of its results, such as its outputs.
package ask

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Question is what the expressions at one point of a sweep may name, and the rows that they need.
type Question struct {
	// UsualAt, if above 0, is the time of a measure that is written without one.
	UsualAt float64

	parameters *expr.Parameters
	measures   []measures.Measure // those of the study that have rows
	settings   []study.Setting    // those that any policy of the study may have, without values
	outputs    []output           // in the order of the file
	outputAt   map[string]int     // by the name in lower case
	needed     map[rowName]bool
}

// A rowName tells a policy's rows apart.
type rowName struct {
	measure string
	at      float64
	hasAt   bool
}

func (n rowName) String() string {
	if n.hasAt {
		return fmt.Sprintf("%s(%.7g)", n.measure, n.at)
	}
	return n.measure
}

// NewQuestion returns one that asks nothing yet. The settings are those that a policy of the study may have.
func NewQuestion(kind measures.Study, settings []study.Setting, parameters *expr.Parameters) *Question {
	isCurve := func(m measures.Measure) bool { return m == measures.CompletionSurvival || m == measures.ExactSurvival }
	return &Question{parameters: parameters, settings: settings, measures: slices.DeleteFunc(measures.Of(kind), isCurve)}
}

// Measure returns the study's measure of a name in lower case.
func (q *Question) Measure(name string) (measures.Measure, bool) {
	i := slices.IndexFunc(q.measures, func(m measures.Measure) bool { return m.Name == name })
	if i < 0 {
		return measures.Measure{}, false
	}
	return q.measures[i], true
}

func findSetting(settings []study.Setting, key string) (study.Setting, bool) {
	i := slices.IndexFunc(settings, func(s study.Setting) bool { return s.Key == key })
	if i < 0 {
		return study.Setting{}, false
	}
	return settings[i], true
}

func (q *Question) names() []string {
	names := slices.Concat(q.parameters.Names(), measures.Names(q.measures...))
	for _, s := range q.settings {
		names = append(names, s.Key)
	}
	for _, o := range q.outputs {
		names = append(names, strings.ToLower(o.name))
	}
	return names
}

// Check refuses an expression that no run could work out, and remembers the rows that it needs.
func (q *Question) Check(e *expr.Expr) error {
	_, err := q.try(e)
	return err
}

// try checks an expression. Its value is true only if it is fixed, and else a stand-in of the right nature.
func (q *Question) try(e *expr.Expr) (trial, error) {
	p := &probe{Question: q}
	for _, reference := range e.References() {
		if err := p.checkReference(reference); err != nil {
			return trial{}, err
		}
	}
	value, err := e.Eval(p)
	if p.err != nil {
		return trial{}, p.err
	}
	if p.varies && errors.Is(err, expr.ErrNotFinite) {
		return trial{Value: expr.Value{Number: standIn, Nature: value.Nature}, varies: true}, nil
	}
	return trial{value, p.varies}, err
}

// A trial is an expression's value before anything has run.
type trial struct {
	expr.Value
	varies bool // with a measure or a setting
}

// Need makes the study find a row. It takes at most one at.
func (q *Question) Need(m measures.Measure, at ...float64) {
	name := rowName{measure: m.Name}
	if len(at) > 0 {
		name.at = at[0]
		name.hasAt = true
	}
	if q.needed == nil {
		q.needed = map[rowName]bool{}
	}
	q.needed[name] = true
}

// Request has a study that is yet to be read find the rows that are needed, beside those that the scenario asks for.
func (q *Question) Request(r *study.Reader) {
	for name := range q.needed {
		m := measures.Named(name.measure)
		if len(r.Measures) > 0 {
			r.Measures = append(r.Measures, m.Name)
		}
		switch {
		case !name.hasAt:
		case m == measures.CompletionQuantile:
			r.Quantiles = append(r.Quantiles, name.at)
		case m.At == measures.AtTime:
			r.At = append(r.At, name.at)
		}
	}
	r.Measures = sortedSet(r.Measures)
	r.Quantiles = sortedSet(r.Quantiles)
	r.At = sortedSet(r.At)
}

func sortedSet[T string | float64](items []T) []T {
	slices.Sort(items)
	return slices.Compact(items)
}

// natureOf returns that of a measure's values.
func natureOf(m measures.Measure, at float64) expr.Nature {
	switch m.Unit {
	case measures.Time:
		return expr.Time
	case measures.Rate:
		return expr.Rate
	case measures.PowerOfTime:
		return expr.Nature{Known: true, Power: at}
	default:
		return expr.Pure
	}
}
