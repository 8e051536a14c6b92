package expr

import (
	"maps"
	"math"
	"slices"
)

// A function takes from least to most arguments.
type function struct {
	least, most int
	of          func(arguments []float64) float64
	// power is that of its arguments' unit which its value has.
	power float64
}

func unary(of func(float64) float64, power float64) *function {
	return &function{least: 1, most: 1, of: func(x []float64) float64 { return of(x[0]) }, power: power}
}

var functions = map[string]*function{
	"exp":      unary(math.Exp, 0),
	"expm1":    unary(math.Expm1, 0),
	"log":      unary(math.Log, 0),
	"ln":       unary(math.Log, 0),
	"log1p":    unary(math.Log1p, 0),
	"log10":    unary(math.Log10, 0),
	"gamma":    unary(math.Gamma, 0),
	"sqrt":     unary(math.Sqrt, 0.5),
	"abs":      unary(math.Abs, 1),
	"floor":    unary(math.Floor, 1),
	"ceil":     unary(math.Ceil, 1),
	"round":    unary(math.Round, 1),
	"min":      {least: 2, most: maxLength, of: slices.Min[[]float64], power: 1},
	"max":      {least: 2, most: maxLength, of: slices.Max[[]float64], power: 1},
	"binomial": {least: 2, most: 2, of: func(x []float64) float64 { return binomial(x[0], x[1]) }},
}

func functionNames() []string { return append(slices.Sorted(maps.Keys(functions)), "sum") }

func (f *function) describeArguments() string {
	switch f.most {
	case 1:
		return "one argument"
	case f.least:
		return "two arguments"
	}
	return "two arguments or more"
}

// binomial multiplies out where the factors are few, which keeps whole numbers whole.
func binomial(n, k float64) float64 {
	const fewFactors = 60
	whole := n == math.Trunc(n) && k == math.Trunc(k)
	switch {
	case k < 0 || k > n:
		return 0
	case whole && min(k, n-k) <= fewFactors:
		ways := 1.0
		for i := 1.0; i <= min(k, n-k); i++ {
			ways = ways * (n - i + 1) / i
		}
		return ways
	}
	logFactorial := func(x float64) float64 {
		value, _ := math.Lgamma(x + 1)
		return value
	}
	return math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k))
}
