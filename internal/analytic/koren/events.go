package koren

import "math"

// Rates near 1e-11 cancel to nothing in the equations as printed, and their sums
// run to 1e9. So each probability is kept as a sum of exponentials in time, in
// which the differences are taken by hand and the sums close geometrically.

// A term is weight exp(-rate t).
type term struct{ weight, rate float64 }

type terms []term

func (ts terms) at(t float64) (sum float64) {
	for _, term := range ts {
		sum += term.weight * math.Exp(-term.rate*t)
	}
	return sum
}

// after returns the terms as a function of the time past t, times factor.
func (ts terms) after(t, factor float64) terms {
	shifted := make(terms, len(ts))
	for i, e := range ts {
		shifted[i] = term{factor * e.weight * math.Exp(-e.rate*t), e.rate}
	}
	return shifted
}

// clean is P00 (equation 3.2), with no fault of the fatal rate meanwhile.
func clean(arrive, vanish, fatal float64) terms {
	total := arrive + vanish
	return terms{{vanish / total, fatal}, {arrive / total, fatal + total}}
}

// cleared is the barred P00 (equation 3.3) for a fault in an instruction of the
// given length, as a function of the time past that instruction's end.
func cleared(arrive, vanish, fatal, length float64) terms {
	total, alive := arrive+vanish, math.Exp(-fatal*length)
	return terms{
		{alive * vanish / total * -math.Expm1(-arrive*length), fatal},
		{alive * arrive / total * math.Exp(-arrive*length) * math.Expm1(-vanish*length), fatal + total},
	}
}

// averages are what the classes have in common under one procedure.
type averages struct {
	Model
	Procedure
	time, coverage float64 // T and alpha, barred
	hazard         float64 // -ln P(c)
	undetected     float64 // -ln(1 - coverage)
}

func (m Model) average(p Procedure) averages {
	g := averages{Model: m, Procedure: p}
	var struck float64
	for _, c := range m.Classes {
		g.time += c.Share * c.Time
		g.coverage += c.Share * c.Coverage
		struck -= c.Share * math.Expm1(-c.FaultRate*c.Time)
	}
	g.hazard = -math.Log1p(-min(struck, 1-1e-16))
	g.undetected = -math.Log1p(-min(g.coverage, 1-1e-16))
	return g
}

// geometric returns the sum of exp(-rate j) for j from 0 to M-1.
func (g averages) geometric(rate float64) float64 {
	if rate == 0 {
		return g.Interval
	}
	return math.Expm1(-rate*g.Interval) / math.Expm1(-rate)
}

// overPlaces returns the mean of exp(-u m - w (M-m)) for m from 1 to M.
func (g averages) overPlaces(u, w float64) float64 {
	return math.Exp(-u-min(u, w)*(g.Interval-1)) * g.geometric(math.Abs(u-w)) / g.Interval
}

// overLatencies returns the mean of exp(-u m - v l) over the places m and the
// latencies l that end before the next checkpoint (equation 3.12).
func (g averages) overLatencies(u, v float64) float64 {
	w := v + g.undetected
	return g.coverage * math.Exp(-v) * (g.overPlaces(u, 0) - g.overPlaces(u, w)) / -math.Expm1(-w)
}

// prompt returns the events of errors that are detected at once, and the sum of j P(j).
func (g averages) prompt(c Class) (e Events, retries float64) {
	fatal := c.FaultRate * c.PermanentShare
	passing := c.FaultRate * (1 - c.PermanentShare)
	retryable := passing * (1 - c.Unretryable) * c.Coverage
	try := c.Time + g.Retry
	others := c.FaultRate - retryable

	// Equation 3.7. Between them, left and gone are the chance of being fault-free
	// after j retries, none of which has succeeded yet.
	left := cleared(retryable, c.VanishRate, others, c.Time)
	gone := clean(retryable, c.VanishRate, others)
	earlier := gone.after(0, 0)
	// The bracket of equation 3.8, as a function of the time past the last retry.
	ready := cleared(passing, c.VanishRate, fatal, c.Time).after(float64(g.Retries)*try, c.Coverage)
	spent := clean(passing, c.VanishRate, fatal)
	retried := spent.after(0, 0)
	for j := 1.0; j <= float64(g.Retries); j++ {
		p := max(0, math.Exp(-c.FaultRate*c.Time)*(left.at(j*try-c.Time)-earlier.at(g.Retry)))
		e.Retry += p
		retries += j * p
		for i := range gone {
			earlier[i].weight = earlier[i].weight*math.Exp(-gone[i].rate*try) + p*gone[i].weight
			retried[i].weight = retried[i].weight*math.Exp(-spent[i].rate*try) - p*spent[i].weight
		}
	}
	ready = append(ready, retried...)

	restored := math.Exp(-c.FaultRate * g.Restore)
	first := max(0, ready.at(0)) * restored * math.Exp(g.hazard-c.FaultRate*c.Time)
	e.FirstRollback = first * g.overPlaces(g.hazard, 0) // equation 3.10
	if g.Rollbacks+g.EarlierRollbacks > 1 {             // equations 4.3 and 5.3
		second := -first * g.overPlaces(2*g.hazard, 0)
		for _, t := range ready.after(g.Restore, 1) {
			second += t.weight * g.overPlaces(g.hazard+t.rate*g.time, 0)
		}
		e.SecondRollback = max(0, second) * restored * g.extraInterval()
	}
	e.Failure = max(0, -c.Coverage*math.Expm1(-c.FaultRate*c.Time)-e.Retry-e.FirstRollback-e.SecondRollback)
	return e, retries
}

func (g averages) latent(c Class) (e Events) {
	restored := math.Exp(-c.FaultRate * g.Restore)
	ready := cleared(c.FaultRate*(1-c.PermanentShare), c.VanishRate, c.FaultRate*c.PermanentShare, c.Time).
		after(float64(g.Retries)*(g.time+g.Retry), (1-c.Coverage)*restored)
	for _, t := range ready {
		v, pause := t.rate*g.time, math.Exp(-t.rate*g.Restore)
		e.FirstRollback += t.weight * g.overLatencies(g.hazard, v) // equation 3.11
		if g.Rollbacks+g.EarlierRollbacks > 1 {                    // equation 4.5
			e.SecondRollback += t.weight * g.extraInterval() *
				(pause*g.overLatencies(g.hazard+v, v) - restored*g.overLatencies(2*g.hazard, v))
		}
		if g.EarlierRollbacks > 0 { // equation 5.6
			e.SecondRollback += t.weight * pause * g.coverage * math.Exp(-2*v) *
				g.geometric(2*v+g.undetected) * g.overPlaces(g.hazard, v+g.undetected)
		}
	}
	e.FirstRollback = max(0, e.FirstRollback)
	e.SecondRollback = max(0, e.SecondRollback)
	e.Failure = max(0, -(1-c.Coverage)*math.Expm1(-c.FaultRate*c.Time)-e.FirstRollback-e.SecondRollback)
	return e
}

// extraInterval is the chance of getting through the interval that an earlier rollback adds.
func (g averages) extraInterval() float64 {
	return math.Exp(-g.hazard * g.Interval * float64(g.EarlierRollbacks))
}
