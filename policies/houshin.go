package policies

import (
	"cmp"
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/analytic/houshin"
	"github.com/faultsim/faultsim/modules"
)

// HouShin retries for the least period that both pays and succeeds often enough
// (Hou and Shin, equations 4.7 and 4.8), or not at all if there is none. Then it
// reconfigures and restarts. It expects errors from the modules in proportion to their fault rates.
type HouShin struct {
	FixedRetry
	note string
}

// HouShinGroups returns the modules as the Hou-Shin solver takes them. Times that
// are not exponential are replaced by their means, and the error says so.
func HouShinGroups(m modules.Machine) (groups []houshin.Group, inexact error) {
	return houShinGroups(m.Groups(), totalRate(m) == 0)
}

func houShinGroups(of []faults.Group, noneFails bool) (groups []houshin.Group, inexact error) {
	for _, g := range of {
		module, err := markovModule(g)
		groups = append(groups, houshin.Group{Module: module, Count: g.Count})
		if !g.Never() || noneFails { // otherwise the solver leaves it out
			inexact = cmp.Or(inexact, err)
		}
	}
	return groups, inexact
}

// NewHouShin returns the policy for a valid machine.
func NewHouShin(m modules.Machine, requiredSuccess float64) (*HouShin, error) {
	if totalRate(m) == 0 {
		return &HouShin{note: "it does not retry: no module can fail"}, nil
	}
	groups, inexact := houShinGroups(allGroups(m), false)
	solver, err := houshin.New(groups, houshin.Options{ByRate: true})
	p := &HouShin{}
	if err == nil {
		p.Duration, p.note, err = solver.Period(requiredSuccess, m.Costs.Reconfigure)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("the retry period is %w; use fixed-retry with duration: optimal", err)
	case p.note != "":
		p.note = "it does not retry: " + p.note
	case inexact != nil:
		p.note = "worked out as if all times were exponential, with the same means"
	}
	return p, nil
}

// Explain implements [modules.Explainer].
func (p *HouShin) Explain(i *modules.Incident) string {
	if i.Last != 0 {
		return "the retry failed"
	}
	return cmp.Or(p.note, "the least period that meets equations 4.7 and 4.8")
}

// Figures implements [Reporter].
func (p *HouShin) Figures(m modules.Machine, at []float64) []Figure {
	return append(p.FixedRetry.Figures(m, at), Figure{Measure: "retry_period", Exact: &p.Duration, Note: p.note})
}
