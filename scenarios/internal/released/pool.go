package released

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// The releases started every pool full, whatever the age. Where arrivals do not age, that is today's model without the key.
// Where they do, no solver takes a pool, and the estimates do not depend on the key.

func (p *Point) hasPoolInService() bool { return slices.ContainsFunc(p.modules(), agesOnlyItsPool) }

func agesOnlyItsPool(m modules.Module) bool {
	ages := func(arrival dist.Dist) bool {
		_, exponential := dist.Rate(arrival)
		return arrival != nil && !exponential
	}
	domainsAge := m.Common != nil && ages(m.Common.Faults.Arrival)
	return m.PoolInService() && !ages(m.Faults.Arrival) && !domainsAge
}

// withFullPools removes the age of each module in which it would change the pool alone.
func (p *Point) withFullPools(root *format.Node) *format.Node {
	list := *root.Get("modules")
	list.Items = slices.Clone(list.Items)
	for i, m := range p.modules() {
		if agesOnlyItsPool(m) {
			module := *list.Items[i]
			module.Items = slices.DeleteFunc(slices.Clone(module.Items), func(n *format.Node) bool { return strings.EqualFold(n.Key, "age") })
			list.Items[i] = &module
		}
	}
	return root.With("modules", &list)
}
