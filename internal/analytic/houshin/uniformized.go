package houshin

import "github.com/faultsim/faultsim/internal/analytic/markov"

// Limits on following time, in multiplications and in steps.
const (
	maxWork  = 2e11
	maxSteps = 1e7
)

// uniformized returns the chain tick by tick. It takes no memory before the first step.
func (p *product) uniformized(leaky bool) markov.Uniformized {
	starts := p.starts()
	mass := 0.0
	for _, s := range starts {
		mass += s.chance
	}
	var last, next []float64
	var ticks *flow
	step := func() (reached, remaining float64) {
		if ticks == nil {
			ticks = p.tickFlow()
			last, next = p.newVector(), p.newVector()
			for _, s := range starts {
				last[p.origin(s.tile)+s.state] = s.chance
			}
		}
		after := ticks.pass(next, last)
		last, next = next, last
		return after.cleared, after.sum
	}
	return markov.Uniformized{
		Rate:     p.fastest(),
		Step:     step,
		Start:    mass,
		Leaky:    leaky,
		MaxSteps: int(min(maxSteps, maxWork/p.work)),
		StepWork: p.work / 4,
	}
}
