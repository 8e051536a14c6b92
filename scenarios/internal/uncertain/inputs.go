// Package uncertain draws the inputs that are known only roughly, and says what the doubt about them does to the results.
package uncertain

import (
	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// An Input is a path whose value is in doubt.
type Input struct {
	Path      string  // as it was typed
	Low, High float64 // its 5% and 95% points
	Time      bool
}

// A Base is a point of the sweep with one design, and the sheets of its variants.
// A variant's sheet is finished, but has only the rows that are summed up over the draws. One that was not run is nil.
type Base struct {
	Sweep, Design result.Point
	Nominal       *sheet.Sheet
	Draws         []*sheet.Sheet
	Probes        [][2]*sheet.Sheet // by input, at its Low and its High
	Question      *design.Question  // nil unless a choice is asked for
	Confidence    float64           // the share of the draws in which the requirements must be met
}
