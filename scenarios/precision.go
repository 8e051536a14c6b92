package scenarios

import (
	"context"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

const (
	// Each pilot is pilotGrowth times as long as the last, which halves its error.
	pilotGrowth = 4
	// leastPadding is the factor on a variance that even the longest pilot leaves.
	leastPadding = 1.1
)

// replications returns how many to run. A precision is met in two stages, after
// Stein (1945): a pilot sets the number, and is then thrown away. Stopping as
// soon as the interval looks narrow enough would favour runs in which it is
// wrongly so, and cover a small probability about 78% of the time, not 95%.
func (p *pointSpec) replications(ctx context.Context, e study.Experiment, workers int) (int64, error) {
	const firstPilot, lastPilot, pilotPrecision, step = 1024, 1 << 22, 0.15, 1000
	if p.variant != nil {
		return p.variant.replications, nil
	}
	if p.run.Precision == 0 {
		return p.run.Replications, nil
	}
	model := e.Model(sim.NewKey(p.run.Seed, study.Piloting))
	var state batch.State
	for n := int64(firstPilot); ; n *= pilotGrowth {
		if err := batch.Run(ctx, model, allOf(n), &state, batch.Options{Workers: workers}); err != nil {
			return 0, err
		}
		var s sheet.Sheet
		e.Estimate(&s, state.Tally)
		s.Keep(p.measures)
		pilot := spreadOf(&s)
		steady := !pilot.sparse && pilot.widest <= pilotPrecision
		if !steady && n < min(lastPilot, p.run.MaxReplications) {
			continue
		}
		needed := float64(n) * math.Pow(pilot.padded/p.run.Precision, 2)
		if n < lastPilot && pilot.longerPays(n, p.run) {
			continue
		}
		if pilot.sparse {
			needed = max(needed, float64(n))
		}
		needed = max(math.Ceil(needed/step)*step, float64(n), s.FewestReplications)
		return int64(min(needed, float64(p.run.MaxReplications))), nil
	}
}

// A spread sums up the main intervals.
type spread struct {
	widest  float64 // relative half-width
	measure string  // which has it
	// padded allows for the pilot's own error in a variance, which would leave half of all runs short.
	padded float64
	sparse bool // some interval rests on few events
}

func spreadOf(s *sheet.Sheet) (all spread) {
	for _, row := range s.Rows {
		if !row.Headline || row.Estimate == nil {
			continue
		}
		all.sparse = all.sparse || row.Sparse
		if row.High == nil || *row.Estimate <= 0 || math.IsInf(float64(*row.High), 1) {
			continue
		}
		width := row.HalfWidth() / float64(*row.Estimate)
		padding := leastPadding + 2*min(1, width) + 4*min(1, math.Abs(row.Skew))
		all.padded = max(all.padded, width*math.Sqrt(padding))
		if width > all.widest {
			all.widest = width
			all.measure = row.Measure
		}
	}
	return all
}

// longerPays reports that the pilot after one of n replications would save more in padding than it takes.
// That shortens a run of a million by about a fifth.
func (s spread) longerPays(n int64, run study.Run) bool {
	neededFor := func(width float64) float64 {
		return min(float64(n)*math.Pow(width/run.Precision, 2), float64(run.MaxReplications))
	}
	padding := neededFor(s.padded) - neededFor(s.widest*math.Sqrt(leastPadding))
	return padding/2 > float64(n)*(pilotGrowth-1)
}

func (p *pointSpec) notePrecision(s *sheet.Sheet) {
	switch got := spreadOf(s); {
	case p.run.Precision == 0:
	case got.widest > p.run.Precision:
		s.Notes = append(s.Notes,
			fmt.Sprintf("the precision reached in %s is %s%%, not the %s%% asked for; allow more replications, or ask for a little more",
				got.measure, sheet.Digits(100*got.widest, 3), sheet.Digits(100*p.run.Precision, 3)))
	case got.sparse:
		s.Notes = append(s.Notes, "some measures had too few events for the precision to apply to them")
	case got.measure != "":
		s.Details = append(s.Details, fmt.Sprintf("%s needed the most replications to reach the precision", got.measure))
	}
}
