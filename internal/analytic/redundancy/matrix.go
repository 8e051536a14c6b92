package redundancy

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A matrix has a row for each state, and after the states' columns those of the rewards. No entry is negative,
// and nothing here subtracts, which gonum's exponential and solvers do.
type matrix [][]float64

const rewards = 2

func newMatrix(rows, cols int) matrix {
	m := make(matrix, rows)
	for i := range m {
		m[i] = make([]float64, cols)
	}
	return m
}

func identity(n int) matrix {
	m := newMatrix(n, n+rewards)
	for i := range n {
		m[i][i] = 1
	}
	return m
}

func (m matrix) addScaled(factor float64, other matrix) {
	for i := range m {
		floats.AddScaled(m[i], factor, other[i])
	}
}

// then returns the rows after one more step, with the rewards of both.
func (m matrix) then(next matrix) matrix {
	n := len(next)
	joined := newMatrix(len(m), n+rewards)
	for i, row := range m {
		copy(joined[i][n:], row[n:])
		for k, chance := range row[:n] {
			if chance > 0 {
				floats.AddScaled(joined[i], chance, next[k])
			}
		}
		// Rounding would otherwise make or lose a little chance, and doubling would magnify that.
		floats.Scale(1/floats.Sum(joined[i][:n]), joined[i][:n])
	}
	return joined
}

// A chain is the rates between some states, and at which rewards are earned in them.
type chain struct{ rates matrix }

func newChain(n int) chain { return chain{newMatrix(n, n+rewards)} }

func (c chain) add(from, to int, rate float64) { c.rates[from][to] += rate }

func (c chain) reward(state, which int, rate float64) { c.rates[state][len(c.rates)+which] += rate }

// over returns where each state leads in a time, and the rewards on the way: by uniformization over a short time, and doubling.
func (c chain) over(time float64) matrix {
	const extraTerms, mostTerms = 16, 64
	n := len(c.rates)
	var fastest float64
	for _, row := range c.rates {
		fastest = max(fastest, floats.Sum(row[:n]))
	}
	fastest = max(2*fastest, 1/max(time, 1e-300))
	tick := newMatrix(n, n+rewards)
	tick.addScaled(1/fastest, c.rates)
	for i, row := range tick {
		row[i] = 1 - floats.Sum(row[:n])
	}
	_, doublings := math.Frexp(fastest * time)
	doublings = max(0, doublings)
	ticks := math.Ldexp(fastest*time, -doublings)

	result, after := newMatrix(n, n+rewards), identity(n)
	weight := math.Exp(-ticks)
	for k := 1; k <= min(mostTerms, n+extraTerms); k++ {
		result.addScaled(weight, after)
		after = tick.then(after)
		weight *= ticks / float64(k)
	}
	for range doublings {
		result = result.then(result)
	}
	return result
}

// eliminate removes the states from last down to the second, so that the first's row tells what follows each
// of its steps until it is back, or in a state after the last (Grassmann, Taksar and Heyman). It reports false if some state has no way on.
func (m matrix) eliminate(last int) bool {
	n := len(m)
	for k := last; k > 0; k-- {
		m[k][k] = 0
		leaving := floats.Sum(m[k][:n])
		for i := range k {
			if m[i][k] > 0 && leaving == 0 {
				return false
			}
			if share := m[i][k] / leaving; m[i][k] > 0 {
				m[i][k] = 0
				floats.AddScaled(m[i], share, m[k])
			}
		}
	}
	return true
}

// meanTime returns the first reward from the first state until the last.
func meanTime(steps matrix) float64 {
	n := len(steps)
	if !steps.eliminate(n - 2) {
		return math.Inf(1)
	}
	return steps[0][n] / steps[0][n-1]
}
