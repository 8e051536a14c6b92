// Package optimum finds the best settings of a policy. Their costs have steps,
// plateaus and several dips, and some must be whole numbers, which rules out
// gonum's local optimisers: each setting is scanned over its range before it is refined.
package optimum

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
)

// Minimize returns the settings with the least cost, each to the given relative
// resolution, and that cost. It improves one setting at a time until none moves.
// Settings that are impossible cost +Inf. Of equal costs, the least setting wins.
func Minimize(axes []search.Axis, resolution float64, cost func([]float64) float64) (best []float64, least float64) {
	for _, axis := range axes {
		best = append(best, round(axis, axis.Start))
	}
	known := map[string]float64{}
	costOf := func(settings []float64) float64 {
		key := fmt.Sprint(settings)
		if _, ok := known[key]; !ok {
			known[key] = cost(settings)
		}
		return known[key]
	}
	const maxRounds = 5
	for turn, unmoved := 0, 0; unmoved < len(axes) && turn < maxRounds*len(axes); turn++ {
		i := turn % len(axes)
		value := minimizeAlong(axes[i], best[i], resolution, func(x float64) float64 {
			trial := slices.Clone(best)
			trial[i] = x
			return costOf(trial)
		})
		moved := math.Abs(value-best[i]) > resolution*value || axes[i].Integer && value != best[i]
		unmoved++
		if moved {
			unmoved = 1
		}
		best[i] = value
	}
	return best, costOf(best)
}

func round(a search.Axis, x float64) float64 {
	if a.Zero && x == 0 {
		return 0
	}
	x = max(a.Min, min(a.Max, x))
	if a.Integer {
		return math.Round(x)
	}
	return x
}

func minimizeAlong(a search.Axis, current, resolution float64, cost func(float64) float64) float64 {
	best, least := current, cost(current)
	try := func(x float64) {
		x = round(a, x)
		if c := cost(x); c < least || c == least && x < best && !math.IsInf(c, 1) {
			best, least = x, c
		}
	}
	if a.Zero {
		try(0)
	}
	step := max(2, math.Pow(a.Max/a.Min, 1.0/24))
	for x := a.Min; x < a.Max*step; x *= step {
		try(x)
	}
	for best > 0 && step > 1+resolution {
		step = math.Sqrt(step)
		centre := best
		try(centre / step)
		try(centre * step)
	}
	for centre := -1.0; a.Integer && best != centre && best*resolution < 1; {
		centre = best
		try(centre - 1)
		try(centre + 1)
	}
	return best
}

// Smooth improves on Minimize for a cost with noise of about the given size. A
// minimum is flat, so the least of many noisy costs lies wherever the noise
// dipped; the bottom of a parabola through its surroundings is steadier.
func Smooth(axes []search.Axis, best []float64, noise float64, cost func([]float64) float64) []float64 {
	const reach, steps = 0.6, 5 // to each side, in the logarithm
	best = slices.Clone(best)
	for i, axis := range axes {
		centre, least := best[i], cost(best)
		if centre < axis.Min*math.Exp(reach) || centre > axis.Max*math.Exp(-reach) || axis.Integer && centre < 20 {
			continue
		}
		at := func(u float64) float64 {
			best[i] = round(axis, centre*math.Exp(u))
			return cost(best)
		}
		// On an even grid, u and u^2 less its mean are orthogonal, so least squares is two sums.
		const meanSquare = reach * reach * (steps + 1) / (3 * steps)
		var slope, slopeScale, bend, bendScale float64
		for step := -steps; step <= steps; step++ {
			u := reach * float64(step) / steps
			c, v := at(u)-least, u*u-meanSquare
			slope += c * u
			slopeScale += u * u
			bend += c * v
			bendScale += v * v
		}
		best[i] = centre
		bottom := -slope / slopeScale / (2 * bend / bendScale)
		hasBottom := bend > 0 && math.Abs(bottom) < reach
		if !hasBottom {
			continue
		}
		costAtBottom := at(bottom)
		if !(costAtBottom <= least+3*noise) {
			best[i] = centre
		}
	}
	return best
}
