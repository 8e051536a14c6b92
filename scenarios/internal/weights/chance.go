package weights

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// Method names that of a row whose faults were biased.
const Method = "importance sampling: faults are biased, and weighted"

// A Chance is that of an outcome which plain replications seldom see. Both they and the biased ones count towards it.
type Chance struct {
	// Column holds the weights, and must be ranked.
	Column int
	// Plain is the column of the plain replications alone, which are a second estimate that errs differently.
	Plain int
	// MostAdded bounds what one replication adds to the column.
	MostAdded float64
	// LeastEffective is the effective sample size below which the upper end is widened, even where the weights look even.
	LeastEffective float64
}

// isThin reports that a sound estimate rests on too few samples to have met a heavier way to fail.
func (c Chance) isThin(e Estimate) bool {
	effective := math.Pow(e.Value/e.StdError, 2)
	return e.Standing == Sound && effective < c.LeastEffective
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

// Judge returns the weighted mean, held to the plain count.
func (c Chance) Judge(t *stats.Tally) Estimate {
	plain := asCount(t.Mean(c.Plain), 1, math.Floor)
	return Judge(t, c.Column).HeldTo(SureLowOfCount(plain))
}

// Bound returns what the chance is at most, however the weights fell.
func (c Chance) Bound(t *stats.Tally) float64 {
	_, plain := asCount(t.Mean(c.Plain), 1, math.Ceil).Interval(sheet.Miss)
	_, weighted := asCount(t.Mean(c.Column), c.MostAdded, math.Ceil).Interval(sheet.Miss)
	return min(plain, c.MostAdded*weighted)
}

// Set puts the estimate on a row, or a bound if too few replications saw the outcome.
func (c Chance) Set(row sheet.Row, t *stats.Tally) {
	row.Method = Method
	estimate := c.Judge(t)
	if estimate.Standing != Unusable {
		estimate.Set(row)
		if c.isThin(estimate) {
			Widen(row)
		}
		row.AtMost(1)
		return
	}
	plain := t.Mean(c.Plain)
	row.SetShare(plain)
	if plain.Value == 0 {
		row.SetInterval(0, c.Bound(t))
		row.Notes = []string{"too few replications saw it, even with the bias, so it is only bounded; run more"}
	}
}

// Widen makes a gap to this chance no surer than the chance itself.
func (c Chance) Widen(gap *decide.Gap, t *stats.Tally) {
	switch estimate := c.Judge(t); {
	case estimate.Standing == Unusable:
		gap.Resolution += c.Bound(t)
	case estimate.Standing != Sound || c.isThin(estimate):
		gap.StdError = math.Hypot(gap.StdError, estimate.StdError)
	}
}
