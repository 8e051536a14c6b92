package markov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// poissonWeights are the Poisson probabilities that exceed 1e-300 of the largest.
type poissonWeights struct {
	first   int
	weights []float64
	beyond  []float64 // P(N > n)
}

// newPoissonWeights works outwards from the mode, as Fox and Glynn (1988) do,
// and so never meets exp(-mean), which underflows from 746 on.
func newPoissonWeights(mean float64) *poissonWeights {
	const negligible = 1e-300
	p := &poissonWeights{first: int(mean)}
	for w := 1.0; w > negligible; p.first-- {
		p.weights = append(p.weights, w)
		if p.first == 0 {
			p.first--
			break
		}
		w *= float64(p.first) / mean
	}
	p.first++
	slices.Reverse(p.weights)
	for n, w := math.Floor(mean)+1, 1.0; ; n++ {
		w *= mean / n
		if w <= negligible {
			break
		}
		p.weights = append(p.weights, w)
	}
	floats.Scale(1/floats.Sum(p.weights), p.weights)
	p.beyond = make([]float64, len(p.weights))
	for i := len(p.weights) - 2; i >= 0; i-- {
		p.beyond[i] = p.beyond[i+1] + p.weights[i+1]
	}
	return p
}

// at returns P(N = n) and P(N > n).
func (p *poissonWeights) at(n int) (weight, beyond float64) {
	switch i := n - p.first; {
	case i < 0:
		return 0, 1
	case i < len(p.weights):
		return p.weights[i], p.beyond[i]
	}
	return 0, 0
}
