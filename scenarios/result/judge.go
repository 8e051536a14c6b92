package result

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim/stats"
)

// falseAlarm is the chance of a false "disagrees" in all that is judged together.
const falseAlarm = 0.001

// Judge gives the verdicts anew, so that the chance of any false "disagrees"
// among all these results is at most 0.1%. A run has judged its own result already.
func Judge(results ...*Result) {
	var rows []*Row
	for _, result := range results {
		for i := range result.Rows {
			row := &result.Rows[i]
			if row.evidence.Judge != nil && row.Exact != nil {
				rows = append(rows, row)
			}
		}
	}
	for _, row := range rows {
		row.judge(falseAlarm / float64(len(rows)))
	}
	for _, result := range results {
		for i := range result.Rows {
			if revise := result.Rows[i].evidence.Revise; revise != nil {
				revise()
			}
		}
	}
}

func (r *Row) judge(alpha float64) {
	const missedEvent = "the interval misses the exact value, as it would if a costly event were too rare to show " +
		"in this many replications; trust the exact value"
	exact := stats.Reference{Value: float64(*r.Exact), Jump: r.evidence.Jump}
	if r.ExactError != nil {
		exact.Error = float64(*r.ExactError)
	}
	r.Verdict = r.evidence.Judge(exact, alpha)
	switch {
	case r.Verdict != stats.Inconclusive || slices.Contains(r.Notes, missedEvent):
	case r.missesExact():
		r.Notes = append(r.Notes, missedEvent)
	case len(r.Notes) == 0:
		r.Notes = append(r.Notes, "too few replications had the rarer outcome to tell")
	}
}

// missesExact reports that the exact value lies well outside the interval.
func (r *Row) missesExact() bool {
	const halfWidths = 2
	if r.Exact == nil || r.Estimate == nil || !(r.HalfWidth() > 0) {
		return false
	}
	return math.Abs(float64(*r.Exact-*r.Estimate)) > halfWidths*r.HalfWidth()
}
