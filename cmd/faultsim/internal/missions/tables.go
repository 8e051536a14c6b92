package missions

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Line is one candidate at one length.
type Line struct {
	*Candidate
	Length result.Number
	// Label is the candidate's name on its first line, and else empty.
	Label, LengthLabel string
}

// Lines has so many lengths at most for each candidate, evenly spread, and always the longest.
func (c *Contest) Lines(most int) (lines []Line) {
	last := len(c.Lengths) - 1
	shown := min(max(1, most), len(c.Lengths))
	for _, candidate := range c.Candidates {
		label := candidate.Name
		for fromEnd := shown - 1; fromEnd >= 0; fromEnd-- {
			i := last - fromEnd*last/max(1, shown-1)
			lines = append(lines, Line{candidate, c.Lengths[i], label, c.Length(i)})
			label = ""
		}
	}
	return lines
}

// Unreliability returns that row of the line.
func (l Line) Unreliability() *result.Row { return l.Row(measures.Unreliability, l.Length) }

// Rates returns a table of the lines' failure rates, and the share of each cause.
func (c *Contest) Rates(lines []Line) [][]string {
	const hoursInFIT = 1e9
	hour := Hour(result.Label(c.unit))
	header := []string{"failure rate", "mission", "per hour", "FIT"}
	factors := []result.Number{hour, hour * hoursInFIT}
	if hour == 0 {
		header = []string{"failure rate", "mission", "per unit of time"}
		factors = []result.Number{1}
	}
	for _, cause := range Causes() {
		header = append(header, "by "+CauseName(cause))
	}
	table := [][]string{header}
	for _, l := range lines {
		cells := []string{l.Label, l.LengthLabel}
		for _, factor := range factors {
			cells = append(cells, brief(Scaled(l.Row(measures.FailureRate, l.Length), factor)))
		}
		for _, cause := range Causes() {
			cells = append(cells, percent(l.Share(cause, l.Length)))
		}
		table = append(table, cells)
	}
	return table
}

// brief gives no more digits than a row supports, and no interval.
func brief(row *result.Row) string {
	const digits = 3
	switch v := row.Value(); {
	case v.Kind == result.BoundedAbove:
		return "< " + v.High.Rounded(0, digits-1)
	case v.Kind == result.BoundedBelow:
		return "> " + v.Low.Rounded(0, digits-1)
	case !v.HasBest():
		return "-"
	case v.Kind != result.Exact && row.Doubtful():
		return v.Best.Rounded(0, 1) + ", rough"
	default:
		return v.Best.Rounded(0, v.Digits(digits))
	}
}

func percent(share result.Number) string {
	const least = 0.001
	switch {
	case share == 0 || math.IsNaN(float64(share)):
		return "-"
	case share < least:
		return "< 0.1%"
	}
	return readable.Percent(share, 2)
}
