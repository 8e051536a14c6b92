// Package weights judges a mean of weighted samples. Importance sampling that has missed what matters still
// shows a small standard error, so the error alone is not believed.
package weights

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// A Standing says how far a weighted mean can be trusted.
type Standing uint8

// The standings, from the best.
const (
	Sound        Standing = iota
	Heavy                 // a few weights carry much of it
	Contradicted          // a second estimate is surely higher
	Unusable              // a handful of weights carry it, or there is none
)

// An Estimate is a weighted mean, whose standard error allows for its standing.
type Estimate struct {
	stats.Mean
	Standing Standing
}

const (
	// The shares of the whole that the largest weight may have.
	soundShare, usableShare = 0.1, 0.5
	// A tail heavier than this has no variance to speak of (Vehtari and others, Pareto smoothed importance sampling).
	// It counts once the largest weight has a noticeable share.
	heaviestTail, noticeableShare = 0.7, 0.02
	// widening is the factor on the standard error of a heavy mean. A sample understates a heavy tail, but seldom by this much.
	widening = 3
	// widestError is the share of a heavy mean beyond which even that error says little: the sample may have missed nearly all.
	widestError = 0.3
	// sure is the chance with which a second estimate may contradict a sound one.
	sure = 1e-4
)

const heavyNote = "a few weights carry much of this estimate, so its interval is widened; run more replications"

// Judge returns the mean of a column whose values are not negative. The column must be ranked.
func Judge(t *stats.Tally, column int) Estimate {
	const fewestSamples = 30
	e := Estimate{Mean: t.Mean(column)}
	if t.Unfinished(column) || e.N < fewestSamples || !(e.Value > 0) {
		e.Standing = Unusable
		return e
	}
	// The weights can be so even that a turn of events which no sample took would count for more than their spread.
	e.StdError = max(e.StdError, e.Value/float64(e.N))
	largest := t.Quantile(column, 1).Value() / (float64(e.N) * e.Value)
	heavyTail := largest > noticeableShare && tailIndex(t, column, float64(e.N)) > heaviestTail
	switch {
	case largest > usableShare:
		e.Standing = Unusable
	case largest > soundShare || heavyTail || e.Sparse():
		e.Standing = Heavy
		e.StdError *= widening
	}
	if e.Standing == Heavy && e.StdError > widestError*e.Value {
		e.Standing = Unusable
	}
	return e
}

// tailIndex estimates the shape of a Pareto tail from how far apart two of the highest values lie.
func tailIndex(t *stats.Tally, column int, n float64) float64 {
	const high, lower = 3, 30 // places from the top
	if n < 10*lower {
		return 0
	}
	ratio := t.Quantile(column, 1-high/n).Value() / t.Quantile(column, 1-lower/n).Value()
	return math.Log(ratio) / math.Log(lower/high)
}

// SureLow returns what a second estimate's true value is at least, for [Estimate.HeldTo]. A sample that misses its
// largest weights errs low, so this end of its interval holds even then.
func SureLow(second stats.Mean) float64 {
	second.Skew = 0
	low, _ := second.Interval(sure)
	return max(0, low)
}

// SureLowOfCount is like [SureLow] for a plain count.
func SureLowOfCount(second stats.Proportion) float64 {
	if second.N == 0 {
		return 0
	}
	low, _ := second.Interval(sure)
	return low
}

// HeldTo widens the estimate until it takes in a value that the truth surely exceeds.
func (e Estimate) HeldTo(sureLow float64) Estimate {
	if e.Standing == Unusable {
		return e
	}
	if _, high := e.Interval(sure); sureLow > high {
		e.Standing = Contradicted
		e.StdError = sureLow - e.Value
	}
	return e
}

// With returns a value that was worked out from this estimate, with its standing.
func (e Estimate) With(derived stats.Mean) Estimate { return Estimate{derived, e.Standing} }

// Set puts the estimate of something that cannot be negative on a row. It reports false if there is none to give.
func (e Estimate) Set(row sheet.Row) bool {
	if e.Standing == Unusable {
		row.NoEstimate("too few of the biased samples carry it; run more replications")
		return false
	}
	row.SetMean(e.Mean, 0)
	if e.Standing != Sound {
		row.Notes = nil // the next says more
	}
	switch e.Standing {
	case Heavy:
		row.Sparse = true
		row.Note(heavyNote)
	case Contradicted:
		row.Sparse = true
		row.Note("a second estimate is surely higher, so the bias has missed some way to fail, " +
			"and the interval is widened; run more replications")
	}
	return true
}

// Widen treats a row's weighted mean as [Heavy], on the side where its large weights lie. The row must have an interval.
func Widen(row sheet.Row) {
	value, low, high := float64(*row.Estimate), float64(*row.Low), float64(*row.High)
	if row.Skew < 0 {
		low = max(min(0, low), value-widening*(value-low))
	} else {
		high = value + widening*(high-value)
	}
	row.SetInterval(low, high)
	row.Widened = true
	row.Notes = []string{heavyNote}
}
