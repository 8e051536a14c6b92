package task

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/pilot"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

// A rareChance is that of an outcome which plain replications seldom see. Both they and the biased ones count towards it.
type rareChance struct {
	column int
	// plain is the column of the plain replications alone, which are a second estimate that errs differently.
	plain int
	// alongside are the columns that are 0 unless the outcome came about, and take its weight.
	alongside []int
	// mostAdded bounds what one replication adds to the column.
	mostAdded float64
}

// outcomes returns those whose chances are estimated.
func (e *experiment) outcomes() (all []pilot.Outcome) {
	for _, c := range e.contenders {
		add := func(measure measures.Measure, befalls func(*modules.Task) bool) {
			all = append(all, pilot.Outcome{Name: c.columnName(measure.Name), Policy: c.Policy, Befalls: befalls})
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
	rare := &rareChance{column: column, plain: e.addColumn(c, "plain "+measure.Name), mostAdded: 2}
	if bias := e.bias(); bias != nil && e.fixedWork() { // it takes a fault, then
		rare.mostAdded *= bias.HeaviestWeight()
	}
	e.columns.Rank(column, 0)
	c.rareChances = append(c.rareChances, rare)
	return rare
}

// rareChanceIn returns the one that a column holds, or nil.
func (c *policyColumns) rareChanceIn(column int) *rareChance {
	for _, rare := range c.rareChances {
		if rare.column == column {
			return rare
		}
	}
	return nil
}

// asCount takes a sum of values from 0 to most for so many hits of that size, which is the worst case for its spread.
func asCount(m stats.Mean, most float64, round func(float64) float64) stats.Proportion {
	const rounding = 1e-6 // of one hit
	hits := m.Value * float64(m.N) / most
	if math.Abs(hits-math.Round(hits)) < rounding {
		hits = math.Round(hits)
	}
	return stats.Proportion{Hits: min(m.N, int64(round(hits))), N: m.N}
}

func (r *rareChance) judge(t *stats.Tally) weights.Estimate {
	plain := asCount(t.Mean(r.plain), 1, math.Floor)
	return weights.Judge(t, r.column).HeldTo(weights.SureLowOfCount(plain))
}

// bound returns what the chance is at most, however the weights fell.
func (r *rareChance) bound(t *stats.Tally) float64 {
	_, plain := asCount(t.Mean(r.plain), 1, math.Ceil).Interval(sheet.Miss)
	_, weighted := asCount(t.Mean(r.column), r.mostAdded, math.Ceil).Interval(sheet.Miss)
	return min(plain, r.mostAdded*weighted)
}

func (r *rareChance) set(row sheet.Row, t *stats.Tally) {
	row.Method = importanceSampling
	estimate := r.judge(t)
	if estimate.Standing != weights.Unusable {
		estimate.Set(row)
		row.AtMost(1)
		return
	}
	plain := t.Mean(r.plain)
	row.SetShare(plain)
	if plain.Value == 0 {
		row.SetInterval(0, r.bound(t))
		row.Notes = []string{"too few replications saw it, even with the bias, so it is only bounded; run more"}
	}
}

// widen makes a gap to this chance no surer than the chance itself.
func (r *rareChance) widen(gap *decide.Gap, t *stats.Tally) {
	switch estimate := r.judge(t); estimate.Standing {
	case weights.Sound:
	case weights.Unusable:
		gap.Resolution += r.bound(t)
	default:
		gap.StdError = math.Hypot(gap.StdError, estimate.StdError)
	}
}
