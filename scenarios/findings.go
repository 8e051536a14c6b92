package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// breakdown is the relative error at which an approximation counts as broken.
const breakdown = 0.05

// findings walks each line of the sweep along its longest axis.
func (s *Scenario) findings(sheets []*sheet) []string {
	const most = 40
	along, stride := 0, 1
	for i, a := range s.axes {
		if stride *= len(a.values); len(a.values) >= len(s.axes[along].values) {
			along, stride = i, 1
		}
	}
	coordinates := s.axes[along].coordinates
	findings := []string{}
	for start := range sheets {
		if s.places(start)[along] > 0 {
			continue
		}
		line := make([]*sheet, len(coordinates))
		for i := range line {
			line[i] = sheets[start+i*stride]
		}
		var where string
		if others := slices.Delete(s.Point(start), along, along+1); len(others) > 0 {
			where = fmt.Sprintf("with %s, ", others)
		}
		for _, finding := range append(crossovers(line, coordinates), breakdowns(line, coordinates)...) {
			if len(findings) == most {
				return append(findings, "there are more such findings; the rows have them all")
			}
			findings = append(findings, where+finding)
		}
	}
	return append(findings, s.bestSetting(sheets)...)
}

// bestSetting names the lowest point of a sweep that varies only the policies.
func (s *Scenario) bestSetting(sheets []*sheet) []string {
	study, ok := s.first.study.(*taskStudy)
	if !ok || slices.ContainsFunc(s.Point(0), func(c Coordinate) bool { return !strings.HasPrefix(strings.ToLower(c.Path), "policies.") }) {
		return nil
	}
	var best *Row
	value := func(row *Row) *Number { return cmp.Or(row.Exact, row.Estimate) }
	for _, sheet := range sheets {
		for i := 0; sheet != nil && i < len(sheet.rows); i++ {
			row := sheet.rows[i]
			if row.Measure == study.objective.measure() && (row.At == nil || float64(*row.At) == study.objective.level) && value(row) != nil && (best == nil || *value(row) < *value(best)) {
				best = row
			}
		}
	}
	if best == nil {
		return nil
	}
	return []string{fmt.Sprintf("of the settings tried, %s is lowest under %s at %s: %s", study.objective, best.Policy, best.Point, best.Phrase())}
}

func brief(c Coordinate) string {
	if c.Number != nil {
		return fmt.Sprintf("%.4g", *c.Number)
	}
	return c.Text
}

// crossovers passes over the points where the leaders cannot be told apart.
func crossovers(line []*sheet, at []Coordinate) (found []string) {
	last := -1
	for i, s := range line {
		if s == nil || s.decision == nil || len(s.decision.Tied) > 0 {
			continue
		}
		if last >= 0 && line[last].decision.Best != s.decision.Best {
			found = append(found, fmt.Sprintf("the best policy changes from %s to %s between %s = %s and %s",
				line[last].decision.Best, s.decision.Best, at[i].Path, brief(at[last]), brief(at[i])))
		}
		last = i
	}
	return found
}

// breakdowns looks at the approximations of the main measures, and allows for the noise of an estimate.
func breakdowns(line []*sheet, at []Coordinate) (found []string) {
	type trouble struct {
		name   string
		places []int
		worst  float64
	}
	var troubles []*trouble
	for i, s := range line {
		if s == nil {
			continue
		}
		for _, row := range s.rows {
			if row.ApproximateError == nil || row.Measure != "completion_time" && row.Measure != "retry_success" {
				continue
			}
			var noise float64
			if row.Exact == nil && row.StdError != nil {
				noise = float64(2 * *row.StdError / *row.Estimate)
			}
			off := float64(*row.ApproximateError)
			if math.Abs(off) <= breakdown+noise {
				continue
			}
			name := strings.TrimSuffix(row.Measure+" for "+string(row.Policy), " for ")
			j := slices.IndexFunc(troubles, func(t *trouble) bool { return t.name == name })
			if j < 0 {
				j, troubles = len(troubles), append(troubles, &trouble{name: name})
			}
			t := troubles[j]
			if t.places = append(t.places, i); math.Abs(off) > math.Abs(t.worst) {
				t.worst = off
			}
		}
	}
	for _, t := range troubles {
		found = append(found, fmt.Sprintf("the paper's %s is off by over %g%% at %s = %s, and by %+.0f%% at worst",
			t.name, 100*breakdown, at[0].Path, stretches(slices.Compact(t.places), at), 100*t.worst))
	}
	return found
}

// stretches names some places on an axis, joining neighbours: "1 to 4, 16".
func stretches(places []int, at []Coordinate) string {
	var parts []string
	for first := 0; first < len(places); {
		last := first
		for last+1 < len(places) && places[last+1] == places[last]+1 {
			last++
		}
		part := brief(at[places[first]])
		if last > first {
			part += " to " + brief(at[places[last]])
		}
		parts, first = append(parts, part), last+1
	}
	return strings.Join(parts, ", ")
}

// summarizeRange says how far the sweep moves the first measure.
func summarizeRange(r *Result, points int) string {
	var values []Number
	for i := range r.Rows {
		row, first := &r.Rows[i], &r.Rows[0]
		if value := cmp.Or(row.Exact, row.Estimate); value != nil && row.Policy == first.Policy && row.Measure == first.Measure && (first.At == nil || *row.At == *first.At) {
			values = append(values, *value)
		}
	}
	if values == nil {
		return fmt.Sprintf("The sweep has %d points.", points)
	}
	name := r.Rows[0].Measure
	if at := r.Rows[0].At; at != nil {
		name += " at " + at.String()
	}
	least, most := slices.Min(values), slices.Max(values)
	span := float64(min(least, most-least))
	return fmt.Sprintf("Over %d points, %s ranges from %s to %s.", points, name, least.Rounded(span, 6), most.Rounded(float64(most-least), 6))
}

func summarizeSweep(r *Result, points int) string {
	if len(r.Decisions) == 0 {
		return summarizeRange(r, points)
	}
	wins := map[string]int{}
	var winners, parts []string
	var ties int
	for _, d := range r.Decisions {
		if len(d.Tied) > 0 {
			ties++
		} else if wins[d.Best]++; wins[d.Best] == 1 {
			winners = append(winners, d.Best)
		}
	}
	slices.SortStableFunc(winners, func(a, b string) int { return cmp.Compare(wins[b], wins[a]) })
	for _, name := range winners {
		parts = append(parts, fmt.Sprintf("%s is best at %d", name, wins[name]))
	}
	if ties > 0 {
		parts = append(parts, fmt.Sprintf("the leaders cannot be told apart at %d", ties))
	}
	return fmt.Sprintf("Of %d points, by %s, %s.", points, r.Decisions[0].Measure, strings.Join(parts, "; "))
}
