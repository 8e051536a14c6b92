package memory

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

const (
	// Skipping periods pays where minor faults outnumber the others by this much.
	leastMinorRatio = 8
	// A period is followed plainly if it is expected to hold this many fatal pairs with a minor fault.
	mostPairsToSkip = 0.5
)

// A thinning splits the faults of a scrubbed array in two. Minor ones are transient, and likely to be scrubbed unmet.
// Periods that hold no others are independent and alike, so all but the one that fails can be skipped.
type thinning struct {
	pays         bool
	minor, major arrivals
	threats      threats // of the minor faults
}

func (a *Array) thinning(all *threats) (t thinning) {
	minor := *a
	major := *a
	for mode := range Modes {
		minor.Faults[mode].Permanent = 0
		likelyMet := all.against[mode].rate*a.Scrub >= 1
		if a.Scrub == 0 || a.fatalAlone(mode) || likelyMet {
			minor.Faults[mode].Transient = 0
		} else {
			major.Faults[mode].Transient = 0
		}
	}
	t = thinning{minor: minor.arrivals(), major: major.arrivals(), threats: minor.threats()}
	t.pays = t.minor.rate > leastMinorRatio*t.major.rate
	return t
}

// A moment is a time as whole scrub periods and a rest, which stays precise however many they are.
// Where no periods are skipped, the rest is the whole time.
type moment struct{ periods, rest float64 }

func (s *Simulator) momentOf(time float64) moment {
	switch {
	case !s.thinning.pays:
		return moment{rest: time}
	case math.IsInf(time, 1):
		return moment{periods: time}
	}
	rest := s.array.sinceScrub(time)
	return moment{periods: math.Round((time - rest) / s.array.Scrub), rest: rest}
}

// SkippingLife is like [Simulator.Life], and its time has the very same distribution. But it skips the scrub periods
// in which only harmless transient faults come, so its events follow the permanent faults and the failure. It is not for an Observer.
func (s *Simulator) SkippingLife(stream *sim.Stream, limit float64, budget int64) (time float64, failed bool, events int64) {
	if !s.threats.exist() {
		return limit, false, 0
	}
	w := s.newWalk(stream, budget)
	if w.advance(s.momentOf(limit)) {
		return limit, false, w.events
	}
	return w.now.periods*s.array.Scrub + w.now.rest, !w.spent(), w.events
}

// advance goes on to a moment, and leaves the array with the faults that it then holds.
func (w *walk) advance(end moment) (arrived bool) {
	for w.now.periods < end.periods {
		mustFollow := w.now.rest > 0 || w.pairsInPeriod().sum() > mostPairsToSkip
		if !mustFollow {
			if !w.skipToMajor(end.periods) {
				return false
			}
			continue
		}
		if !w.follow(&w.all, w.array.Scrub) {
			return false
		}
		w.startPeriod(w.now.periods + 1)
	}
	return w.follow(&w.all, end.rest)
}

func (w *walk) startPeriod(periods float64) {
	w.transient.empty()
	w.now = moment{periods: periods}
}

// skipToMajor goes from the start of a period until a major fault has struck, or to the start of the last period.
func (w *walk) skipToMajor(lastPeriod float64) (arrived bool) {
	major := &w.thinning.major
	perPeriod := major.rate * w.array.Scrub
	start := w.now.periods
	quiet := math.Floor(w.stream.Exp() / perPeriod)
	comesInTime := quiet < lastPeriod-start
	if !comesInTime {
		quiet = lastPeriod - start
	}
	if !w.skip(quiet) {
		return false
	}
	if !comesInTime {
		w.startPeriod(lastPeriod)
		return true
	}
	w.startPeriod(start + quiet)
	rest := -math.Log1p(w.stream.Float64()*math.Expm1(-perPeriod)) / major.rate
	return w.follow(&w.thinning.minor, rest) && w.suffer(major)
}

// periodPairs are the expected numbers of fatal pairs in a period that has only minor faults.
type periodPairs struct{ withHeld, amongMinor float64 }

func (p periodPairs) sum() float64 { return p.withHeld + p.amongMinor }

func (w *walk) pairsInPeriod() periodPairs {
	t := &w.thinning.threats
	period := w.array.Scrub
	return periodPairs{withHeld: w.permanent.exposure(t) * period, amongMinor: t.scrubbed.rate * period * period / 2}
}

// skip passes so many periods that have only minor faults, or stops where the first of them fails.
//
// A period is a candidate with a chance equal to its expected number of fatal pairs. One pair is planted in it, and it fails
// with a chance of that pair's share of the blame. So each failure counts once, however many pairs it has (Karp and Luby).
func (w *walk) skip(periods float64) (arrived bool) {
	pairs := w.pairsInPeriod()
	candidateRate := -math.Log1p(-pairs.sum())
	start := w.now.periods
	for passed := 0.0; ; passed++ {
		passed += math.Floor(w.stream.Exp() / candidateRate)
		if !(passed < periods) {
			return true
		}
		w.startPeriod(start + passed)
		w.events++
		blame := w.plantInPeriod(pairs)
		if w.spent() || w.stream.Float64() < blame {
			return false
		}
	}
}

// plantInPeriod follows a period of minor faults up to the later one of a planted pair, and returns that pair's blame.
func (w *walk) plantInPeriod(pairs periodPairs) float64 {
	t := &w.thinning
	if w.stream.Float64()*pairs.sum() < pairs.withHeld {
		if !w.follow(&t.minor, w.array.Scrub*w.stream.Float64()) {
			return 0
		}
		held := w.permanent.drawExposed(w.stream, &t.threats)
		return w.blame(t.threats.against[held.Mode].draw(w.stream).second, held)
	}
	pair := t.threats.scrubbed.draw(w.stream)
	end := w.array.Scrub * math.Sqrt(w.stream.Float64())
	first := w.array.place(w.stream, pair.first, end*w.stream.Float64())
	reached := w.follow(&t.minor, first.Time) && w.strike(&first) && w.follow(&t.minor, end)
	if !reached {
		return 0
	}
	return w.blame(pair.second, &first)
}
