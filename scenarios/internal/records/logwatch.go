package records

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

func (r *logReader) countModules() error {
	named := len(r.modules)
	given := r.options.Modules
	r.Modules = max(named, given)
	switch {
	case given == 0:
		r.assumef("only the %d modules in the log are counted; "+
			"if others never failed, give the total (--modules, or count), or the fault rate comes out too high", named)
	case given < named:
		return &table.Error{File: r.file, Message: fmt.Sprintf("the log names %d modules, more than the %d given; "+
			"give the number that were watched (--modules, or log.modules, beside which count may be any size)", named, given)}
	case given > named:
		r.notef("%d of the %d modules never fail, and count as censored", given-named, given)
	}
	return nil
}

// watch returns when the watch began and ended.
func (r *logReader) watch() (from, until float64, err error) {
	if err := r.openFarEnds(); err != nil {
		return 0, 0, err
	}
	first := math.Inf(1)
	last := math.Inf(-1)
	for _, f := range r.Faults {
		first = min(first, f.End)
		if !math.IsInf(f.Start, -1) {
			first = min(first, f.Start)
		}
		last = max(last, f.End)
	}
	switch {
	case r.options.From != "":
		from, err = r.axis.option(r.file, "from", r.options.From, math.NaN())
	case r.Timestamps:
		from = first
		err = r.checkOldFaults()
		r.assumef("the watch is taken to begin at the first fault; if it began earlier, say when (--from, or log.from)")
	default:
		err = r.checkBeginsAtZero(first, last)
	}
	if err != nil {
		return 0, 0, err
	}
	until = last
	if r.options.Until == "" {
		err = r.checkLateEnds(from, last)
		r.assumef("the watch is taken to end with the last time in the log, after %.6g; "+
			"if it went on, say until when (--until, or log.until)", last-from)
	} else {
		until, err = r.axis.option(r.file, "until", r.options.Until, from)
	}
	if err == nil && until <= from {
		err = &table.Error{File: r.file, Message: "the watch has no length; widen it with --from and --until (in a scenario, from and until)"}
	}
	return from, until, err
}

// checkBeginsAtZero refuses times that are unlikely to count from the beginning of the watch.
func (r *logReader) checkBeginsAtZero(first, last float64) error {
	const serial1990, serial2050 = 32874, 54789
	scale := r.axis.convert(1, r.axis.units[r.axis.start])
	first /= scale
	last /= scale
	late := first > 2*(last-first)
	var doubt string
	switch {
	case first < 0:
		doubt = "some times are below 0"
	case late && (first > 1e9 && last < 4e9 || first > 1e12 && last < 4e12):
		doubt = "the times look like Unix time (give the unit, s or ms), whose 0 is in 1970"
	case late && first > serial1990 && last < serial2050 && len(r.Faults) > 1:
		doubt = "the times look like a spreadsheet's serial dates, whose 0 is in 1899"
	case late && len(r.Faults) > 10, first > 20*(last-first) && len(r.Faults) > 3:
		doubt = "the times begin far from 0"
	default:
		return nil
	}
	return &table.Error{File: r.file, Message: fmt.Sprintf("%s; the watch may have begun at 0 or near the first fault. "+
		"Say when: --from 0, or --from %.0f or earlier (in a scenario, log.from)", doubt, math.Floor(first))}
}

// clip keeps what lies within the watch, and counts time from its beginning.
func (r *Record) clip(from, until float64) {
	r.Until = until - from
	r.downAtFirst = map[int]bool{}
	kept := r.Faults[:0]
	for _, f := range r.Faults {
		early := f.Start < from
		if f.Start > until || early && !f.Open && f.End <= from {
			continue
		}
		if early {
			r.downAtFirst[f.Module] = true
		}
		f.Open = f.Open || f.End > until
		if f.Open {
			f.End = until
		}
		f.Start = max(f.Start, from) - from
		f.End -= from
		kept = append(kept, f)
	}
	if outside := len(r.Faults) - len(kept); outside > 0 {
		r.assumef("%d faults lie outside the watch, and are left out", outside)
	}
	if len(r.downAtFirst) > 0 {
		r.notef("%d faults began before the watch, and are left out of the active times", len(r.downAtFirst))
	}
	r.Faults = kept
}
