package redundancy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A chain's matrix has a row for each state, and after the states' columns those of so many rewards.
// No entry is negative, and nothing here subtracts, which gonum's exponential and solvers do.
const rewards = 2

// columns rounds up to an even number. That aligns all rows alike, and the order in which gonum sums one depends on its alignment.
func columns(states int) int { return (states + rewards + 1) / 2 * 2 }

func newMatrix(states int) dense.Matrix { return dense.New(states, columns(states)) }

func identity(states int) dense.Matrix { return dense.Identity(states, columns(states)) }

// then returns the rows after one more step, with the rewards of both.
func then(rows, next dense.Matrix) dense.Matrix {
	n := next.Rows
	joined := dense.New(rows.Rows, columns(n))
	for i := range rows.Rows {
		copy(joined.Row(i)[n:], rows.Row(i)[n:])
	}
	joined.AddProduct(rows, 0, next)
	// Rounding would otherwise make or lose a little chance, and doubling would magnify that.
	for i := range joined.Rows {
		chances := joined.Row(i)[:n]
		floats.Scale(1/floats.Sum(chances), chances)
	}
	return joined
}

// A chain is the rates between some states, and at which rewards are earned in them.
type chain struct{ rates dense.Matrix }

func newChain(n int) chain { return chain{newMatrix(n)} }

func (c chain) add(from, to int, rate float64) { c.rates.Row(from)[to] += rate }

func (c chain) reward(state, which int, rate float64) { c.rates.Row(state)[c.rates.Rows+which] += rate }

// over returns where each state leads in a time, and the rewards on the way: by uniformization over a short time, and doubling.
func (c chain) over(time float64) dense.Matrix {
	const extraTerms, mostTerms = 16, 64
	n := c.rates.Rows
	var fastest float64
	for i := range n {
		fastest = max(fastest, floats.Sum(c.rates.Row(i)[:n]))
	}
	fastest = max(2*fastest, 1/max(time, 1e-300))
	tick := newMatrix(n)
	tick.AddScaled(1/fastest, c.rates)
	for i := range n {
		row := tick.Row(i)
		row[i] = 1 - floats.Sum(row[:n])
	}
	_, doublings := math.Frexp(fastest * time)
	doublings = max(0, doublings)
	ticks := math.Ldexp(fastest*time, -doublings)

	result := newMatrix(n)
	after := identity(n)
	weight := math.Exp(-ticks)
	for k := 1; k <= min(mostTerms, n+extraTerms); k++ {
		result.AddScaled(weight, after)
		after = then(tick, after)
		weight *= ticks / float64(k)
	}
	for range doublings {
		result = then(result, result)
	}
	return result
}

// meanTime returns the first reward from the first state until the last.
func meanTime(steps dense.Matrix) float64 {
	n := steps.Rows
	solvable := steps.Eliminate(n - 2)
	if !solvable {
		return math.Inf(1)
	}
	return steps.Row(0)[n] / steps.Row(0)[n-1]
}
