package expr_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
)

const hour = 3600

func define(t testing.TB, pairs ...string) (definitions []expr.Definition) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		e, err := expr.Parse(pairs[i+1], hour)
		if err != nil {
			t.Fatal(err)
		}
		definitions = append(definitions, expr.Definition{Name: pairs[i], Expr: e})
	}
	return definitions
}

func eval(t testing.TB, text string) (expr.Value, error) {
	t.Helper()
	scope, err := expr.Resolve(define(t, "write", "10s + nodes * 20ms", "Nodes", "100", "mtbf", "2d", "lambda", "1e-3", "w", "4"), nil)
	if err != nil {
		t.Fatal(err)
	}
	e, err := expr.Parse(text, hour)
	if err != nil {
		return expr.Value{}, err
	}
	return e.Eval(scope)
}

func TestExpressionsHaveTheirValuesAndNatures(t *testing.T) {
	for text, want := range map[string]expr.Value{
		"-2^2 + 5":                             {Number: 1, Nature: expr.Pure},
		"2^3^2":                                {Number: 512, Nature: expr.Pure},
		"1/2 + 2**-1":                          {Number: 1, Nature: expr.Pure},
		"8 / 4 / 2 - 1 - 1":                    {Number: -1, Nature: expr.Pure},
		"1% * 1_000":                           {Number: 10, Nature: expr.Pure},
		"min(90min, 2 h) / 1h":                 {Number: 1.5, Nature: expr.Pure},
		"1/min(2, 4)":                          {Number: 0.5, Nature: expr.Pure},
		"sum(i, 1, 5, binomial(5, i))":         {Number: 31, Nature: expr.Pure},
		"sum(i, 1, 3, sum(j, i, 3, i * j))":    {Number: 25, Nature: expr.Pure},
		"sum(i, 1, 0, 7)":                      {Number: 0, Nature: expr.Pure},
		"binomial(200, 100) / 9.0548514656e58": {Number: 1, Nature: expr.Pure},
		"gamma(0.5)^2 / pi":                    {Number: 1, Nature: expr.Pure},
		"2 * 3/d":                              {Number: 0.25, Nature: expr.Rate},
		"2^3/d":                                {Number: math.Pow(2, 0.125), Nature: expr.Pure},
		"8760% / y + 1e7FIT":                   {Number: 0.02, Nature: expr.Rate},
		"1/mtbf":                               {Number: 1.0 / 48, Nature: expr.Rate},
		"3/(w)":                                {Number: 0.75, Nature: expr.Unknown},
		"sqrt(2 * 6h * MTBF)":                  {Number: 24, Nature: expr.Time},
		"write":                                {Number: 12.0 / hour, Nature: expr.Time},
		"nodes * mtbf":                         {Number: 4800, Nature: expr.Unknown},
		"mtbf + 2":                             {Number: 50, Nature: expr.Time},
	} {
		got, err := eval(t, text)
		if err != nil || math.Abs(got.Number-want.Number) > 1e-10*math.Abs(want.Number) || got.Nature != want.Nature {
			t.Errorf("%s is %+v (%v), not %+v", text, got, err, want)
		}
	}
}

func TestMistakesAreNamedWithTheirPlaceAndMend(t *testing.T) {
	for text, want := range map[string]string{
		"3 * lamda":         `character 5: there is no parameter or name "lamda"; did you mean "lambda"?`,
		"sqr(4)":            `did you mean "sqrt"?`,
		"2 nodes":           "write 2 * nodes",
		"2 (3)":             "character 3: an operator should come",
		"(1 + 2":            "where a closing bracket should come",
		"1,5":               "numbers look like",
		"3/w":               "a rate of 3 per week, or 3 over the parameter w; write 3/(w)",
		"2.5M":              "millions",
		"1 + 010":           "leading zero",
		"1 / (nodes - 100)": "character 3: this divides by zero",
		"log(-1)":           "no finite value at -1",
		"10^400":            "not a finite number",
		"mtbf + 3/d":        "a time stands beside a rate",
		"max(1)":            "two arguments or more",
		"sum(i, 1, 2e6, i)": "terms",
		"sum(i, 1, 2.5, i)": "whole numbers",
		"":                  "it ends where a number or a name should come",
		strings.Repeat("(", 65) + "1" + strings.Repeat(")", 65): "nested over 64 deep",
		strings.Repeat("1+", 5000) + "1":                        "10000 characters",
	} {
		if _, err := eval(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: the error is %v, without %q", text, err, want)
		}
	}
	if _, err := eval(t, "1/0"); !errors.Is(err, expr.ErrNotFinite) {
		t.Errorf("a division by zero gives %v", err)
	}
}

func TestACircleIsRefusedWithItsMembers(t *testing.T) {
	_, err := expr.Resolve(define(t, "x", "a", "a", "2 * b", "b", "A + 1"), nil)
	if failure, ok := errors.AsType[*expr.DefinitionError](err); !ok || failure.Index != 1 || !strings.Contains(err.Error(), "a -> b -> a") {
		t.Errorf("the error is %v", err)
	}
}

func TestALongChainOfParametersResolves(t *testing.T) {
	var pairs []string
	for i := range expr.MaxParameters - 1 {
		pairs = append(pairs, fmt.Sprint("p", i), fmt.Sprintf("p%d + 1", i+1))
	}
	scope, err := expr.Resolve(define(t, append(pairs, fmt.Sprint("p", expr.MaxParameters-1), "1")...), nil)
	if first, _ := scope.Value("p0"); err != nil || first.Number != expr.MaxParameters {
		t.Errorf("the first is %v (%v)", first, err)
	}
}

func TestAComparisonHasTwoSides(t *testing.T) {
	c, err := expr.ParseComparison("unreliability(5y)<= 1%", hour)
	if err != nil || c.String() != "unreliability(5y) <= 1%" || !c.Holds(1, 1) || c.Holds(2, 1) {
		t.Fatalf("it is %v (%v)", c, err)
	}
	at, _ := c.Left.References()[0].Argument.Eval(nil)
	if at.Number != 43800 {
		t.Errorf("its at is %v", at)
	}
	for _, text := range []string{"a = 1", "1 < a < 2", "a =< 1", "a <"} {
		if _, err := expr.ParseComparison(text, hour); err == nil {
			t.Errorf("%s was taken", text)
		}
	}
}

// The levels at which a text binds.
const (
	asSum = iota
	asProduct
	asSigned
	asPrimary
)

// randomExpression returns a text with no more brackets than it needs, and its value.
func randomExpression(r *rand.Rand, depth, atLeast int) (text string, value float64) {
	if depth == 0 {
		digit := 1 + r.IntN(9)
		return fmt.Sprint(digit), float64(digit)
	}
	rule := []struct {
		form               string
		binds, left, right int
		of                 func(a, b float64) float64
	}{
		{"%s + %s", asSum, asSum, asProduct, func(a, b float64) float64 { return a + b }},
		{"%s-%s", asSum, asSum, asProduct, func(a, b float64) float64 { return a - b }},
		{"%s * %s", asProduct, asProduct, asSigned, func(a, b float64) float64 { return a * b }},
		{"%s/%s", asProduct, asProduct, asSigned, func(a, b float64) float64 { return a / b }},
		{"-%s^%s", asSigned, asPrimary, asSigned, func(a, b float64) float64 { return -math.Pow(a, b) }},
		{"max(%s, %s)", asPrimary, asSum, asSum, func(a, b float64) float64 { return max(a, b) }},
	}[r.IntN(6)]
	left, a := randomExpression(r, r.IntN(depth), rule.left)
	right, b := randomExpression(r, depth-1, rule.right)
	text = fmt.Sprintf(rule.form, left, right)
	if rule.binds < atLeast {
		text = "(" + text + ")"
	}
	return text, rule.of(a, b)
}

func TestRandomExpressionsComeToWhatTheyWereBuiltFrom(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	finite := 0
	for range 2000 {
		text, want := randomExpression(r, 1+r.IntN(5), asSum)
		got, err := eval(t, text)
		if err == nil {
			finite++
		}
		if err == nil && got.Number != want || err != nil && !errors.Is(err, expr.ErrNotFinite) {
			t.Errorf("%s is %v (%v), not %v", text, got.Number, err, want)
		}
	}
	if finite < 1500 {
		t.Errorf("only %d had a value", finite)
	}
}

func FuzzExpression(f *testing.F) {
	for _, text := range []string{"sum(i, 1, 3, mttf(i) * 2h)", "-2^2**-1", "3/w + 1%/y", "min(write, 1.e3µs)"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := eval(t, text)
		if err == nil && (math.IsNaN(value.Number) || math.IsInf(value.Number, 0)) || err != nil && err.Error() == "" {
			t.Errorf("%q is %v (%v)", text, value, err)
		}
	})
}
