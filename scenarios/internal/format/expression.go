package format

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/table"
	"go.yaml.in/yaml/v3"
)

var (
	namePattern    = regexp.MustCompile(`\pL[\pL\d_]*`)
	barePercentage = regexp.MustCompile(`^[-+( ]*[\d_.]+(?:[eE][-+]?\d+)? *%[ )]*$`)
)

const quoteCommas = `YAML cuts a value at its commas inside { } or [ ]; put the expression in quotes, as in "min(a, b)"`

// read sets the number of a scalar, which is a plain number or an expression.
func (s *Scope) read(n *Node, shape *Shape) error {
	r := shape.Number
	problem := n.readNumber(r, s.unit)
	switch {
	case s.isExpression(n, r, problem):
		return s.readExpression(n, shape)
	case problem != "" && s.lacksOperator(n.Text):
		return n.Errorf("%s lacks an operator; put * between the number and the parameter", table.Quote(n.Text))
	case problem != "":
		return n.Errorf("%s %s; give %s", table.Quote(n.Text), problem, shape.describe())
	}
	return nil
}

// lacksOperator reports a product that is written as in a paper: 3 lambda.
func (s *Scope) lacksOperator(text string) bool {
	parts := numberWithUnit.FindStringSubmatch(text)
	return parts != nil && s.has(parts[3]) && units.AfterNumber(parts[3]).Seconds() == 0
}

// isExpression takes what was wrong with the text as a plain number, if anything.
func (s *Scope) isExpression(n *Node, r *Range, problem string) bool {
	if s.parser == nil || r.Literal {
		return false
	}
	if problem == notANumber {
		takesUnit := r.Time || r.Rate
		return !takesUnit || !barePercentage.MatchString(n.Text)
	}
	if !n.timed || s.Parameters == nil && problem == "" {
		return false
	}
	// 1/mtbf looks like a rate, and 3/d may be one or not.
	_, divisor, _ := strings.Cut(n.Text, "/")
	divisor = strings.TrimSpace(divisor)
	isUnit := units.AfterNumber(divisor).Seconds() > 0
	mayBeName := s.Parameters != nil && divisor != "" && divisor != "M" && !isUnit
	return s.has(divisor) || mayBeName || strings.EqualFold(divisor, "pi")
}

func (s *Scope) readExpression(n *Node, shape *Shape) error {
	r := shape.Number
	e, err := s.parser.Parse(n.Text)
	if err != nil && isCutShort(n.Text) {
		return n.Errorf("%v. Note that %s", err, quoteCommas)
	}
	if err != nil {
		return n.Errorf("%s %s or an expression: %v; give %s", table.Quote(n.Text), notANumber, err, shape.describe())
	}
	if name, alone := e.Alone(); alone && !s.has(name) {
		return s.unknownName(n, shape)
	}
	value, err := e.Eval(s.Parameters)
	if err != nil {
		return n.Errorf("%v", err)
	}
	if problem := r.refuseNature(value.Nature); problem != "" {
		return n.Errorf("%s %s", table.Quote(n.Text), problem)
	}
	if s.Parameters != nil {
		s.markUsed(e)
	}
	n.timed = value.Nature.Known && value.Nature != expr.Pure
	if r.Time && !value.Nature.Known {
		n.timed = s.scalesATime(e)
	}
	if problem := n.setNumber(r.withoutRoundingError(value.Number), r); problem != "" {
		return Impossible(n.Errorf("%s comes to %.15g, which %s; give %s", table.Quote(n.Text), value.Number, problem, shape.describe()))
	}
	return nil
}

func (s *Scope) unknownName(n *Node, shape *Shape) error {
	candidates := append([]string{}, shape.Words...)
	for _, d := range s.definitions {
		candidates = append(candidates, d.Name)
	}
	if nearest, found := Suggest(n.Text, candidates); found {
		return n.Errorf("%s %s or a parameter; did you mean %q? Give %s", table.Quote(n.Text), notANumber, nearest, shape.describe())
	}
	return n.Errorf("%s %s; give %s, or define it under parameters", table.Quote(n.Text), notANumber, shape.describe())
}

// Nature returns the nature of the numbers in the range, which is unknown if they may be times or rates.
func (r *Range) Nature() expr.Nature {
	switch {
	case r == nil || r.Time && r.Rate:
		return expr.Unknown
	case r.Time:
		return expr.Time
	case r.Rate:
		return expr.Rate
	}
	return expr.Pure
}

// refuseNature lets a pure number pass anywhere, since a bare number is in the scenario's unit.
func (r *Range) refuseNature(given expr.Nature) (problem string) {
	wanted := r.Nature()
	if !given.Known || !wanted.Known || given == expr.Pure || given == wanted {
		return ""
	}
	mend := "check its factors"
	switch {
	case given.Power == -wanted.Power:
		mend = "write one over it, or in a distribution give a time as mean and a rate as rate"
	case wanted == expr.Pure && given == expr.Time:
		mend = "divide it by a time, such as 1h"
	case wanted == expr.Pure && given == expr.Rate:
		mend = "multiply it by a time, such as 1h"
	}
	return fmt.Sprintf("is %v, but this key takes %v; %s", given, wanted, mend)
}

// withoutRoundingError makes a count of (0.1 + 0.2) * 10, and a share of 1 - 0.9 - 0.1.
func (r *Range) withoutRoundingError(x float64) float64 {
	nearest, isClose := expr.Whole(x)
	isStrayShare := r.Max == 1 && (x < 0 || x > 1)
	if isClose && (r.Integer || isStrayShare) {
		return nearest
	}
	return x
}

func isCutShort(text string) bool { return strings.Count(text, "(") > strings.Count(text, ")") }

// cutExpression returns the value in a mapping that YAML ended at a comma, as in {mean: min(a, b)}, or nil.
func cutExpression(content []*yaml.Node) *yaml.Node {
	var open *yaml.Node
	for i := 0; i < len(content); i += 2 {
		key, value := content[i], content[i+1]
		isRemnant := value.Tag == "!!null" && value.Value == ""
		switch {
		case isRemnant && open != nil && strings.Contains(key.Value, ")"):
			return open
		case isRemnant:
		case value.Style == 0 && isCutShort(value.Value):
			open = value
		default:
			open = nil
		}
	}
	return nil
}
