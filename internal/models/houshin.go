package models

import (
	"cmp"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/analytic/houshin"
	"github.com/faultsim/faultsim/modules"
)

// HouShinGroups returns the modules as the Hou-Shin solver takes them. Times that
// are not exponential are replaced by their means, and the error says so.
func HouShinGroups(m modules.Machine) (groups []houshin.Group, inexact error) {
	return houShinGroups(m.Groups(), TotalRate(m) == 0)
}

// HouShinGroupsWithDomains adds a group for the domains of each module with common faults.
func HouShinGroupsWithDomains(m modules.Machine) (groups []houshin.Group, inexact error) {
	return houShinGroups(allGroups(m), false)
}

func houShinGroups(of []faults.Group, noneFails bool) (groups []houshin.Group, inexact error) {
	for _, g := range of {
		module, err := Markov(g)
		groups = append(groups, houshin.Group{Module: module, Count: g.Count})
		if !g.Never() || noneFails { // otherwise the solver leaves it out
			inexact = cmp.Or(inexact, err)
		}
	}
	return groups, inexact
}
