package fit

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// ByDates returns the observation of a life whose Time is only the difference of two dates, in days of the given length.
// It began at a uniform moment of its first day, so a failure counts as the chance of ending so many dates later.
func (o Observation) ByDates(day float64) Observation {
	dated := Observation{Time: o.Time, Failed: o.Failed, Count: o.Count, day: day}
	if o.Failed {
		dates := math.Round(o.Time / day)
		dated.Inspected = true
		dated.LastInspection = dates * day
		dated.Time = (dates + 1) * day
	}
	return dated
}

var (
	errSameDay  = errors.New("each ended on the date on which it began, so they may be as short as you like; give times of day")
	errTwoDates = errors.New("all ended within two dates, which does not settle the spread")
)

// day returns 0 unless some lives are known by their dates.
func (s Sample) day() (day float64) {
	for _, o := range s {
		day = max(day, o.day)
	}
	return day
}

func (s Sample) datedLogLikelihood(d dist.Continuous) (sum float64) {
	for _, o := range s {
		before := logSurvivalFromMidnight(d, o.day, o.lastWorking())
		sum += o.Count * before
		if o.Failed {
			sum += o.Count * math.Log(-math.Expm1(logSurvivalFromMidnight(d, o.day, o.Time)-before))
		}
	}
	return sum
}

const dayPoints = 4

// dayShares and dayWeights are Gauss and Legendre's rule for a mean over one day.
var dayShares, dayWeights = func() (shares, weights [dayPoints]float64) {
	quad.Legendre{}.FixedLocations(shares[:], weights[:], 0, 1)
	return shares, weights
}()

// logSurvivalFromMidnight is that of a life plus the uniform part of a day that passed before it began.
func logSurvivalFromMidnight(d dist.Continuous, day, t float64) float64 {
	// A difference of limited means is exact, but loses its digits late or far in the tail.
	const earlyDays, leastSurvival = 3.5, 1e-6
	if day == 0 {
		return d.LogSurvival(t)
	}
	if t <= day {
		return math.Log1p((d.LimitedMean(t) - t) / day)
	}
	if t < earlyDays*day {
		survival := (d.LimitedMean(t) - d.LimitedMean(t-day)) / day
		if survival > leastSurvival {
			return math.Log(survival)
		}
	}
	var terms [dayPoints]float64
	for i, share := range dayShares {
		terms[i] = math.Log(dayWeights[i]) + d.LogSurvival(t-share*day)
	}
	return floats.LogSumExp(terms[:])
}
