package answer

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/faultsim/faultsim/scenarios/result"
)

// LeadingRanges returns the leader's: first the one that the influences speak of, and then the last of each other measure.
func (a *Answer) LeadingRanges() (ranges []*result.Range) {
	if a.Uncertainty != nil && len(a.Uncertainty.Influence) > 0 {
		main := a.Uncertainty.Influence[0]
		if spread := a.Leader.RangeOf(main.Measure, main.At); spread != nil {
			ranges = append(ranges, spread)
		}
	}
	for i, spread := range a.Leader.Ranges {
		sameMeasure := func(other *result.Range) bool { return other.Measure == spread.Measure }
		if !slices.ContainsFunc(a.Leader.Ranges[i+1:], sameMeasure) && !slices.ContainsFunc(ranges, sameMeasure) {
			ranges = append(ranges, spread)
		}
	}
	return ranges
}

// MainRanges returns the leader's ranges. If there are more than so many, it keeps one of each measure.
func (a *Answer) MainRanges(most int) []*result.Range {
	if len(a.Leader.Ranges) <= most {
		return a.Leader.Ranges
	}
	leading := a.LeadingRanges()
	return leading[:min(most, len(leading))]
}

// Ranges returns the table of so many of the leader's ranges at most, or nil.
func (a *Answer) Ranges(most int) [][]string {
	ranges := a.MainRanges(most)
	if len(ranges) == 0 {
		return nil
	}
	title := Joined(a.Name(a.Leader.Design, a.Leader.Policy), "over "+strconv.Itoa(a.Uncertainty.Draws)+" draws")
	table := [][]string{{title, "mean", "5%", "50%", "95%", ""}}
	for _, spread := range ranges {
		line := []string{a.MeasureLabel(spread.Measure, spread.At)}
		for _, x := range []*result.Number{spread.Mean, spread.P5, spread.P50, spread.P95} {
			line = append(line, a.Amount(x, spread.Time))
		}
		table = append(table, append(line, flawsOf(spread)))
	}
	return withOmitted(table, len(a.Leader.Ranges)-len(ranges))
}

// flawsOf counts the draws that have no plain value.
func flawsOf(spread *result.Range) string {
	var unfinished, bounded string
	if spread.Unfinished > 0 {
		unfinished = fmt.Sprintf("%d unfinished", spread.Unfinished)
	}
	if spread.Bounded > 0 {
		bounded = fmt.Sprintf("%d only bounded", spread.Bounded)
	}
	return Joined(unfinished, bounded)
}

func withOmitted(table [][]string, omitted int) [][]string {
	if omitted == 0 {
		return table
	}
	return append(table, []string{fmt.Sprintf("and %d more, which --json has", omitted)})
}

// Influences returns the table of so many inputs at most, the largest swing first, or nil.
func (a *Answer) Influences(most int) [][]string {
	if a.Uncertainty == nil || len(a.Uncertainty.Influence) == 0 {
		return nil
	}
	const longestCell = 30
	all := a.Uncertainty.Influence
	shown := all[:min(most, len(all))]
	table := [][]string{{"input, by influence", "5% to 95%", a.MeasureLabel(all[0].Measure, all[0].At), "then better"}}
	for _, in := range shown {
		swing := a.Amount(in.AtLow, in.MeasureIsTime) + " to " + a.Amount(in.AtHigh, in.MeasureIsTime)
		better := a.better(in)
		if len(better) <= longestCell {
			table = append(table, []string{in.Path, a.InputRange(in), swing, better})
		} else {
			table = append(table, []string{in.Path, a.InputRange(in), swing, ""}, []string{"  then better: " + better})
		}
	}
	return withOmitted(table, len(all)-len(shown))
}

// InputRange words an input's 5% and 95% points.
func (a *Answer) InputRange(in result.Influence) string {
	return a.Amount(&in.Low, in.InputIsTime) + " to " + a.Amount(&in.High, in.InputIsTime)
}

// better names the candidates that beat the leader at either end of an input's range.
func (a *Answer) better(in result.Influence) string {
	at := func(end string, c *result.CandidateName) string {
		if c == nil {
			return ""
		}
		return a.Name(c.Design, c.Policy) + " if " + end
	}
	low := at("low", in.BetterAtLow)
	high := at("high", in.BetterAtHigh)
	if low == "" || high == "" {
		return low + high
	}
	return low + "; " + high
}
