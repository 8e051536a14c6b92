package fit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Pooled returns a sample of which only the totals are known, such as a table of drive-days.
// [All] fits it the exponential alone. Its times are no lives, and may not be resampled as such.
func Pooled(failures, exposure float64) Sample {
	if failures == 0 {
		return Sample{{Time: exposure, Count: 1, pooled: true}}
	}
	return Sample{{Time: exposure / failures, Failed: true, Count: failures, pooled: true}}
}

// IsPooled says whether some of the sample came from [Pooled].
func (s Sample) IsPooled() bool {
	return slices.ContainsFunc(s, func(o Observation) bool { return o.pooled })
}

// rankPooled gives the mean the exact interval of a Poisson count (Garwood, 1936).
func rankPooled(sample Sample) Ranking {
	const tail = 0.025
	r := Ranking{Pooled: true}
	r.Failures, _ = sample.Counts()
	l, err := newLikelihood(Exponential, sample)
	if err != nil {
		r.Failed = append(r.Failed, fmt.Sprintf("no finite exponential fit: %v", err))
	} else {
		top := l.start()
		mean := Parameter{
			Name:  "mean",
			Value: l.exposure / l.failures,
			Low:   l.exposure / mathext.GammaIncRegInv(l.failures+1, 1-tail),
			High:  l.exposure / mathext.GammaIncRegInv(l.failures, tail),
		}
		f := Fit{Family: Exponential, Dist: Exponential.distribution(top), Parameters: []Parameter{mean}, LogLikelihood: l.at(top)}
		f.AIC = 2 - 2*f.LogLikelihood
		r.Fits = []Fit{f}
	}
	for _, family := range []Family{Weibull, Gamma, Lognormal} {
		r.Failed = append(r.Failed,
			fmt.Sprintf("no %s fit: failures and exposure give a rate, but not the ages that a shape needs", family.title()))
	}
	return r
}
