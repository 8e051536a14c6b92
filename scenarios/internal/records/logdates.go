package records

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/sim"
)

// dating says which of a log's times are dates with no time of day.
type dating struct {
	day            float64 // in the log's unit; 0 unless the starts are dates
	ends           bool    // the ends are dates too
	fromFirstFault bool    // the watch begins with the first fault
}

func (r *logReader) settleDating() {
	if !r.Timestamps || r.axis.clocked[r.axis.start] {
		return
	}
	r.dates = dating{day: r.axis.convert(24, time.Hour), fromFirstFault: r.options.From == ""}
	if r.table.Has(endColumn) {
		r.dates.ends = !r.axis.clocked[endColumn]
	} else if !r.table.Has(durationColumn) {
		r.dates.ends = slices.ContainsFunc(r.Faults, func(f faults.Entry) bool { return f.End > f.Start })
	}
	r.notef("the log has dates and no times, so each fault struck at an unknown moment of its day; " +
		"a fit allows for that, and a replay spreads each day's faults over it")
}

// compare orders faults by their starts and, within a date, by their ends.
func (d dating) compare(a, b faults.Entry) int {
	if d.day > 0 && a.Start == b.Start {
		return cmp.Compare(a.End, b.End)
	}
	return cmp.Compare(a.Start, b.Start)
}

// overlap says whether a module's fault began before its earlier one was over. Two that only share a date did not.
func (d dating) overlap(earlier, later faults.Entry) bool {
	if d.day > 0 && !earlier.Open {
		return later.Start < earlier.End
	}
	return later.Start <= earlier.End
}

// failsOnDayOfRepair says that a day is too coarse for the up-times to be taken as exact.
func (r *Record) failsOnDayOfRepair() bool {
	if r.dates.day == 0 {
		return false
	}
	repaired := map[int]float64{}
	for _, f := range r.Faults {
		if at, ok := repaired[f.Module]; ok && at == f.Start {
			return true
		}
		repaired[f.Module] = f.End
	}
	return false
}

// spreadKey names the stream of the times of day. It takes no seed, so that every policy, point and shard replays one log.
var spreadKey = sim.NewKey(0, 'd', 'a', 'y')

// Replayed returns the log to replay, in which faults that have only dates are spread over their days.
func (r *Record) Replayed() *faults.Log {
	if r.dates.day == 0 {
		return &r.Log
	}
	s := spreader{dating: r.dates, meanLength: r.meanLength()}
	s.stream.Open(spreadKey, 0)
	log := r.Log
	log.Faults = slices.Clone(r.Faults)
	for i, f := range log.Faults {
		start, end := s.draw(f)
		if f.Start == 0 && r.downAtFirst[f.Module] {
			start = 0
		}
		if f.Open {
			end = max(start, log.Until)
		}
		wrapped := math.Mod(start, log.Until) // a replay wraps round, and the watch may end as the last day begins
		log.Faults[i].Start = wrapped
		log.Faults[i].End = wrapped + (end - start)
	}
	slices.SortStableFunc(log.Faults, r.dates.compare)
	nextStart := map[int]float64{}
	for i, f := range slices.Backward(log.Faults) {
		limit, failsAgain := nextStart[f.Module]
		if !failsAgain {
			limit = log.Until
		}
		log.Faults[i].End = min(f.End, limit)
		log.Faults[i].Open = f.Open && log.Faults[i].End == log.Until
		nextStart[f.Module] = f.Start
	}
	return &log
}

// meanLength goes by differences of dates, whose mean is the true one. Half a day more in all keeps it above 0.
func (r *Record) meanLength() float64 {
	total := r.dates.day / 2
	closed := 0
	for _, f := range r.Faults {
		if !f.Open {
			total += f.End - f.Start
			closed++
		}
	}
	return total / float64(max(1, closed))
}

// A spreader draws times of day that agree with a fault's dates, as if lengths were exponential.
// Uniform times at both ends would make short repairs far too long.
type spreader struct {
	dating
	meanLength float64
	stream     sim.Stream
}

func (s *spreader) draw(f faults.Entry) (start, end float64) {
	switch {
	case !s.ends || f.Open:
		shift := s.day * s.stream.Float64()
		return f.Start + shift, f.End + shift
	case f.End > f.Start:
		start = f.Start + s.day - s.partOfDay()
		return start, max(start, f.End+s.partOfDay())
	}
	for {
		start = s.day * s.stream.Float64()
		end = start + s.partOfDay()
		if end < s.day {
			return f.Start + start, f.Start + end
		}
	}
}

// partOfDay draws a length, given that it is under a day.
func (s *spreader) partOfDay() float64 {
	return math.Mod(s.meanLength*s.stream.Exp(), s.day)
}
