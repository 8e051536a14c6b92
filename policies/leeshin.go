package policies

import (
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// LeeShin retries for as long as is best, given the work left and whether the
// fault has been seen before (Lee and Shin, section 3). Then it reconfigures and restarts.
type LeeShin struct {
	sites
	rule     leeshin.Rule
	usual    *leeshin.Solution // for the first module and the mean work
	unsolved error             // why usual is only a sketch
	others   *models.Memo[site, *leeshin.Solution]
}

// NewLeeShin returns the policy for a valid machine. With leastOverhead, it never retries a returning fault.
func NewLeeShin(m modules.Machine, leastOverhead bool) *LeeShin {
	p := &LeeShin{sites: newSites(m), rule: leeshin.LeastCompletion}
	if leastOverhead {
		p.rule = leeshin.LeastOverhead
	}
	backgrounds := p.backgrounds(p.rule, nil)
	p.others = models.NewMemo(func(at site) *leeshin.Solution { return p.model(at, backgrounds).Sketch(p.rule) })
	p.usual, p.unsolved = p.model(site{}, backgrounds).Solve(p.rule)
	if p.unsolved != nil {
		p.usual = p.others.Get(site{})
	}
	return p
}

// Decide implements [modules.Policy].
func (p *LeeShin) Decide(i *modules.Incident) modules.Action {
	s := p.usual
	if at := p.of(i); at != (site{}) {
		s = p.others.Get(at)
	}
	return retryOnce(i, p.limit(s.Retry(shareLeft(i), i.Returning), s.RestartTime))
}

// Explain implements [modules.Explainer].
func (p *LeeShin) Explain(i *modules.Incident) string { return explainRetry(i, "") }

// Basis returns what the policy has worked out, from which a scenario reports its limits.
func (p *LeeShin) Basis() models.LeeShinBasis {
	limits := func(left float64) (first, repeat float64) {
		first, repeat = p.usual.Decisions(left)
		return p.limit(first, p.usual.RestartTime), p.limit(repeat, p.usual.RestartTime)
	}
	return models.LeeShinBasis{Machine: p.machine, Limits: limits, Rule: p.rule, Means: p.usual.Means, Unsolved: p.unsolved}
}

func leeShinOracle(m modules.Machine) (string, modules.Policy) {
	return "lee-shin", NewLeeShin(m, false)
}
