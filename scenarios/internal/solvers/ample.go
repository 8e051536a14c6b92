package solvers

import (
	"slices"

	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// ampleMargin is how many spares, beyond twice the mean number in repair, make a pool as good as unlimited.
// The number in repair is at most a Poisson count, which passes that with a chance below 1e-100.
const ampleMargin = 256

// withoutAmplePools takes the pools that cannot run out for unlimited spares, which more solvers handle.
// It leaves them to other policies than the checkpoint, as those may count the spares.
func withoutAmplePools(m modules.Machine, p modules.Policy) modules.Machine {
	if !is[policies.Checkpoint](byValue(p)) {
		return m
	}
	groups := m.Groups()
	m.Modules = slices.Clone(m.Modules)
	for i, module := range m.Modules {
		pool := module.Spares
		if pool == nil || pool.Repair == nil || module.Common != nil {
			continue
		}
		group := groups[i]
		_, poisson := group.Rate()
		inRepair := float64(group.Count) * models.MeanRate(group) * pool.Repair.Mean()
		if poisson && float64(pool.Count) > 2*inRepair+ampleMargin {
			m.Modules[i].Spares = nil
		}
	}
	return m
}
