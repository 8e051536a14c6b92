package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

var anyNumber = keys.Number(format.Range{Min: -format.Largest, Max: math.Inf(1), Time: true, Rate: true})

// parameters are those of the scenario as it is written.
type parameters struct {
	scope  *format.Scope
	values *expr.Parameters
	users  map[string][]string // the parameters that use each one
	err    error               // why there are no values. It need not stop a sweep, which may replace the culprit
}

// readParameters returns a function that reads them when they are first needed.
func readParameters(s Scenario) func() parameters {
	return sync.OnceValue(func() parameters {
		parser := &format.Parser{Unit: readable.Seconds(s.Unit)}
		scope, err := parser.Scope(s.Root.Get(parametersKey))
		if err != nil {
			return parameters{err: err}
		}
		p := parameters{scope: scope, values: scope.Parameters, users: map[string][]string{}}
		for _, n := range s.Root.Get(parametersKey).List() {
			parsed, err := parser.Parse(n.Text)
			if err != nil { // a setting has removed it
				continue
			}
			for _, used := range parsed.References() {
				p.users[used.Name] = append(p.users[used.Name], n.Key)
			}
		}
		return p
	})
}

// An evaluator works out the values of one axis.
type evaluator struct {
	Scenario
	written func() parameters
	drafts  []draft
	own     int             // its axis among the drafts
	moved   map[string]bool // see isMoved
}

// isMoved reports whether a parameter changes along another axis, or with another column of this one.
func (e *evaluator) isMoved(name string) bool {
	if e.moved != nil {
		return e.moved[name]
	}
	var queue []string
	for i, d := range e.drafts {
		if i == e.own && len(d.paths) == 1 {
			continue
		}
		for _, path := range d.paths {
			if moved, isParameter := e.Paths.parameter(path); isParameter {
				queue = append(queue, moved)
			} else if path == parametersKey {
				queue = append(queue, keysOf(e.Root.Get(parametersKey))...)
			}
		}
	}
	e.moved = map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if next := strings.ToLower(queue[0]); !e.moved[next] {
			e.moved[next] = true
			queue = append(queue, e.written().users[next]...)
		}
	}
	return e.moved[name]
}

func (s Scenario) check(n *format.Node, shape *format.Shape, place string) (*format.Node, error) {
	return n.Check(shape, place, readable.Seconds(s.Unit))
}

// isLiteral reports a number, with or without a unit.
func (s Scenario) isLiteral(n *format.Node) bool {
	_, err := s.check(n, anyNumber, "")
	return err == nil
}

// fixedNumber works out a number or an expression that is the same at every point.
func (e *evaluator) fixedNumber(n *format.Node, shape *format.Shape, place string) (expr.Value, error) {
	literal, refusal := e.check(n, shape, place)
	if refusal == nil && !literal.Timed() {
		return expr.Value{Number: literal.Or(0)}, nil
	}
	if refusal != nil && e.isLiteral(n) {
		return expr.Value{}, refusal
	}
	v, err := e.evaluate(n.At(place))
	if err != nil {
		return v, err
	}
	if refusal == nil {
		return expr.Value{Number: literal.Or(0), Nature: v.Nature}, nil
	}
	_, err = e.check(n.Scalar(digits(v.Number)), shape, place)
	return v, err
}

func (s Scenario) parse(n *format.Node) (*expr.Expr, error) {
	return expr.Parse(n.Text, readable.Seconds(s.Unit))
}

func (e *evaluator) evaluate(n *format.Node) (expr.Value, error) {
	parsed, err := e.parse(n)
	if err != nil {
		return expr.Value{}, n.Errorf("%v", err)
	}
	for _, used := range parsed.References() {
		if err := e.written().err; err != nil {
			return expr.Value{}, err
		}
		if e.isMoved(used.Name) {
			return expr.Value{}, n.Errorf("%s changes along another axis, and a range cannot; sweep a factor, and multiply by that",
				used.Name)
		}
	}
	v, err := parsed.Eval(e.written().values)
	if err != nil {
		return v, n.Errorf("%v", err)
	}
	return v, nil
}

func digits(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func hasUnit(nature expr.Nature) bool { return nature.Known && nature.Power != 0 }

// spell gives a number in the scenario's unit the unit that its nature asks for.
func (s Scenario) spell(number string, nature expr.Nature) string {
	switch {
	case !hasUnit(nature):
		return number
	case nature == expr.Time:
		return number + s.Unit
	case nature == expr.Rate:
		return number + "/" + s.Unit
	}
	return fmt.Sprintf("%s * 1%s^(%g)", number, s.Unit, nature.Power)
}

// A column makes the coordinates and assignments of one path.
type column struct {
	*evaluator
	path        string
	isParameter bool
	nature      expr.Nature // of the parameter as it is written
	takesNumber bool
	takesTime   bool
}

func (e *evaluator) column(path string) column {
	name, isParameter := e.Paths.parameter(path)
	if isParameter {
		written, _ := e.written().values.Value(name)
		return column{evaluator: e, path: path, isParameter: true, nature: written.Nature, takesNumber: true}
	}
	key := lastStep(path)
	inInstructions := key == "interval" && e.Root.Get("workload", "instructions") != nil
	takesTime := e.Shape.TakesTimes(key)
	if numbers := e.Shape.RangeAt(e.Root, path); numbers != nil { // keys of one name may differ from type to type
		takesTime = numbers.Time
	}
	return column{evaluator: e, path: path, takesNumber: e.Shape.TakesNumbers(key), takesTime: takesTime && !inInstructions}
}

// withUnit lets a parameter that holds a time or a rate stay one when it is given a bare number.
func (c column) withUnit(n *format.Node) *format.Node {
	if !hasUnit(c.nature) {
		return n
	}
	if literal, err := c.check(n, bound, ""); err != nil || literal.Timed() {
		return n
	}
	return n.Scalar(c.spell(n.Text, c.nature))
}

// add gives a value the path's coordinate and assignment. The coordinate is text unless it is one number at every point.
// What is wrong with the node shows when its point is checked.
func (c column) add(v *value, n *format.Node) {
	coordinate := result.Coordinate{Path: c.path, Text: n.String()}
	isLiteral := c.isLiteral(n)
	if isLiteral || c.takesNumber {
		if x, err := c.fixedNumber(n, anyNumber, ""); err == nil {
			x.Number = c.tidy(x, isLiteral)
			coordinate.Number = &x.Number
			coordinate.Text = digits(x.Number)
			coordinate.Time = c.takesTime || c.isParameter && slices.Contains([]expr.Nature{x.Nature, c.nature}, expr.Time)
			if c.isParameter && !isLiteral { // it may use the parameter's own value as written
				n = n.Scalar(c.spell(coordinate.Text, x.Nature))
			}
		}
	}
	v.coordinates = append(v.coordinates, coordinate)
	v.assignments = append(v.assignments, assignment{c.path, c.withUnit(n)})
}

// tidy drops the rounding error of arithmetic and of units, so that 3 * 0.1 shows as 0.3. A key's literal stays as it is read.
func (c column) tidy(x expr.Value, isLiteral bool) float64 {
	const soundDigits = 15
	if isLiteral && (!c.isParameter || !hasUnit(x.Nature)) {
		return x.Number
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x.Number, 'g', soundDigits, 64), 64)
	return rounded
}
