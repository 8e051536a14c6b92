package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Summary returns the conclusion of a sweep.
func (g Grid) Summary(r *result.Result) string { return g.summarizeChoice(r) + g.summarizeCaveats(r) }

// summarizeCaveats gives the caveat of the point at which the advice is likeliest to end corrupt, or "".
func (g Grid) summarizeCaveats(r *result.Result) string {
	warned := slices.DeleteFunc(slices.Clone(r.Advice), func(a result.Advice) bool { return a.Caveat == "" })
	if len(warned) == 0 {
		return ""
	}
	type policyAtPoint struct {
		policy result.Label
		point  string
	}
	chances := map[policyAtPoint]result.Number{}
	for i := range r.Rows {
		if row := &r.Rows[i]; row.Measure == measures.SilentCorruption.Name {
			chances[policyAtPoint{row.Policy, row.Point.String()}] = row.Value().Best
		}
	}
	chance := func(a result.Advice) result.Number { return chances[policyAtPoint{a.Policy, a.Point.String()}] }
	worst := slices.MaxFunc(warned, func(a, b result.Advice) int { return cmp.Compare(chance(a), chance(b)) })
	return fmt.Sprintf(" But the advised policy risks corrupt results at %d of the %d points. At %s, %s",
		len(warned), g.Points(), readable.Point(worst.Point, string(r.Unit)), worst.Caveat)
}

// summarizeChoice says which policy is best where.
func (g Grid) summarizeChoice(r *result.Result) string {
	contested := slices.ContainsFunc(r.Advice, func(a result.Advice) bool { return len(a.Options) > 1 && a.Policy != "" })
	if !contested {
		return g.summarizeRange(r)
	}
	var settled [][]string // at each such point, the policies that are as good as the best
	var shared bool
	for i := range r.Advice {
		a := &r.Advice[i]
		if a.Policy != "" && decide.Standing(a, result.Undecided) == nil {
			good := decide.Standing(a, result.Advised, result.EquallyGood)
			settled = append(settled, good)
			shared = shared || len(good) > 1 || decide.Standing(a, result.NoBetter) != nil
		}
	}
	unsettled := len(r.Advice) - len(settled)
	is := "is best"
	if shared {
		is += ", or within " + decide.Percent(r.Advice[0].Indifference) + " of it,"
	}
	var parts []string
	for len(settled) > 0 {
		policy, points := mostOftenGood(settled)
		switch {
		case points == g.Points():
			parts = append(parts, fmt.Sprintf("%s %s at all %d points", policy, is, points))
		case parts == nil:
			parts = append(parts, fmt.Sprintf("%s %s at %d of the %d points", policy, is, points, g.Points()))
		default:
			parts = append(parts, fmt.Sprintf("%s at %d", policy, points))
		}
		settled = slices.DeleteFunc(settled, func(good []string) bool { return slices.Contains(good, policy) })
	}
	if unsettled > 0 {
		parts = append(parts, fmt.Sprintf("no policy can be named at %d", unsettled))
	}
	return fmt.Sprintf("By %s, %s.", r.Advice[0].Measure, strings.Join(parts, "; "))
}

// mostOftenGood returns the policy that is good at most points. Among such, it takes the one most often advised.
func mostOftenGood(points [][]string) (best string, count int) {
	good, advised := map[string]int{}, map[string]int{}
	for _, policies := range points {
		advised[policies[0]]++
		for _, policy := range policies {
			good[policy]++
			if good[policy] > good[best] || good[policy] == good[best] && advised[policy] > advised[best] {
				best = policy
			}
		}
	}
	return best, good[best]
}

// summarizeRange says how far the sweep moves the main measure.
func (g Grid) summarizeRange(r *result.Result) string {
	main := mainRow(r)
	// Where each point has one policy, it need not be the same one.
	onePolicyEach := !slices.ContainsFunc(r.Advice, func(a result.Advice) bool { return len(a.Options) > 1 })
	var known []*result.Row
	for i := range r.Rows {
		row := &r.Rows[i]
		sameAt := main.At == nil || row.At != nil && *row.At == *main.At
		samePolicy := onePolicyEach || row.Policy == main.Policy
		if samePolicy && row.Measure == main.Measure && sameAt && row.Value().Quotable() {
			known = append(known, row)
		}
	}
	unit := string(r.Unit)
	label := readable.Label(main, unit)
	if len(known) < 2 {
		return fmt.Sprintf("Of the %d points, %d gave a value of %s; run, with enough replications, may give more.",
			g.Points(), len(known), cmp.Or(label, "anything"))
	}
	describe := func(row *result.Row) string {
		text := readable.Phrase(row, readable.MeasureUnit(row.Measure, unit))
		isFailure := measures.Named(row.Measure).Opposite != ""
		if nines := readable.Nines(row.Value()); nines != "" && isFailure {
			text += " (" + nines + ")"
		}
		return text + " at " + readable.Point(row.Point, unit)
	}
	points := strconv.Itoa(g.Points())
	if len(known) < g.Points() {
		points = fmt.Sprintf("%d of the %s", len(known), points)
	}
	least := describe(slices.MinFunc(known, byValue))
	most := describe(slices.MaxFunc(known, byValue))
	return fmt.Sprintf("Over %s points, %s ranges from %s to %s.", points, label, least, most)
}

// mainRow returns the first point's headline, or an empty row.
func mainRow(r *result.Result) *result.Row {
	var rows []*result.Row
	for i := range r.Rows {
		row := &r.Rows[i]
		if row.Point.String() != r.Rows[0].Point.String() {
			break
		}
		if len(r.Advice) == 0 || row.Measure == r.Advice[0].Measure && (row.At == nil || *row.At == *r.Advice[0].At) {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return &result.Row{}
	}
	return readable.Headline(rows)
}
