package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A flow moves rows of chances through time under one generator, whose columns past the square ones are rewards.
type flow struct {
	*meter
	generator dense.Matrix
	step      float64
	// ladder[k] is exp(2^k step generator) less the identity, which keeps the digits of slow rates.
	ladder []dense.Matrix
	whole  map[float64]dense.Matrix
}

func newFlow(w *meter, generator dense.Matrix) *flow {
	step := math.MaxFloat64
	if rate := fastestRate(generator); rate > 0 {
		step = shortStep / rate
	}
	return &flow{meter: w, generator: generator, step: step, whole: map[float64]dense.Matrix{}}
}

// over returns where the rows are after a time, which may be +Inf.
func (f *flow) over(rows dense.Matrix, time float64) dense.Matrix {
	const small = 16
	n := f.generator.Rows
	if n > small && 2*rows.Rows < n {
		return f.climb(rows, time)
	}
	if _, known := f.whole[time]; !known {
		f.whole[time] = f.climb(dense.Identity(n, n), time)
	}
	return f.product(rows, f.whole[time])
}

func (f *flow) climb(rows dense.Matrix, time float64) dense.Matrix {
	const forever = 150 // doublings, after which all that can end has
	result := rows.Resized(f.generator.Cols)
	time = min(time, math.Ldexp(f.step, forever), math.MaxFloat64/4)
	if time >= f.step {
		_, top := math.Frexp(time / f.step)
		for k := top; k >= 0; k-- {
			if rung := math.Ldexp(f.step, k); time >= rung {
				result.AddScaled(1, f.product(result, f.rung(k)))
				time -= rung
			}
		}
	}
	if time > 0 {
		result.AddScaled(1, f.series(result, time))
	}
	return result
}

// series returns rows times exp(time generator) less the identity, for a short time.
func (f *flow) series(rows dense.Matrix, time float64) dense.Matrix {
	sum := dense.New(rows.Rows, f.generator.Cols)
	term := rows
	for k := 1; k <= taylorTerms; k++ {
		term = f.product(term, f.generator)
		floats.Scale(time/float64(k), term.Data)
		sum.AddScaled(1, term)
	}
	return sum
}

func (f *flow) rung(k int) dense.Matrix {
	if n := f.generator.Rows; f.ladder == nil {
		f.ladder = []dense.Matrix{f.series(dense.Identity(n, n), f.step)}
	}
	for len(f.ladder) <= k {
		last := f.ladder[len(f.ladder)-1]
		next := f.product(last, last)
		next.AddScaled(2, last)
		f.ladder = append(f.ladder, next)
	}
	return f.ladder[k]
}
