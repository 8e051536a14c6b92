package fitting

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults"
	"gonum.org/v1/gonum/stat"
)

const (
	// burstShare is the part of the watch, after a repair, in which a further fault counts as a repeat.
	burstShare = 0.02
	// endShare is the part at each end of the watch that is compared with the other.
	endShare = 0.4

	leastGain        = 13.82 / 2 // in the log-likelihood: a likelihood ratio test of two parameters at 0.1%
	leastPersistence = 3.09      // standard errors: a one-sided test at 0.1%
	leastFactor      = 2
	mostFactor       = 1000
	mostShare        = 0.5
)

// A tally is a module's bursts of faults, and the time for which it could have begun one.
type tally struct{ bursts, exposure float64 }

// tallies returns each module's, between two times.
func tallies(log *faults.Log, from, to float64) []tally {
	all := make([]tally, log.Modules)
	exposedFrom := make([]float64, log.Modules)
	expose := func(module int, until float64) {
		all[module].exposure += max(0, min(to, until)-max(from, exposedFrom[module]))
	}
	for _, f := range log.Faults {
		expose(f.Module, f.Start)
		if f.Start > exposedFrom[f.Module] && f.Start > from && f.Start <= to {
			all[f.Module].bursts++
		}
		exposedFrom[f.Module] = f.End + burstShare*log.Until
	}
	for module := range all {
		expose(module, to)
	}
	return all
}

func rateOf(all []tally) float64 {
	var sum tally
	for _, t := range all {
		sum.bursts += t.bursts
		sum.exposure += t.exposure
	}
	return sum.bursts / sum.exposure
}

// persistence says, in standard errors, how far the modules that fail most early in the watch also do so late.
// Bursts make the counts of an even fleet uneven too, but they do not last.
func persistence(log *faults.Log) float64 {
	excesses := func(from, to float64) (excess []float64) {
		all := tallies(log, from*log.Until, to*log.Until)
		rate := rateOf(all)
		for _, t := range all {
			excess = append(excess, t.bursts-rate*t.exposure)
		}
		return excess
	}
	return stat.Correlation(excesses(0, endShare), excesses(1-endShare, 1), nil) * math.Sqrt(float64(log.Modules-1))
}

// A mixture is a fleet with a share of lemons, and the rates of both kinds of module.
type mixture struct{ share, sound, lemon float64 }

func (t tally) logLikelihood(rate float64) float64 { return t.bursts*math.Log(rate) - rate*t.exposure }

// improve takes one step of expectation and maximization. It also returns the log-likelihood before that step.
func (m mixture) improve(alike map[tally]float64) (next mixture, logLikelihood float64) {
	var sound, lemon tally
	var lemons, modules float64
	for t, count := range alike {
		asSound := math.Log1p(-m.share) + t.logLikelihood(m.sound)
		asLemon := math.Log(m.share) + t.logLikelihood(m.lemon)
		either := max(asSound, asLemon) + math.Log1p(math.Exp(-math.Abs(asSound-asLemon)))
		logLikelihood += count * either
		weight := count * math.Exp(asLemon-either)
		lemon.bursts += weight * t.bursts
		lemon.exposure += weight * t.exposure
		sound.bursts += (count - weight) * t.bursts
		sound.exposure += (count - weight) * t.exposure
		lemons += weight
		modules += count
	}
	next = mixture{share: lemons / modules, lemon: lemon.bursts / lemon.exposure}
	next.sound = max(sound.bursts/sound.exposure, next.lemon/mostFactor)
	return next, logLikelihood
}

// findLemons fits a mixture, and says whether the log demands it.
func findLemons(log *faults.Log) (m mixture, found bool) {
	const mostModules, steps = 2_000_000, 300
	if log.Modules > mostModules {
		return m, false
	}
	all := tallies(log, 0, log.Until)
	rate := rateOf(all)
	if !(rate > 0) {
		return m, false
	}
	alike := map[tally]float64{}
	var even, mixed float64
	for _, t := range all {
		alike[t]++
		even += t.logLikelihood(rate)
	}
	m = mixture{share: 0.1, sound: rate / 2, lemon: 5 * rate}
	for range steps {
		m, mixed = m.improve(alike)
	}
	return m, mixed-even > leastGain && m.lemon >= leastFactor*m.sound && m.share < mostShare
}

// lemonsNote tells of a log's lemons, or is empty. The keys that it offers keep the log's whole rate, repeats included.
func lemonsNote(log *faults.Log) string {
	m, found := findLemons(log)
	if !found {
		return ""
	}
	upTime := float64(log.Modules) * log.Until
	for _, f := range log.Faults {
		upTime -= f.End - f.Start
	}
	lasts := "but the log does not show that they stay so, and long bursts look the same"
	if persistence(log) > leastPersistence {
		lasts = "and they stay so from early in the watch to late"
	}
	factor := m.lemon / m.sound
	soundMean := upTime / float64(len(log.Faults)) * (1 - m.share + m.share*factor)
	return fmt.Sprintf("some modules have far more than their share of the faults "+
		"(p < 0.001 by a likelihood ratio test, with quick repeats counted once), %s. "+
		"To model them as lemons, write arrival: {mean: %.4g} and lemons: {share: %.2g, factor: %.1f}", lasts, soundMean, m.share, factor)
}
