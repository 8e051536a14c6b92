package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// A cohort is some working units of one age.
type cohort struct {
	law    *hazard.Law
	count  float64
	age    float64
	hazard float64 // built up by that age
	ahead  float64 // what one unit adds to it in the window last looked at
}

// A walk is the state of a redundancy whose failures are not drawn in advance, so
// that a copy of it can go on under a bias. Its clocks count down from the present,
// which keeps the digits of a short repair late in a long mission.
type walk struct {
	now             float64
	cohorts         []cohort
	repairs         []float64 // what is left of those in hand
	waiting, hidden int
	untilInspection float64 // if some failure is hidden
	work            int64   // cohorts visited, as a measure of cost
}

func (w *walk) copyFrom(other *walk) {
	own := *w
	*w = *other
	w.cohorts = own.cohorts[:0]
	w.cohorts = append(w.cohorts, other.cohorts...)
	w.repairs = own.repairs[:0]
	w.repairs = append(w.repairs, other.repairs...)
}

func (w *walk) down() int { return len(w.repairs) + w.waiting + w.hidden }

// untilRelief returns the time to the next end of a repair, or inspection that finds something.
func (w *walk) untilRelief() float64 {
	next := math.Inf(1)
	if w.hidden > 0 {
		next = w.untilInspection
	}
	for _, left := range w.repairs {
		next = min(next, left)
	}
	return next
}

// lookAhead returns the hazard of all working units over a window.
func (w *walk) lookAhead(window float64) (total float64) {
	for i := range w.cohorts {
		c := &w.cohorts[i]
		c.ahead = max(0, c.law.By(c.age+window)-c.hazard)
		total += c.count * c.ahead
	}
	return total
}

// advance lets time pass, and returns the hazard that the working units met.
func (w *walk) advance(time float64) (met float64) {
	w.now += time
	w.untilInspection -= time
	w.work += int64(len(w.cohorts) + 1)
	for i := range w.repairs {
		w.repairs[i] -= time
	}
	for i := range w.cohorts {
		c := &w.cohorts[i]
		if c.law.Rate() > 0 { // without memory, a unit stays new
			met += c.count * c.law.Rate() * time
			continue
		}
		before := c.hazard
		c.age += time
		c.hazard = c.law.By(c.age)
		met += c.count * (c.hazard - before)
	}
	return met
}

// until returns the time in which one of the cohort's units meets some more hazard.
func (c *cohort) until(hazard float64) float64 { return max(0, c.law.AgeAt(c.hazard+hazard)-c.age) }

// stepPlainly goes to the next failure or the end of the window, and reports a failure.
func (w *walk) stepPlainly(stream *sim.Stream, window float64) bool {
	struck := -1
	for i := range w.cohorts {
		c := &w.cohorts[i]
		time := c.until(stream.Exp() / c.count)
		if time < window {
			window = time
			struck = i
		}
	}
	w.advance(window)
	if struck >= 0 {
		w.remove(struck)
	}
	return struck >= 0
}

// force makes a unit fail in the window last looked at, whose hazard was total, and returns the weight.
// The failure mostly comes as early as the first of those wanted would, and else anywhere.
func (w *walk) force(stream *sim.Stream, window, total float64, wanted int) float64 {
	struck := w.pick(stream.Float64() * total)
	n := float64(wanted)
	anywhere := 0.5 / n
	share := 1 - stream.Float64()
	if stream.Float64() >= anywhere {
		share = -math.Expm1(-stream.Exp() / n)
	}
	density := anywhere + (1-anywhere)*n*math.Pow(1-share, n-1)

	c := &w.cohorts[struck]
	met := w.advance(min(window, c.until(share*c.ahead)))
	w.remove(struck)
	return total * math.Exp(-met) / density
}

// failAfter makes a unit fail after just so long, and returns the density of that being the next failure.
func (w *walk) failAfter(stream *sim.Stream, time float64) float64 {
	spared := math.Exp(-w.advance(time))
	if !(spared > 0) {
		return 0
	}
	var rate float64
	for i := range w.cohorts {
		c := &w.cohorts[i]
		c.ahead = c.law.RateAt(c.age)
		rate += c.count * c.ahead
	}
	if !(rate > 0) || math.IsInf(rate, 1) {
		return 0
	}
	w.remove(w.pick(stream.Float64() * rate))
	return spared * rate
}

// pick returns the cohort in which a point of the hazard ahead lies.
func (w *walk) pick(point float64) (picked int) {
	for i, c := range w.cohorts {
		if c.ahead > 0 && point >= 0 {
			picked = i
		}
		point -= c.count * c.ahead
	}
	return picked
}

func (w *walk) remove(from int) {
	w.cohorts[from].count--
	if w.cohorts[from].count == 0 {
		w.cohorts = slices.Delete(w.cohorts, from, from+1)
	}
}

// relieve ends the repairs and holds the inspection that are due.
func (w *walk) relieve(renewed *hazard.Law) {
	if w.untilInspection <= 0 {
		w.waiting += w.hidden
		w.hidden = 0
	}
	inHand := len(w.repairs)
	w.repairs = slices.DeleteFunc(w.repairs, func(left float64) bool { return left <= 0 })
	repaired := float64(inHand - len(w.repairs))
	switch {
	case repaired == 0:
	case renewed.Rate() > 0 && len(w.cohorts) > 0:
		w.cohorts[0].count += repaired
	default:
		w.cohorts = append(w.cohorts, cohort{law: renewed, count: repaired})
	}
}
