package markov

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// maxDense is the most states for which a stiff chain is solved by squaring.
const maxDense = 1100

// A Distribution is a chain at some time.
type Distribution struct {
	Probability []float64 // of each state
	Time        []float64 // the mean time spent in each so far
	Left        float64   // the probability of having gone Out
}

// Transient returns the distribution at time t. Truncation omits less than 1e-300.
func (c *Chain) Transient(start []float64, t float64) (Distribution, error) {
	n, w := c.States(), c.uniformize(start)
	d := Distribution{Probability: make([]float64, n), Time: make([]float64, n)}
	switch ticks := w.rate * t; {
	case ticks == 0:
		copy(d.Probability, start)
		floats.ScaleTo(d.Time, t, start)
		return d, nil
	case n <= maxDense && c.prefersSquaring(ticks):
		return c.square(t, start), nil
	case ticks > float64(c.maxSteps()):
		return d, fmt.Errorf("%w: time %g takes %.2g steps of uniformization", ErrTooLarge, t, ticks)
	}
	d.Left = w.weigh(newPoissonWeights(w.rate*t), d.Probability, d.Time, 1)
	return d, nil
}

// weigh takes the walk through a Poisson number of steps. It adds where it then is to
// probability, and the given share of its time in each state to time. It returns the chance of having left.
func (w *walk) weigh(poisson *poissonWeights, probability, time []float64, share float64) (left float64) {
	var leftByNow float64
	for step := range poisson.first + len(poisson.weights) {
		weight, beyond := poisson.at(step)
		floats.AddScaled(probability, weight, w.now)
		floats.AddScaled(time, share*beyond/w.rate, w.now)
		left += weight * leftByNow
		reached, _ := w.step()
		leftByNow += reached
	}
	return left
}

func (c *Chain) prefersSquaring(ticks float64) bool {
	n := float64(c.States())
	return ticks > float64(c.maxSteps()) || ticks*c.stepWork() > n*n*n*math.Log2(2+ticks)/2+400*n*c.stepWork()
}

// square uniformizes over a time in which the clock ticks about once, and then
// doubles that time again and again. Each row is scaled to sum to 1 after each
// doubling; otherwise its rounding error would double too, and swamp a slow leak.
func (c *Chain) square(t float64, start []float64) Distribution {
	n, rate := c.States(), slices.Max(c.total)
	doublings := max(0, int(math.Ceil(math.Log2(rate)+math.Log2(t))))
	poisson := newPoissonWeights(rate * math.Ldexp(t, -doublings))
	reach := dense.New(n+1, n+1)
	time := make([]float64, n+1)
	w := c.uniformize(start)
	for from := range n {
		clear(w.now)
		w.now[from] = 1
		row := reach.Row(from)
		row[n] = w.weigh(poisson, row[:n], time[:n], start[from])
	}
	reach.Set(n, n, 1)
	spare := dense.New(n+1, n+1)
	for range doublings {
		floats.Add(time[:n], dense.RowProduct(time, reach)[:n])
		spare.SetProduct(reach, reach)
		reach, spare = spare, reach
		for from := range n {
			row := reach.Row(from)
			total := floats.Sum(row)
			for to, p := range row {
				row[to] = p / total
				if p < negligibleChance {
					row[to] = 0
				}
			}
		}
	}
	end := dense.RowProduct(append(slices.Clone(start), 0), reach)
	return Distribution{end[:n], time[:n], min(1, end[n])}
}
