package policies

import (
	"cmp"
	"fmt"

	"github.com/faultsim/faultsim/internal/analytic/houshin"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// HouShin retries for the least period that both pays and succeeds often enough
// (Hou and Shin, equations 4.7 and 4.8), or not at all if there is none. Then it
// reconfigures and restarts. It expects errors from the modules in proportion to their fault rates.
type HouShin struct {
	FixedRetry
	note string
}

// NewHouShin returns the policy for a valid machine.
func NewHouShin(m modules.Machine, requiredSuccess float64) (*HouShin, error) {
	if models.TotalRate(m) == 0 {
		return &HouShin{note: "it does not retry: no module can fail"}, nil
	}
	groups, inexact := models.HouShinGroupsWithDomains(m)
	solver, err := houshin.New(groups, houshin.Options{ByRate: true})
	p := &HouShin{}
	if err == nil {
		p.Duration, p.note, err = solver.PaperPeriod(requiredSuccess, m.Costs.Reconfigure)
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

// Note says why it does not retry, or what its period leaves out. It is empty if there is nothing to say.
func (p *HouShin) Note() string { return p.note }
