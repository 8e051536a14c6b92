package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A sampling is the samples of one module.
type sampling struct {
	first, last logEvent
	longestGap  float64
	repeats     bool // it is sampled again while it stays up, so its silence says something
}

// areSamples tells states, which may be written again and again, from events, which nest.
func (r *logReader) areSamples(events []logEvent) bool {
	words := r.wordsOf(r.wordColumn)
	switch {
	case r.table.Assigned(stateColumn) || isBinary(words):
		return true
	case slices.ContainsFunc(words.Values, endWord.MatchString):
		return false
	}
	surplus := make([]int, len(r.modules)) // of ends over starts
	var saysUp bool
	for _, e := range events {
		if e.starts {
			surplus[e.module]--
		} else {
			surplus[e.module]++
			saysUp = true
		}
	}
	saysHealthy := slices.ContainsFunc(words.Values, healthyWord.MatchString)
	// Under a heading such as event, it takes a module that is said to be up again and again.
	return saysUp && stateHeading.MatchString(words.Heading) || saysHealthy && slices.Max(surplus) > 1
}

// followStates makes a fault of each run of samples in which a module is down. The watch is by default that of the samples.
func (r *logReader) followStates(samples []logEvent) {
	const up = -1
	slices.SortStableFunc(samples, func(a, b logEvent) int { return cmp.Compare(a.at, b.at) })
	first := samples[0]
	r.samplings = make([]sampling, len(r.modules))
	seen := make([]bool, len(r.modules))
	active := slices.Repeat([]int{up}, len(r.modules))
	for _, e := range samples {
		m := e.module
		s := &r.samplings[m]
		if seen[m] {
			s.longestGap = max(s.longestGap, e.at-s.last.at)
			s.repeats = s.repeats || !e.starts && !s.last.starts
		} else {
			s.first = e
		}
		seen[m] = true
		s.last = e
		switch {
		case e.starts && active[m] == up:
			f := faults.Entry{Start: e.at, End: e.at, Open: true}
			if e.at == first.at && r.options.From == "" && r.Timestamps {
				f.Start = math.Inf(-1)
			}
			active[m] = len(r.Faults)
			r.add(e.row, f, m)
		case !e.starts && active[m] != up:
			r.Faults[active[m]].End = e.at
			r.Faults[active[m]].Open = false
			active[m] = up
		}
	}
	r.Reading = append(r.Reading, fmt.Sprintf("%d samples of a state, which turns to down %d times", len(samples), len(r.Faults)))
	if r.options.From == "" && (r.Timestamps || !first.starts) {
		r.options.From = r.table.Text(first.row, r.axis.start)
		r.assumef("the watch is taken to begin with the first sample; if it began earlier, say when (--from, or log.from)")
	}
	if r.options.Until == "" {
		r.options.Until = r.table.Text(samples[len(samples)-1].row, r.axis.start)
		r.assumef("the watch is taken to end with the last sample; if it went on, say until when (--until, or log.until)")
	}
}

// checkSampledThroughout refuses modules that came late or left early, as they would count as up while nobody looked.
func (r *logReader) checkSampledThroughout(from, until float64) error {
	const (
		silentGaps      = 3    // a silence of so many of a module's longest gaps is an absence
		mostAbsentShare = 0.02 // of the whole exposure
	)
	sampled := slices.DeleteFunc(r.samplings, func(s sampling) bool { return !s.repeats })
	if len(sampled) == 0 {
		return nil
	}
	from = max(from, slices.MinFunc(sampled, func(a, b sampling) int { return cmp.Compare(a.first.at, b.first.at) }).first.at)
	until = min(until, slices.MaxFunc(sampled, func(a, b sampling) int { return cmp.Compare(a.last.at, b.last.at) }).last.at)
	var absent, longest float64
	var worst sampling
	for _, s := range sampled {
		silence := max(0, s.first.at-from) + max(0, until-s.last.at)
		if silence <= silentGaps*s.longestGap {
			continue
		}
		absent += silence
		if silence > longest {
			longest = silence
			worst = s
		}
	}
	if absent == 0 || absent <= mostAbsentShare*(until-from)*float64(r.Modules) {
		return nil
	}
	t := r.table
	return t.Errorf(worst.first.row, moduleColumn, "this module is sampled only from %s to %s, and would count as watched throughout; "+
		"narrow the watch with --from and --until, or pick modules with --where (in a scenario, the keys have these names)",
		table.Quote(t.Text(worst.first.row, r.axis.start)), table.Quote(t.Text(worst.last.row, r.axis.start)))
}
