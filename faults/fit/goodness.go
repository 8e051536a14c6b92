package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

const (
	// rejectionLevel is strict, since each sample is tested against four families.
	rejectionLevel  = 0.001
	failuresPerBand = 5
	mostBands       = 10
)

// rejection says why the data rule out the family, or nothing if they do not.
func (l *likelihood) rejection(top point) string {
	if l.sample.pValue(l.family, top) >= rejectionLevel || l.fitsIfRounded(top) {
		return ""
	}
	return fmt.Sprintf("rejected: the data fail at other ages than this %s predicts (p < %g)", l.family.title(), rejectionLevel)
}

// fitsIfRounded says whether the family passes once tied times are read as rounded up, to the nearest, or down.
func (l *likelihood) fitsIfRounded(top point) bool {
	resolution := l.sample.resolution()
	if resolution == 0 || len(l.sample) > mostProfiled {
		return false
	}
	for _, shareBelow := range []float64{1, 0.5, 0} {
		rounded := slices.Clone(l.sample)
		for i, o := range rounded {
			if o.Failed && !o.Residual && o.lastWorking() == o.Time {
				rounded[i].Inspected = true
				rounded[i].LastInspection = max(0, o.Time-shareBelow*resolution)
				rounded[i].Time += (1 - shareBelow) * resolution
				if o.Truncation > 0 {
					rounded[i].Truncation += (1 - shareBelow) * resolution
				}
			}
		}
		refit, err := newLikelihood(l.family, rounded)
		if err != nil {
			continue
		}
		best, err := refit.maximize()
		if err != nil {
			best.point = top
		}
		if refit.sample.pValue(l.family, best.point) >= rejectionLevel {
			return true
		}
	}
	return false
}

// resolution returns the least gap between exact failure times, or 0 if none is tied. The sample must be merged.
func (s Sample) resolution() float64 {
	gap := math.Inf(1)
	previous := math.Inf(-1)
	tied := false
	for _, o := range s {
		if !o.Failed || o.lastWorking() < o.Time {
			continue
		}
		tied = tied || o.Count > 1 || o.Time == previous
		if o.Time > previous {
			gap = min(gap, o.Time-previous)
		}
		previous = o.Time
	}
	if !tied || math.IsInf(gap, 1) {
		return 0
	}
	return gap
}

// pValue is that of a likelihood ratio test against the same hazard times a free factor in each band of ages.
// No degree of freedom is taken off for the fitted parameters, which errs towards passing (Chernoff and Lehmann, 1954).
func (s Sample) pValue(family Family, p point) float64 {
	const mostHazard = 1e9 // keeps differences finite where the survival rounds to 0
	d := family.distribution(p)
	day := s.day()
	whole := s.tally(false, func(t float64) float64 { return min(mostHazard, -logSurvivalFromMidnight(d, day, t)) })
	residual := s.tally(true, func(t float64) float64 { return min(mostHazard, -math.Log(residualSurvival(d, t))) })
	gain := whole.gain() + residual.gain()
	freedom := whole.freedom() + residual.freedom()
	if freedom == 0 || !(gain > 0) {
		return 1
	}
	return mathext.GammaIncRegComp(freedom/2, gain)
}

// bandEnds divides the ages among the failures of one kind, in about equal numbers. The sample must be merged.
func (s Sample) bandEnds(residual bool) []float64 {
	counts := func(o Observation) bool { return o.Failed && o.Residual == residual }
	var failures, passed float64
	for _, o := range s {
		if counts(o) {
			failures += o.Count
		}
	}
	bands := max(2, min(mostBands, math.Floor(failures/failuresPerBand)))
	var ends []float64
	next := 1.0
	for _, o := range s {
		if !counts(o) {
			continue
		}
		passed += o.Count
		for ; next < bands && passed >= failures*next/bands; next++ {
			ends = append(ends, o.lastWorking(), o.Time)
		}
	}
	ends = slices.DeleteFunc(ends, func(age float64) bool { return age == 0 })
	if len(ends) > 0 { // so that failures that all share one age still have a band before them
		ends = append(ends, slices.Min(ends)/2)
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// A tally sets a sample's failures against a fit's cumulative hazard, by band of ages.
type tally struct {
	observed  []float64 // failures at known ages
	expected  []float64 // the hazard that units are known to have outlived
	possible  []float64 // the hazard in the spans that hold the other failures
	spans     []span
	truncated []span // the ages in which right-truncated units had to fail
}

// A span is some failures between two inspections, with its hazard in each band from the first on.
type span struct {
	count   float64
	first   int
	hazards []float64
}

func (s Sample) tally(residual bool, cumulativeHazard func(float64) float64) tally {
	ends := s.bandEnds(residual)
	bands := len(ends) + 1
	limits := []float64{0}
	for _, end := range ends {
		limits = append(limits, cumulativeHazard(end))
	}
	limits = append(limits, math.Inf(1))
	within := func(band int, from, to float64) float64 {
		return max(0, min(to, limits[band+1])-max(from, limits[band]))
	}
	t := tally{observed: make([]float64, bands), expected: make([]float64, bands), possible: make([]float64, bands)}
	for _, o := range s {
		if o.Residual != residual {
			continue
		}
		entered := 0.0
		if o.Entry > 0 {
			entered = cumulativeHazard(o.Entry)
		}
		outlived := cumulativeHazard(o.lastWorking())
		last, _ := slices.BinarySearch(ends, o.Time)
		for band := range last + 1 {
			t.expected[band] += o.Count * within(band, entered, outlived)
		}
		if o.lastWorking() < o.Time {
			first, _ := slices.BinarySearch(ends, o.lastWorking())
			found := cumulativeHazard(o.Time)
			hazards := make([]float64, last+1-first)
			for i := range hazards {
				hazards[i] = within(first+i, outlived, found)
				t.possible[first+i] += o.Count * hazards[i]
			}
			t.spans = append(t.spans, span{o.Count, first, hazards})
		} else if o.Failed {
			t.observed[last] += o.Count
		}
		if o.Truncation > 0 {
			limit := cumulativeHazard(o.Truncation)
			hazards := make([]float64, bands)
			for band := range hazards {
				hazards[band] = within(band, entered, limit)
			}
			t.truncated = append(t.truncated, span{o.Count, 0, hazards})
		}
	}
	return t
}

// freedom counts the bands in which some unit was at risk.
func (t tally) freedom() (bands float64) {
	for band, expected := range t.expected {
		if expected+t.possible[band] > 0 {
			bands++
		}
	}
	return bands
}

// gain returns how much the best factors add to the log-likelihood. Each round of expectation
// and maximisation adds to it, so stopping early errs towards passing.
func (t tally) gain() float64 {
	const work, fewestRounds, mostRounds, tolerance = 1e7, 10, 500, 1e-3
	factors := slices.Repeat([]float64{1}, len(t.expected))
	start := t.improve(factors)
	height := start
	for range max(fewestRounds, min(mostRounds, work/(1+len(t.spans)+len(t.truncated)))) {
		before := height
		height = t.improve(factors)
		if height-before < tolerance {
			break
		}
	}
	return height - start
}

// improve returns the log-likelihood of the factors, up to a constant, and replaces them by better ones.
func (t tally) improve(factors []float64) (height float64) {
	failures := slices.Clone(t.observed)
	for _, s := range t.spans {
		spanned := factors[s.first:][:len(s.hazards)]
		chance := -math.Expm1(-floats.Dot(spanned, s.hazards))
		if chance == 0 {
			continue
		}
		height += s.count * math.Log(chance)
		for i, hazard := range s.hazards {
			failures[s.first+i] += s.count * spanned[i] * hazard / chance
		}
	}
	hidden := make([]float64, len(factors)) // the hazard outlived by units that truncation hid
	for _, s := range t.truncated {
		chance := -math.Expm1(-floats.Dot(factors, s.hazards))
		if chance > 0 {
			height -= s.count * math.Log(chance)
			floats.AddScaled(hidden, s.count*(1-chance)/chance, s.hazards)
		}
	}
	for band, factor := range factors {
		height -= factor * t.expected[band]
		if t.observed[band] > 0 {
			height += t.observed[band] * math.Log(factor)
		}
		if exposed := t.expected[band] + t.possible[band]; exposed > 0 {
			factors[band] = failures[band] / (exposed + hidden[band])
		}
	}
	return height
}
