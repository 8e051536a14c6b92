package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Formulas returns the table of the user's formulas, with about so many lines at most. A row of one cell is a heading.
func Formulas(r *result.Result, lines int) [][]string {
	const fewestEach, digits = 2, 6
	groups := r.ByFormula()
	if len(groups) == 0 {
		return nil
	}
	table := [][]string{{"formula", "value", "exact", "estimate", "error", "its interval", "verdict"}}
	for _, all := range groups {
		heading := fmt.Sprintf("%s: %s within %s", all[0].Name, all[0].Measure, readable.Percent(all[0].Within, digits))
		if all[0].Unit != "" {
			heading += ", in " + all[0].Unit
		}
		shown := tellingChecks(all, max(fewestEach, lines/len(groups)-1))
		if len(shown) < len(all) {
			heading += fmt.Sprintf(" (%d of %d rows)", len(shown), len(all))
		}
		table = append(table, []string{heading})
		for _, f := range shown {
			table = append(table, formulaLine(f, string(r.Unit)))
		}
	}
	return table
}

// tellingChecks keeps about so many, evenly spread, and the first with each verdict.
func tellingChecks(all []*result.Formula, most int) (kept []*result.Formula) {
	places := Evenly(len(all), most)
	for _, verdict := range formulaVerdicts {
		hasIt := func(f *result.Formula) bool { return f.Verdict == verdict }
		isShown := slices.ContainsFunc(places, func(i int) bool { return hasIt(all[i]) })
		if first := slices.IndexFunc(all, hasIt); first >= 0 && !isShown {
			places = append(places, first)
		}
	}
	slices.Sort(places)
	for _, i := range places {
		kept = append(kept, all[i])
	}
	return kept
}

var formulaVerdicts = []result.FormulaVerdict{result.FormulaHolds, result.FormulaFails, result.FormulaUndecided}

func formulaLine(f *result.Formula, unit string) []string {
	label := strings.Trim(string(f.Policy)+", "+readable.Point(f.Place(), unit), ", ")
	if label == "" {
		label = f.Measure
	}
	var exact, estimate, interval string
	switch f.Against {
	case result.AgainstExact:
		exact = formulaNumber(f.Truth)
	case result.AgainstEstimate:
		estimate = formulaNumber(f.Truth)
		interval = formulaError(f.Low) + " to " + formulaError(f.High)
	}
	if f.Low == nil && f.High == nil {
		interval = ""
	}
	return []string{"  " + label, formulaNumber(f.Value), exact, estimate, formulaError(f.Error), interval, string(f.Verdict)}
}

func formulaNumber(x *result.Number) string {
	const digits = 5
	if x == nil {
		return "none"
	}
	return x.Rounded(0, digits)
}

// formulaError keeps two digits of a small error, since a formula may claim to be exact.
func formulaError(share *result.Number) string {
	const digits, negligible, large = 2, 1e-12, 0.1
	switch {
	case share == nil:
		return "?"
	case math.Abs(float64(*share)) < negligible:
		return "0%"
	case math.Abs(float64(*share)) >= large && *share > -10:
		return percent(float64(*share))
	case *share > 0:
		return "+" + readable.Percent(*share, digits)
	}
	return readable.Percent(*share, digits)
}

func (t *Text) formulas(r *result.Result, lines int) {
	if table := Formulas(r, lines); table != nil {
		t.Line()
		t.Table(table)
	}
}

// FormulaTally counts the verdicts on formulas in words, or returns "".
func FormulaTally(r *result.Result) string {
	counts := map[result.FormulaVerdict]int64{}
	for i := range r.Formulas {
		counts[r.Formulas[i].Verdict]++
	}
	var parts []string
	for _, verdict := range formulaVerdicts {
		if counts[verdict] > 0 {
			parts = append(parts, string(verdict)+" at "+Count(counts[verdict]))
		}
	}
	return strings.Join(parts, ", ")
}
