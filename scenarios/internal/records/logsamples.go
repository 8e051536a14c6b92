package records

import (
	"fmt"

	"github.com/faultsim/faultsim/faults/fit"
)

// Samples returns the modules' up-times and the faults' active times, and says what it did with odd ones.
func (r *Record) Samples() (up, active fit.Sample, notes []string) {
	return r.samples(false)
}

// SamplesInService is like [Record.Samples], for modules that were long in service when the
// watch began: an up-time that was under way then is a residual one.
func (r *Record) SamplesInService() (up, active fit.Sample, notes []string) {
	return r.samples(true)
}

func (r *Record) samples(inService bool) (up, active fit.Sample, notes []string) {
	up = make(fit.Sample, 0, len(r.Faults)+min(r.Modules, len(r.Faults))+1)
	upSince := map[int]float64{}
	var instant, open, atOnce int
	upByDates := r.failsOnDayOfRepair()
	for i, f := range r.Faults {
		since, repaired := upSince[f.Module]
		life := fit.Observation{Time: f.Start - since, Failed: true, Count: 1, Residual: inService && !repaired}
		beginsWatch := i == 0 && r.dates.fromFirstFault
		switch {
		case repaired && upByDates:
			up = append(up, life.ByDates(r.dates.day))
		case life.Time > 0:
			up = append(up, life)
		case r.dates.day > 0 && !r.downAtFirst[f.Module] && !beginsWatch: // it struck during the first day
			life.Time = r.dates.day / 2
			up = append(up, life)
		default:
			atOnce++
		}
		upSince[f.Module] = f.End
		hasActiveTime := f.Open || f.End > f.Start || r.dates.ends
		if hasActiveTime && active == nil {
			active = make(fit.Sample, 0, len(r.Faults))
		}
		switch {
		case f.Start == 0 && r.downAtFirst[f.Module]: // its age is not known
		case hasActiveTime:
			length := fit.Observation{Time: f.End - f.Start, Failed: !f.Open, Count: 1}
			if r.dates.ends {
				length = length.ByDates(r.dates.day)
			}
			if f.Open {
				open++
			}
			active = append(active, length)
		default:
			instant++
		}
	}
	up = append(up, fit.Observation{Time: r.Until, Failed: false, Count: float64(r.Modules - len(upSince)), Residual: inService})
	for _, since := range upSince {
		life := fit.Observation{Time: r.Until - since, Failed: false, Count: 1}
		if upByDates {
			life = life.ByDates(r.dates.day)
		}
		if since < r.Until {
			up = append(up, life)
		}
	}
	for _, odd := range []struct {
		count int
		what  string
	}{
		{instant, "of zero length, which end an up-time but are left out of the active times"},
		{open, "still open at the end, which count as censored"},
		{atOnce, "that are active as the watch begins, and end no up-time"},
	} {
		if odd.count > 0 {
			notes = append(notes, fmt.Sprintf("faults %s: %d", odd.what, odd.count))
		}
	}
	return up.Compact(), active, notes
}
