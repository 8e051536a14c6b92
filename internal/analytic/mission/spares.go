package mission

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
)

// MostStates bounds the states of a period, whose squaring costs their cube.
const MostStates = 1200

var errManyStates = analytic.Assumption(fmt.Sprintf("at most %d states of the hardware and its spares", MostStates))

// WithSpares returns the period of hardware whose spares are never repaired, and whose pool starts full.
//
// byCalls splits its period with unlimited spares: byCalls[n] is the part in which n spares are called for by the deadline,
// so a task that can no longer be in time must be followed that far. Parts beyond spares + 1 may be lumped into that one.
// Start and Error are read from the first part.
func WithSpares(byCalls []Period, spares int) (Period, error) {
	states := byCalls[0].Next.Rows
	if spares >= MostStates/states {
		return Period{}, errManyStates
	}
	p := NewPeriod(states * (spares + 1))
	copy(p.Start, byCalls[0].Start)
	p.Error = byCalls[0].Error * float64(spares+1)
	for used := range spares + 1 {
		for calls, part := range byCalls {
			for state := range states {
				from := used*states + state
				if part.Neglected != nil {
					p.Neglected[from] += part.Neglected[state]
				}
				runsOut := used+calls > spares
				if runsOut {
					p.Fail[Spares][from] += floats.Sum(part.Next.Row(state))
				} else {
					copy(p.Next.Row(from)[(used+calls)*states:], part.Next.Row(state))
				}
				for cause, chances := range part.Fail {
					if runsOut {
						cause = Spares
					}
					if chances != nil {
						p.Fail[cause][from] += chances[state]
					}
				}
			}
		}
	}
	return p, nil
}
