package task

import (
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Policies serves [study.PoliciesOf]. A setting that is still open is left out.
func (e *experiment) Policies() (all []study.Policy) {
	for _, c := range e.contenders {
		policy := study.Policy{Name: c.name, Settings: c.spec.Defaults(e.known)}
		for _, setting := range e.settings(c) {
			shown := slices.IndexFunc(c.spec.Shown, func(key catalog.ShownKey) bool { return key.Key == setting.Key })
			policy.Settings = append(policy.Settings, study.Setting{
				Key: setting.Key, Value: float64(setting.Value), Time: c.spec.Shown[shown].Time,
			})
		}
		all = append(all, policy)
	}
	return all
}

// PolicyNames returns the names of the policies, in their order.
func (q *Study) PolicyNames() (names []string) {
	for _, spec := range q.policies {
		names = append(names, spec.Name)
	}
	return names
}
