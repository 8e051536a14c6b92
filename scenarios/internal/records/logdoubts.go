package records

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// openFarEnds takes a placeholder, or a date long after the last start, to mean that a fault has not ended.
func (r *logReader) openFarEnds() error {
	const farHours = 10 * 365 * 24
	starts := r.startsFrom(math.Inf(-1))
	if !r.Timestamps || len(starts) == 0 {
		return nil
	}
	far := starts[len(starts)-1] + r.axis.convert(farHours, time.Hour)
	opened := 0
	for i, f := range r.Faults {
		if f.End > far && !math.IsInf(f.Start, -1) {
			r.Faults[i].End = f.Start
			r.Faults[i].Open = true
			opened++
		}
	}
	if opened == 0 {
		return nil
	}
	r.notef("%d faults end in the year 1, or over ten years after the last start, and are taken to be still open", opened)
	return r.checkUnclosed()
}

// startsFrom returns the distinct known starts from a time on, in order.
func (r *logReader) startsFrom(from float64) []float64 {
	starts := make([]float64, 0, len(r.Faults))
	for _, f := range r.Faults {
		if f.Start >= from && !math.IsInf(f.Start, -1) {
			starts = append(starts, f.Start)
		}
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

// tooQuiet says that so long a stretch with no new fault, beside these starts, was hardly watched as they were.
func tooQuiet(quiet float64, starts []float64) bool {
	const leastShare, mostChance = 0.05, 0.001
	if len(starts) < 2 {
		return false
	}
	busy := starts[len(starts)-1] - starts[0]
	chance := math.Pow(busy/(busy+quiet), float64(len(starts)-1))
	if quiet < leastShare*busy || chance > mostChance {
		return false
	}
	for i := 1; i < len(starts); i++ {
		if starts[i]-starts[i-1] >= quiet {
			return false
		}
	}
	return true
}

// checkOldFaults refuses to begin the watch at a few faults that are far older than the rest.
func (r *logReader) checkOldFaults() error {
	const fewOld, mostOld = 3, 100
	starts := r.startsFrom(math.Inf(-1))
	for old := min(max(fewOld, len(starts)/10), len(starts)/3, mostOld); old > 0; old-- {
		rest := starts[old:]
		quiet := rest[0] - starts[old-1]
		if !tooQuiet(quiet, rest) {
			continue
		}
		// An export also lists the faults that reach into its period. Faults that were over by then need a longer silence.
		if r.activeAt(rest[0]-quiet/2) || quiet > rest[len(rest)-1]-rest[0] {
			return &table.Error{File: r.file, Message: fmt.Sprintf("the first fault starts at %s, but nearly all others from %s on, "+
				"so the watch may have begun at either; say when with --from (in a scenario, log.from), such as --from %[2]s",
				r.axis.spell(starts[0]), r.axis.spell(rest[0]))}
		}
	}
	return nil
}

func (r *logReader) activeAt(at float64) bool {
	for _, f := range r.Faults {
		if f.Start <= at && (f.Open || f.End > at) {
			return true
		}
	}
	return false
}

// checkLateEnds refuses to stretch the watch to an end that comes long after faults stopped starting.
func (r *logReader) checkLateEnds(from, last float64) error {
	starts := r.startsFrom(from)
	if len(starts) == 0 {
		return nil
	}
	lastStart := starts[len(starts)-1]
	if !tooQuiet(last-lastStart, starts) {
		return nil
	}
	return &table.Error{File: r.file, Message: fmt.Sprintf("no fault starts after %s, but one ends as late as %s, "+
		"so the watch may have ended at either; say when with --until (in a scenario, log.until), such as --until %[1]s",
		r.axis.spell(lastStart), r.axis.spell(last))}
}

// spell writes a time as --from and --until take it.
func (a *timeAxis) spell(x float64) string {
	if a.calendar == nil {
		return strconv.FormatFloat(x/a.convert(1, a.units[a.start]), 'g', 12, 64)
	}
	seconds := int64(math.Round(x * a.unit.Seconds()))
	return time.Unix(a.origin.Unix()+seconds, 0).UTC().Format("2006-01-02T15:04:05")
}
