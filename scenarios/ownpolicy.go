package scenarios

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
)

// AddPolicy adds a policy of the caller's own to a task or mission study. At each point of
// the sweep, build is given the machine that the policy will run on.
func (s *Scenario) AddPolicy(name string, build func(modules.Machine) (modules.Policy, error)) error {
	return s.AddTunedPolicy(name, nil, func(m modules.Machine, _ []float64) (modules.Policy, error) { return build(m) })
}

// A Setting is a number of a caller's policy whose best value is to be found, as for a key that is optimal.
type Setting struct {
	Key string
	search.Axis
}

// AddTunedPolicy is like AddPolicy, for a policy with settings. Build is given a value for each.
func (s *Scenario) AddTunedPolicy(
	name string, settings []Setting, build func(m modules.Machine, values []float64) (modules.Policy, error),
) error {
	contest, ok := s.first.study.(lineup.Study)
	if !ok {
		return fmt.Errorf("policies need study: task or mission, and %s is a %s study", s.Name, s.Study)
	}
	spec := catalog.Spec{
		Name:     name,
		Own:      true,
		Settings: make(catalog.Settings, len(settings)),
		Build:    catalog.Guarded(func(m modules.Machine, values catalog.Settings) (modules.Policy, error) { return build(m, values) }),
	}
	taken := map[string]bool{"": true}
	for i, setting := range settings {
		if taken[setting.Key] || !(0 < setting.Min && setting.Min <= setting.Max && setting.Max <= maxSetting) {
			return fmt.Errorf("the setting %q needs a key of its own, and a range with 0 < Min <= Max <= %g", setting.Key, maxSetting)
		}
		taken[setting.Key] = true
		axis := func(modules.Machine) search.Axis { return setting.Axis }
		spec.Open = append(spec.Open, catalog.OpenKey{Key: setting.Key, Index: i, Axis: axis})
		spec.Shown = append(spec.Shown, catalog.ShownKey{Key: setting.Key, Index: i})
	}
	if err := contest.AddPolicy(spec); err != nil {
		return err
	}
	s.ownPolicies = append(s.ownPolicies, spec)
	return nil
}

const maxSetting = 1e60
