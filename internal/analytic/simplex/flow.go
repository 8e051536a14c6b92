package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A flow moves rows of chances through time under one generator, whose columns past the square ones are rewards.
type flow struct {
	*meter
	generator matrix
	step      float64
	// ladder[k] is exp(2^k step generator) less the identity, which keeps the digits of slow rates.
	ladder []matrix
	whole  map[float64]matrix
}

func newFlow(w *meter, generator matrix) *flow {
	step := math.MaxFloat64
	if rate := fastestRate(generator); rate > 0 {
		step = shortStep / rate
	}
	return &flow{meter: w, generator: generator, step: step, whole: map[float64]matrix{}}
}

// over returns where the rows are after a time, which may be +Inf.
func (f *flow) over(rows matrix, time float64) matrix {
	const small = 16
	n := f.generator.rows
	if n > small && 2*rows.rows < n {
		return f.climb(rows, time)
	}
	if _, known := f.whole[time]; !known {
		f.whole[time] = f.climb(units(upTo(n), n), time)
	}
	return f.product(rows, f.whole[time])
}

func (f *flow) climb(rows matrix, time float64) matrix {
	const forever = 150 // doublings, after which all that can end has
	result := rows.resized(f.generator.cols)
	time = min(time, math.Ldexp(f.step, forever), math.MaxFloat64/4)
	if time >= f.step {
		_, top := math.Frexp(time / f.step)
		for k := top; k >= 0; k-- {
			if rung := math.Ldexp(f.step, k); time >= rung {
				result.add(1, f.product(result, f.rung(k)))
				time -= rung
			}
		}
	}
	if time > 0 {
		result.add(1, f.series(result, time))
	}
	return result
}

// series returns rows times exp(time generator) less the identity, for a short time.
func (f *flow) series(rows matrix, time float64) matrix {
	sum := newMatrix(rows.rows, f.generator.cols)
	term := rows
	for k := 1; k <= taylorTerms; k++ {
		term = f.product(term, f.generator)
		floats.Scale(time/float64(k), term.data)
		sum.add(1, term)
	}
	return sum
}

func (f *flow) rung(k int) matrix {
	if n := f.generator.rows; f.ladder == nil {
		f.ladder = []matrix{f.series(units(upTo(n), n), f.step)}
	}
	for len(f.ladder) <= k {
		last := f.ladder[len(f.ladder)-1]
		next := f.product(last, last)
		next.add(2, last)
		f.ladder = append(f.ladder, next)
	}
	return f.ladder[k]
}
