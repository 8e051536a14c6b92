package scenarios

import (
	"context"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// replications returns how many to run. A precision is met in two stages, after
// Stein (1945): a pilot sets the number, and is then thrown away. Stopping as
// soon as the interval looks narrow enough would favour runs in which it is
// wrongly so, and cover a small probability about 78% of the time, not 95%.
func (p *pointSpec) replications(ctx context.Context, e experiment, workers int) (int64, error) {
	const firstPilot, lastPilot, pilotPrecision = 1024, 1 << 22, 0.15
	if p.run.precision == 0 {
		return p.run.replications, nil
	}
	model := e.model(sim.NewKey(p.run.seed, piloting))
	var state batch.State
	for n := int64(firstPilot); ; n *= 4 {
		if err := batch.Run(ctx, model, allOf(n), &state, batch.Options{Workers: workers}); err != nil {
			return 0, err
		}
		var s sheet
		e.estimate(&s, state.Tally)
		pilot := s.spread()
		if !pilot.sparse && pilot.widest <= pilotPrecision || n >= min(lastPilot, p.run.maxReplications) {
			needed := float64(n) * math.Pow(pilot.padded/p.run.precision, 2)
			if pilot.sparse {
				needed = max(needed, float64(n))
			}
			return int64(min(float64(p.run.maxReplications), max(float64(n), s.fewestReplications, math.Ceil(needed/1000)*1000))), nil
		}
	}
}

// A spread sums up the main intervals.
type spread struct {
	widest float64 // relative half-width
	row    *Row    // which has it
	// padded allows for the pilot's own error in a variance, which would leave half of all runs short.
	padded float64
	sparse bool // some interval rests on few events
}

func (s *sheet) spread() (all spread) {
	for _, row := range s.rows {
		if !row.check.headline || row.Estimate == nil {
			continue
		}
		all.sparse = all.sparse || row.check.sparse
		if row.High == nil || *row.Estimate <= 0 || math.IsInf(float64(*row.High), 1) {
			continue
		}
		width := row.HalfWidth() / float64(*row.Estimate)
		if all.padded = max(all.padded, width*math.Sqrt(1.1+2*min(1, width)+4*min(1, math.Abs(row.check.skew)))); width > all.widest {
			all.widest, all.row = width, row
		}
	}
	return all
}

func (p *pointSpec) notePrecision(s *sheet) {
	switch got := s.spread(); {
	case p.run.precision == 0:
	case got.widest > p.run.precision:
		s.notes = append(s.notes, fmt.Sprintf("the precision reached in %s is %s%%, not the %s%% asked for; allow more replications, or ask for a little more",
			got.row.Measure, Number(100*got.widest).Rounded(0, 3), Number(100*p.run.precision).Rounded(0, 3)))
	case got.sparse:
		s.notes = append(s.notes, "some measures had too few events for the precision to apply to them")
	case got.row != nil:
		s.notes = append(s.notes, fmt.Sprintf("%s needed the most replications to reach the precision", got.row.Measure))
	}
}
