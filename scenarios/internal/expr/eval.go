package expr

import (
	"fmt"
	"math"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
)

// Eval works the expression out. If the error is [ErrNotFinite], the value holds what came out all the same.
func (e *Expr) Eval(scope Scope) (Value, error) { return e.evalWithin(&evaluation{scope: scope}) }

func (e *Expr) evalWithin(in *evaluation) (Value, error) {
	in.err = nil
	value := e.root.eval(in)
	if math.IsNaN(value.Number) || math.IsInf(value.Number, 0) {
		in.failNotFinite(0, fmt.Sprintf("it comes to %v, which is not a finite number", value.Number))
	}
	return value, placed(e.text, in.err)
}

// An evaluation keeps its first error, and goes on with NaN.
type evaluation struct {
	scope   Scope // nil for none
	indexes []float64
	terms   float64
	err     error
}

var undefined = Value{Number: math.NaN()}

func (in *evaluation) fail(err error) Value {
	if in.err == nil {
		in.err = err
	}
	return undefined
}

func (in *evaluation) failNotFinite(offset int, problem string) {
	in.fail(&mistake{offset: offset, problem: problem, cause: ErrNotFinite})
}

func (in *evaluation) lookUp(name string) (Value, bool) {
	if in.scope == nil {
		return Value{}, false
	}
	return in.scope.Value(name)
}

func (in *evaluation) names() []string {
	if in.scope == nil {
		return nil
	}
	return in.scope.Names()
}

// together returns the nature of values that are added or compared.
func (in *evaluation) together(a, b Nature, offset int) Nature {
	both, fits := a.beside(b)
	if !fits {
		in.fail(mistakef(offset, "%v stands beside %v; one over a time is a rate", a, b))
	}
	return both
}

type node interface{ eval(*evaluation) Value }

type numberNode struct {
	value     Value
	text      string
	offset    int
	over      string // the unit after the stroke of a rate, which may be a parameter's name too
	lacksUnit bool   // the scenario has none
}

func (n *numberNode) eval(in *evaluation) Value {
	if n.over == "" {
		return n.value
	}
	if _, hidden := in.lookUp(strings.ToLower(n.over)); hidden {
		return in.fail(n.twoReadings())
	}
	if n.lacksUnit {
		return in.fail(n.unitMistake())
	}
	return n.value
}

func (n *numberNode) twoReadings() error {
	amount := strings.TrimSpace(n.text[:strings.LastIndex(n.text, "/")])
	unit := units.InWords(units.AfterNumber(n.over))
	return mistakef(n.offset, "%s may be a rate of %s per %s, or %[2]s over the parameter %[4]s; write %[2]s/(%[4]s) for the latter, "+
		"or rename the parameter", n.text, amount, unit, n.over)
}

type nameNode struct {
	name     string
	typed    token
	argument node // nil unless it is called
}

func (n *nameNode) eval(in *evaluation) Value {
	if n.argument != nil {
		return n.evalCall(in)
	}
	value, known := in.lookUp(n.name)
	if known || in.err != nil {
		return value
	}
	if _, isFunction := functions[n.name]; isFunction {
		return in.fail(mistakef(n.typed.offset, "%s is a function; put its arguments in brackets", n.name))
	}
	return in.fail(unknownName("parameter or name", n.typed, in.names()))
}

func (n *nameNode) evalCall(in *evaluation) Value {
	argument := n.argument.eval(in)
	if in.err != nil {
		return undefined
	}
	if in.scope != nil {
		if value, known := in.scope.At(n.name, argument.Number); known {
			return value
		}
	}
	return in.fail(unknownName("function", n.typed, append(functionNames(), in.names()...)))
}

// An indexNode is the index of the sum at some depth.
type indexNode int

func (n indexNode) eval(in *evaluation) Value {
	if int(n) >= len(in.indexes) { // a measure's argument is being worked out by itself
		return in.fail(mistakef(0, "a measure's at cannot depend on the index of a sum"))
	}
	return Value{in.indexes[n], Pure}
}

type negationNode struct{ of node }

func (n *negationNode) eval(in *evaluation) Value {
	value := n.of.eval(in)
	value.Number = -value.Number
	return value
}

type operatorNode struct {
	operator    rune
	offset      int
	left, right node
}

func (n *operatorNode) eval(in *evaluation) Value {
	a, b := n.left.eval(in), n.right.eval(in)
	switch n.operator {
	case '+':
		return Value{a.Number + b.Number, in.together(a.Nature, b.Nature, n.offset)}
	case '-':
		return Value{a.Number - b.Number, in.together(a.Nature, b.Nature, n.offset)}
	case '*':
		return Value{a.Number * b.Number, a.Nature.times(b.Nature)}
	case '/':
		if b.Number == 0 {
			in.failNotFinite(n.offset, "this divides by zero")
		}
		return Value{a.Number / b.Number, a.Nature.times(b.Nature.raised(-1))}
	}
	return Value{math.Pow(a.Number, b.Number), a.Nature.raised(b.Number)}
}

type functionNode struct {
	*function
	offset    int
	arguments []node
}

func (n *functionNode) eval(in *evaluation) Value {
	numbers := make([]float64, len(n.arguments))
	nature := Pure
	for i, argument := range n.arguments {
		value := argument.eval(in)
		numbers[i] = value.Number
		nature = in.together(nature, value.Nature, n.offset)
	}
	if n.power == 0 {
		nature = Pure
	}
	value := Value{n.of(numbers), nature.raised(n.power)}
	if math.IsNaN(value.Number) {
		in.failNotFinite(n.offset, fmt.Sprintf("this function has no finite value at %.6g", numbers[0]))
	}
	return value
}

type seriesNode struct {
	offset, depth  int
	from, to, term node
}

func (n *seriesNode) eval(in *evaluation) Value {
	from, fromIsWhole := Whole(n.from.eval(in).Number)
	to, toIsWhole := Whole(n.to.eval(in).Number)
	if !fromIsWhole || !toIsWhole {
		return in.fail(mistakef(n.offset, "a sum runs between whole numbers, not from %g to %g; use floor or ceil", from, to))
	}
	terms := max(0, to-from+1)
	in.terms += terms
	if in.terms > maxTerms {
		return in.fail(mistakef(n.offset, "the sums have over %g terms together; shorten them", maxTerms))
	}
	if len(in.indexes) != n.depth {
		return indexNode(n.depth).eval(in)
	}
	in.indexes = append(in.indexes, 0)
	total := Value{Nature: Pure}
	for i := 0.0; i < terms && in.err == nil; i++ {
		in.indexes[n.depth] = from + i
		term := n.term.eval(in)
		total = Value{total.Number + term.Number, in.together(total.Nature, term.Nature, n.offset)}
	}
	in.indexes = in.indexes[:n.depth]
	return total
}

// Whole rounds a number that is whole but for rounding error, and returns any other as it is.
func Whole(x float64) (rounded float64, isWhole bool) {
	const rounding = 1e-12
	if math.Abs(x-math.Round(x)) <= rounding*max(1, math.Abs(x)) {
		return math.Round(x), true
	}
	return x, false
}
