package decide

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Sections is the number of parts of a run from which a difference of quantiles takes its error.
const Sections = 20

// An Objective is what makes a policy the best. The zero value is the mean completion time.
type Objective struct {
	Level    float64 // of a quantile
	Deadline bool
	Priced   bool
	Price    float64
	// Mission is the length of the mission whose unreliability is to be least.
	Mission float64
}

// Measure returns that of the objective's rows.
func (o Objective) Measure() measures.Measure {
	switch {
	case o.Level > 0:
		return measures.CompletionQuantile
	case o.Deadline:
		return measures.DeadlineMiss
	case o.Mission > 0:
		return measures.Unreliability
	case o.Priced:
		return measures.PricedTime
	}
	return measures.CompletionTime
}

// At returns the At of the objective's rows.
func (o Objective) At() *result.Number {
	switch {
	case o.Level > 0:
		return sheet.Known(o.Level)
	case o.Mission > 0:
		return sheet.Known(o.Mission)
	}
	return nil
}

// Row returns a policy's row of the objective, if the sheet has it.
func (o Objective) Row(s *sheet.Sheet, policy string) (sheet.Row, bool) {
	if at := o.At(); at != nil {
		return s.Find(policy, o.Measure(), float64(*at))
	}
	return s.Find(policy, o.Measure())
}

// IsMeanTime reports the mean time, with or without a price.
func (o Objective) IsMeanTime() bool { return o.Level == 0 && !o.IsChance() }

// IsChance reports that of missing a deadline, or of failing in a mission.
func (o Objective) IsChance() bool { return o.Deadline || o.Mission > 0 }

func (o Objective) String() string {
	switch {
	case o.Level > 0:
		return fmt.Sprintf("the %g quantile", o.Level)
	case o.Deadline:
		return "the chance of missing the deadline"
	case o.Mission > 0:
		return "unreliability"
	case o.Priced:
		return "priced time"
	}
	return "mean completion time"
}

// FewestReplications returns how many can compare policies: for a quantile, five beyond it in each section.
func (o Objective) FewestReplications() float64 {
	const beyond, rounding = 5, 1e-6
	if o.Level == 0 {
		return 2
	}
	return math.Ceil(beyond*Sections/min(o.Level, 1-o.Level) - rounding)
}
