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
		widest, sparse := s.widest()
		if !sparse && widest <= pilotPrecision || n >= min(lastPilot, p.run.maxReplications) {
			// The pilot's own error would leave half of all runs short, so add a margin.
			needed := float64(n) * math.Pow(widest/p.run.precision, 2) * (1.1 + 2*min(1, widest))
			if sparse {
				needed = max(needed, float64(n))
			}
			return int64(min(float64(p.run.maxReplications), max(float64(n), s.fewestReplications, math.Ceil(needed/1000)*1000))), nil
		}
	}
}

// widest returns the greatest relative half-width of the main intervals, and whether one rests on few events.
func (s *sheet) widest() (widest float64, sparse bool) {
	for _, row := range s.rows {
		if !row.check.headline || row.Estimate == nil {
			continue
		}
		sparse = sparse || row.check.sparse
		if row.High != nil && *row.Estimate > 0 && !math.IsInf(float64(*row.High), 1) {
			widest = max(widest, float64((*row.High-*row.Low)/2 / *row.Estimate))
		}
	}
	return widest, sparse
}

func (p *pointSpec) notePrecision(s *sheet) {
	switch widest, sparse := s.widest(); {
	case p.run.precision == 0:
	case widest > p.run.precision:
		s.notes = append(s.notes, fmt.Sprintf("the precision reached is %.2g%%, not the %.2g%% asked for; allow more replications, or ask for a little more", 100*widest, 100*p.run.precision))
	case sparse:
		s.notes = append(s.notes, "some measures had too few events for the precision to apply to them")
	}
}
