package modules

import (
	"github.com/faultsim/faultsim/faults"
)

// CommonGroups returns a group for each module that has common faults, in their
// order, with one member for each domain. No code corrects such a fault, but it
// is harmless while the module is not in use.
func (m Machine) CommonGroups() []faults.Group {
	var groups []faults.Group
	for i, module := range m.Modules {
		if module.Common == nil {
			continue
		}
		g := faults.Group{Process: module.Common.Faults, Count: module.Domains()}
		g.Harmless = 1 - (1-g.Harmless)*m.Workload.Usage(i)
		g.InService = g.InService || module.Faults.InService
		groups = append(groups, g)
	}
	return groups
}
