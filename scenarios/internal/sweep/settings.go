package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

func (g Grid) variesOnlyPolicies() bool {
	return !slices.ContainsFunc(g.paths(), func(path string) bool { return !within(path, "policies") })
}

// varies reports whether some swept path may set a key of the policy with the given name and index.
func (g Grid) varies(policy string, index int) bool {
	return slices.ContainsFunc(g.paths(), func(path string) bool {
		return path == "policies" || slices.ContainsFunc([]string{"*", strings.ToLower(policy), fmt.Sprint(index)}, func(step string) bool {
			return within(path, "policies."+step)
		})
	})
}

func byValue(a, b *result.Row) int { return cmp.Compare(a.Value().Best, b.Value().Best) }

// mayBeAsGood reports a value that lies above the best by no more than the indifference, or the error of either.
func mayBeAsGood(v, best result.Value, indifference result.Number) bool {
	return float64(v.Best-best.Best) <= max(float64(indifference*best.Best), v.Error, best.Error)
}

// bestSetting names the lowest point of the swept policies, and counts those that may be as good.
func (g Grid) bestSetting(sheets []*sheet.Sheet, objective decide.Objective, unit string) []string {
	var lowest []*result.Row // at each point
	var indifference result.Number
	for _, s := range sheets {
		if row := g.lowestRow(s, objective); row != nil {
			lowest = append(lowest, row)
			indifference = s.Advice.Indifference
		}
	}
	if len(lowest) < 2 {
		return nil
	}
	best := slices.MinFunc(lowest, byValue)
	var near int
	for _, row := range lowest {
		if row != best && mayBeAsGood(row.Value(), best.Value(), indifference) {
			near++
		}
	}
	if near == len(lowest)-1 {
		return []string{fmt.Sprintf("none of the settings tried is clearly better than another in %s", objective)}
	}
	finding := fmt.Sprintf("of the settings tried, %s is lowest under %s at %s: %s", objective, best.Policy,
		readable.Point(best.Point, unit), readable.Phrase(best, readable.MeasureUnit(best.Measure, unit)))
	if near > 0 {
		finding += fmt.Sprintf("; %d of the others may be as good", near)
	}
	return []string{finding}
}

// lowestRow returns nil if no swept policy has a value of the objective.
func (g Grid) lowestRow(s *sheet.Sheet, objective decide.Objective) (lowest *result.Row) {
	if s == nil || s.Advice == nil {
		return nil
	}
	for _, row := range s.Rows {
		isObjective := row.Measure == objective.Measure().Name && (row.At == nil || float64(*row.At) == objective.Level)
		if !isObjective || !row.Value().HasBest() {
			continue
		}
		index := slices.IndexFunc(s.Advice.Options, func(o result.Option) bool { return o.Policy == string(row.Policy) })
		if g.varies(string(row.Policy), index) && (lowest == nil || byValue(row.Row, lowest) < 0) {
			lowest = row.Row
		}
	}
	return lowest
}
