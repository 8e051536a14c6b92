package task

import (
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/pilot"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
)

// A rareChance is that of an outcome which plain replications seldom see. Both they and the biased ones count towards it.
type rareChance struct {
	weights.Chance
	// alongside are the columns that are 0 unless the outcome came about, and take its weight.
	alongside []int
}

// outcomes returns those whose chances are estimated.
func (e *experiment) outcomes() (all []pilot.Outcome) {
	for _, c := range e.contenders {
		add := func(measure measures.Measure, befalls func(*modules.Task) bool) {
			all = append(all, pilot.Outcome{Name: c.columnName(measure.Name), Policy: c.Policy, PolicyName: c.Name, Befalls: befalls})
		}
		for _, o := range observations {
			if o.applies(e.Study) && o.measure.Observed == measures.Chance {
				add(o.measure, func(task *modules.Task) bool { return o.of(e.Study, task) > 0 })
			}
		}
		if e.machine.Redundant() {
			add(measures.TMRFailure, func(task *modules.Task) bool { return task.FirstFailure > 0 })
		}
	}
	return all
}

// layOutIfRare returns nil unless the plan has the chance in a column as rare.
func (e *experiment) layOutIfRare(c *contender, measure measures.Measure, column int) *rareChance {
	if e.sampling.Rare == nil || !slices.Contains(e.sampling.Rare.Outcomes, c.columnName(measure.Name)) {
		return nil
	}
	rare := &rareChance{Chance: weights.Chance{Column: column, Plain: e.addColumn(c, "plain "+measure.Name), MostAdded: 2}}
	if bias := e.bias(); bias != nil && e.fixedWork() { // it takes a fault, then
		rare.MostAdded *= bias.HeaviestWeight()
	}
	e.columns.Rank(column, 0)
	c.rareChances = append(c.rareChances, rare)
	return rare
}

// rareChanceIn returns the one that a column holds, or nil.
func (c *policyColumns) rareChanceIn(column int) *rareChance {
	for _, rare := range c.rareChances {
		if rare.Column == column {
			return rare
		}
	}
	return nil
}
