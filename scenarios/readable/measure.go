package readable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/result"
)

var (
	timeMeasures = []string{
		"completion_time", "completion_quantile", "priced_time", "time_per_instruction", "first_retry", "repeat_retry", "regret", "known_fault_optimum",
		"useful_work", "retrying", "checkpointing", "lost_work", "restoring", "reconfiguring", "voting", "waiting", "verifying",
		"tmr_failure_time", "tmr_mttf", "retry_time", "clear_time", "retry_period", "mttf", "mtbf", "mrl", "time_in_state",
	}
	measuresAtATime = []string{"first_retry", "repeat_retry", "retry_success", "retry_time", "unreliability"}
)

// MeasureUnit returns the scenario's unit for a measure that is a time, and else "".
func MeasureUnit(measure, unit string) string {
	if slices.Contains(timeMeasures, measure) {
		return unit
	}
	return ""
}

// Label names a row's measure, with its state or its At.
func Label(row *result.Row, unit string) string {
	const digits = 7
	switch {
	case row.State != "":
		return row.Measure + " " + row.State
	case row.At == nil:
		return row.Measure
	case slices.Contains(measuresAtATime, row.Measure):
		return row.Measure + " at " + Given(float64(*row.At), unit)
	}
	return row.Measure + " at " + row.At.Rounded(0, digits)
}

// Headline picks the row that best answers a retry or lifetime study, from those of one point. There must be some.
func Headline(rows []*result.Row) *result.Row {
	for _, measure := range []string{"unreliability", "retry_success", "mttf", "unavailability"} {
		for _, row := range slices.Backward(rows) { // the last has the largest At
			known := row.Estimate != nil || row.Exact != nil
			if row.Measure == measure && known {
				return row
			}
		}
	}
	return rows[0]
}

// Known reports that a row has an exact value, or an estimate that can be quoted: one with an interval,
// or one that many plain replications all gave.
func Known(row *result.Row) bool {
	const many = 30
	unanimous := row.Method == "" && row.Samples >= many
	return row.Exact != nil || row.Estimate != nil && (row.High != nil || unanimous)
}

// Nines words a chance of failure as the nines of its opposite, rounded down. It returns "" for less than one.
func Nines(row *result.Row) string {
	const rounding = 1e-9
	chance, bound := cmp.Or(row.Exact, row.Estimate), ""
	if row.Exact == nil && (row.Estimate == nil || result.EvidenceOf(row).Sparse) {
		chance, bound = row.High, "at least "
	}
	if chance == nil || *chance <= 0 {
		return ""
	}
	nines := math.Floor(-10*math.Log10(float64(*chance))+rounding) / 10
	if nines < 1 {
		return ""
	}
	return fmt.Sprintf("%s%.1f nines", bound, nines)
}

// Coordinate writes a swept value.
func Coordinate(c result.Coordinate, unit string) string {
	const digits = 6
	switch {
	case c.Number == nil:
		return c.Text
	case c.Time:
		return Given(*c.Number, unit)
	}
	return result.Number(*c.Number).Rounded(0, digits)
}

// Point writes each swept path and its value.
func Point(p result.Point, unit string) string {
	var parts []string
	for _, c := range p {
		parts = append(parts, c.Path+" = "+Coordinate(c, unit))
	}
	return strings.Join(parts, ", ")
}
