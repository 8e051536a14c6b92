package format

import (
	"errors"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A Parser parses the expressions of one scenario, each once. It is safe for concurrent use.
type Parser struct {
	Unit   float64  // the scenario's unit of time in seconds, or 0
	parsed sync.Map // from a text to its *expr.Expr
}

// Parse returns the expression in a text.
func (p *Parser) Parse(text string) (*expr.Expr, error) {
	if known, ok := p.parsed.Load(text); ok {
		return known.(*expr.Expr), nil
	}
	e, err := expr.Parse(text, p.Unit)
	if err == nil {
		p.parsed.Store(text, e)
	}
	return e, err
}

// A Scope is what gives the numbers of one point their meaning: the unit of time, and the parameters.
type Scope struct {
	Parameters *expr.Parameters // nil if there are none

	unit        float64
	parser      *Parser // nil where only plain numbers are read
	entries     []*Node // of the definitions
	definitions []expr.Definition
	used        map[string]bool // the names in the expressions that were read
	factors     *asFactors
}

// Scope works out the parameters in a mapping, which may be nil.
func (p *Parser) Scope(parameters *Node) (*Scope, error) {
	s := &Scope{unit: p.Unit, parser: p}
	if parameters == nil {
		return s, nil
	}
	all := *parameters
	all.path = "parameters"
	if !all.IsMapping() {
		return nil, all.Errorf("must map names to numbers or expressions, such as {nodes: 2048, mtbf: 3692h}")
	}
	if len(all.Items) > expr.MaxParameters {
		return nil, all.Errorf("there are %d, and %d is the limit", len(all.Items), expr.MaxParameters)
	}
	for _, entry := range all.Items {
		if err := s.define(entry); err != nil {
			return nil, inParameter(entry, err)
		}
	}
	var err error
	s.Parameters, err = expr.Resolve(s.definitions, nil)
	if failure, ok := errors.AsType[*expr.DefinitionError](err); ok {
		return nil, inParameter(s.entries[failure.Index], failure.Err)
	}
	return s, err
}

func (s *Scope) define(entry *Node) error {
	if entry.kind == null && entry.setByPath {
		return nil
	}
	if err := expr.CheckName(entry.Key); err != nil {
		return err
	}
	if entry.kind != scalar {
		return errors.New(table.Quote(entry.String()) + " does not fit here; give a number or an expression")
	}
	e, err := s.parser.Parse(entry.Text)
	if err != nil {
		return err
	}
	s.entries = append(s.entries, entry)
	s.definitions = append(s.definitions, expr.Definition{Name: entry.Key, Expr: e})
	return nil
}

func inParameter(entry *Node, err error) error {
	culprit := *entry
	culprit.path = "parameters"
	culprit.path = culprit.child(entry.shortKey())
	return culprit.Errorf("%v", err)
}

func (s *Scope) has(name string) bool {
	if s.Parameters == nil || name == "" {
		return false
	}
	_, found := s.Parameters.Value(strings.ToLower(name))
	return found
}

func (s *Scope) markUsed(e *expr.Expr) {
	if s.used == nil {
		s.used = map[string]bool{}
	}
	for _, reference := range e.References() {
		s.used[reference.Name] = true
	}
}

// Unused returns the parameters that no other parameter uses, nor any number that was checked, nor any text in the given trees.
func (s *Scope) Unused(elsewhere ...*Node) (names []string) {
	for _, d := range s.definitions {
		s.markUsed(d.Expr)
	}
	if len(s.definitions) > 0 {
		s.markWords(elsewhere)
	}
	for _, d := range s.definitions {
		if !s.used[strings.ToLower(d.Name)] {
			names = append(names, d.Name)
		}
	}
	return names
}

func (s *Scope) markWords(nodes []*Node) {
	for _, n := range nodes {
		for _, word := range namePattern.FindAllString(n.TextOr(""), -1) {
			s.used[strings.ToLower(word)] = true
		}
		s.markWords(n.List())
	}
}

// asFactors is the parameters, with those that have no unit taken for plain factors.
type asFactors struct {
	*expr.Parameters
	definitions map[string]*expr.Expr
	values      map[string]expr.Value
}

func (f *asFactors) Value(name string) (expr.Value, bool) {
	if value, done := f.values[name]; done {
		return value, true
	}
	value, found := f.Parameters.Value(name)
	if !found || value.Nature.Known {
		return value, found
	}
	if again, err := f.definitions[name].Eval(f); err == nil {
		value.Nature = again.Nature
	}
	f.values[name] = value
	return value, true
}

// scalesATime reports whether an expression of unknown nature is a time but for parameters without a unit, as steps * 5min is.
func (s *Scope) scalesATime(e *expr.Expr) bool {
	if s.factors == nil {
		s.factors = &asFactors{Parameters: s.Parameters, definitions: map[string]*expr.Expr{}, values: map[string]expr.Value{}}
		for _, d := range s.definitions {
			s.factors.definitions[strings.ToLower(d.Name)] = d.Expr
		}
	}
	value, err := e.Eval(s.factors)
	return err == nil && value.Nature == expr.Time
}
