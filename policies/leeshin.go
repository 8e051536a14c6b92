package policies

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// LeeShin retries for as long as is best, given the work left and whether the
// fault has been seen before (Lee and Shin, section 3). Then it reconfigures and restarts.
type LeeShin struct {
	sites
	rule     leeshin.Rule
	usual    *leeshin.Solution // for the first module and the mean work
	unsolved error             // why usual is only a sketch
	others   *memo[site, *leeshin.Solution]
}

// NewLeeShin returns the policy for a valid machine. With leastOverhead, it never retries a returning fault.
func NewLeeShin(m modules.Machine, leastOverhead bool) *LeeShin {
	p := &LeeShin{sites: newSites(m), rule: leeshin.LeastCompletion}
	if leastOverhead {
		p.rule = leeshin.LeastOverhead
	}
	backgrounds := p.backgrounds(p.rule, nil)
	p.others = newMemo(func(at site) *leeshin.Solution { return p.model(at, backgrounds).Sketch(p.rule) })
	p.usual, p.unsolved = p.model(site{}, backgrounds).Solve(p.rule)
	if p.unsolved != nil {
		p.usual = p.others.get(site{})
	}
	return p
}

// Decide implements [modules.Policy].
func (p *LeeShin) Decide(i *modules.Incident) modules.Action {
	s := p.usual
	if at := p.of(i); at != (site{}) {
		s = p.others.get(at)
	}
	return retryOnce(i, p.limit(s.Retry(shareLeft(i), i.Returning), s.RestartTime))
}

// Explain implements [modules.Explainer].
func (p *LeeShin) Explain(i *modules.Incident) string { return explainRetry(i, "") }

// Means implements [Solver], for the machine that the policy was made for.
func (p *LeeShin) Means(m modules.Machine) (analytic.Means, error) {
	if err := leeShinApplies(m); err != nil {
		return analytic.Means{}, err
	}
	return p.usual.Means, p.unsolved
}

// Figures implements [Reporter].
func (p *LeeShin) Figures(m modules.Machine, at []float64) []Figure {
	figures := p.decisions(at, func(left float64) (first, repeat float64) {
		first, repeat = p.usual.Decisions(left)
		return p.limit(first, p.usual.RestartTime), p.limit(repeat, p.usual.RestartTime)
	})
	if p.inexact != nil {
		return figures
	}
	shortcut := p.models[0].Shortcut(p.rule)
	for i, f := range p.decisions(at, shortcut.Decisions) {
		figures[i].Approximate = f.Exact
		if f.Exact != nil && p.unsolved != nil {
			figures[i].Exact, figures[i].Note = nil, p.unsolved.Error()
		}
	}
	if leeShinApplies(m) == nil {
		figures = append(figures, Figure{Measure: "completion_time", Approximate: &shortcut.CompletionTime.Value})
	}
	return figures
}

func leeShinOracle(m modules.Machine) (string, modules.Policy) {
	return "lee-shin", NewLeeShin(m, false)
}
