package array

import (
	"math"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/analytic/ecc"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	// rareJump is how many times the mean one life, or one weighted observation, may be.
	rareJump = 10

	// The approximation errs by up to about the crowding of its pairs, and is withheld above this.
	mostCrowding = 0.25

	whyInexact     = "no exact value: faults of different footprints can meet"
	whyApproximate = whyInexact + "; the approximation takes fatal pairs to come independently, " +
		"so it overstates the unreliability and understates the MTTF"
	whyWithheld = whyInexact + ", and one fault can meet too many for an approximation to hold"
)

// solve sets the exact or approximate values of the measures asked for.
func (q *question) solve(s *sheet.Sheet) {
	at := q.at
	if q.wantsMTTF {
		s.Row("", measures.MTTF)
	}
	for _, time := range at {
		s.Row("", measures.Unreliability, time)
	}
	life, err := solveLife(q.array)
	if err != nil {
		s.Unchecked("", sheet.NoExactValue(err))
		return
	}
	set := func(row sheet.Row, value, time float64) {
		switch {
		case life.Exact:
			row.SetExact(sheet.Solved(value), rareJump*value)
		case life.Crowding(time) <= mostCrowding:
			row.Approximate = sheet.Known(value)
			row.WhyInexact = whyApproximate
		default:
			row.WhyInexact = whyWithheld
		}
	}
	if q.wantsMTTF {
		mttf := life.MTTF()
		set(s.Row("", measures.MTTF), mttf, mttf)
	}
	for _, time := range at {
		set(s.Row("", measures.Unreliability, time), life.Unreliability(time), time)
	}
	if s.WantCurves && life.Exact && len(at) > 0 && at[len(at)-1] > 0 {
		s.Curves = append(s.Curves, exactCurve(life, at[0], at[len(at)-1]))
	}
}

func solveLife(a *memory.Array) (ecc.Life, error) {
	if err := solvers.Array.Check(a); err != nil {
		return ecc.Life{}, err
	}
	return solverModel(a).Solve()
}

func solverModel(a *memory.Array) ecc.Model {
	chips := float64(a.Chips)
	m := ecc.Model{Banks: float64(a.Banks), Rows: float64(a.Rows), Columns: float64(a.Columns), Symbols: chips, Scrub: a.Scrub}
	if a.Code == memory.SECDED {
		m.Symbols *= float64(a.Width)
	}
	for mode := range memory.Modes {
		f := ecc.Fault{
			Transient:  chips * a.Faults[mode].Transient,
			Permanent:  chips * a.Faults[mode].Permanent,
			AllBanks:   mode == memory.Chip,
			AllRows:    mode == memory.Column || mode >= memory.Bank,
			AllColumns: mode == memory.Row || mode >= memory.Bank,
		}
		severalBits := mode != memory.Bit && a.Width > 1
		if a.Code == memory.None || a.Code == memory.SECDED && severalBits {
			m.FatalRate += f.Transient + f.Permanent
		} else {
			m.Faults = append(m.Faults, f)
		}
	}
	return m
}

func exactCurve(life ecc.Life, first, last float64) result.Curve {
	const steps, widestRange = 60, 1e-9
	curve := result.Curve{Measure: measures.Unreliability.Name}
	first = max(first, widestRange*last) / 2
	for _, share := range sheet.Evenly(1, steps) {
		time := first * math.Pow(last/first, share)
		curve.X = append(curve.X, time)
		curve.Y = append(curve.Y, life.Unreliability(time))
	}
	return curve
}
