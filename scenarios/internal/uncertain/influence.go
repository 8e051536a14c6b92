package uncertain

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// subject returns a row that names a candidate's objective, or outside a task study the measure that its conclusion speaks of.
func (one candidate) subject() *result.Row {
	if advice := one.base.Nominal.Advice; advice != nil {
		return &result.Row{Policy: one.Policy, Measure: advice.Measure, At: advice.At}
	}
	drawn := distinctRows(one.base.Draws)
	if len(drawn) == 0 {
		return &result.Row{}
	}
	return readable.Headline(drawn)
}

// influence says how each input moves the advised candidate, the largest swing first.
func (c *contest) influence(advised int, inputs []Input, unit string) []result.Influence {
	b := c.candidates[advised].base
	subject := c.candidates[advised].subject()
	name := nameOf(subject)
	all := make([]result.Influence, len(b.Probes))
	for i, probes := range b.Probes {
		all[i] = result.Influence{
			Path:          inputs[i].Path,
			Measure:       subject.Measure,
			At:            subject.At,
			Low:           result.Number(inputs[i].Low),
			High:          result.Number(inputs[i].High),
			AtLow:         read(probes[0], name).known(),
			AtHigh:        read(probes[1], name).known(),
			Nominal:       read(b.Nominal, name).known(),
			BetterAtLow:   c.better(advised, i, 0),
			BetterAtHigh:  c.better(advised, i, 1),
			InputIsTime:   inputs[i].Time,
			MeasureIsTime: readable.RowUnit(subject, unit) != "",
		}
	}
	slices.SortStableFunc(all, func(a, b result.Influence) int { return cmp.Compare(swing(b), swing(a)) })
	return all
}

// swing takes in the nominal value, for a measure that turns between the ends. One with an unknown end may be the largest.
func swing(i result.Influence) float64 {
	if i.AtLow == nil || i.AtHigh == nil {
		return math.Inf(1)
	}
	values := []result.Number{*i.AtLow, *i.AtHigh, *cmp.Or(i.Nominal, i.AtLow)}
	return float64(slices.Max(values) - slices.Min(values))
}

// better names the best candidate at one end of an input, if the advised one surely fails there or falls behind it.
func (c *contest) better(advised, input, end int) *result.CandidateName {
	if c.candidates[advised].base.Probes[input][end] == nil {
		return nil
	}
	entries := make([]design.Entry, len(c.candidates))
	for i, one := range c.candidates {
		entries[i] = design.Entry{Design: one.Design, Assessment: one.probes[input][end]}
	}
	choice := c.question.Choose(nil, entries)
	own := choice.Candidates[advised]
	isBeaten := own.Standing == result.Fails || own.Rank == result.Behind
	if choice.Best == nil || !isBeaten {
		return nil
	}
	return &result.CandidateName{Design: choice.Best.Design, Policy: choice.Best.Policy}
}
