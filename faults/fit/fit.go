package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/faults/dist"
)

// A Fit is the most likely distribution of one family.
type Fit struct {
	Family        Family
	Dist          dist.Continuous
	Parameters    []Parameter
	LogLikelihood float64
	AIC           float64
	// Distance is the widest gap between its survival curve and Kaplan and Meier's.
	Distance float64
	Warnings []string
}

// A Parameter has its name in a scenario, and a 95% interval.
type Parameter struct {
	Name             string
	Value, Low, High float64
}

// String returns the distribution as a scenario spells it.
func (f Fit) String() string {
	var parts []string
	if f.Family != Exponential {
		parts = append(parts, "dist: "+string(f.Family))
	}
	for _, p := range f.Parameters {
		parts = append(parts, fmt.Sprintf("%s: %.6g", p.Name, p.Value))
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// A Ranking is every family's fit to one sample.
type Ranking struct {
	Fits               []Fit    // the best first, by AIC
	Failed             []string // why the other families have none
	Failures, Censored float64
	Longest            float64
	KaplanMeier        []Step
}

// All fits every family. One that fails does not stop the others.
func All(sample Sample) Ranking {
	sample = sample.merged()
	r := Ranking{KaplanMeier: sample.kaplanMeier()}
	if r.Failures, r.Censored = sample.Counts(); len(sample) > 0 {
		r.Longest = sample[len(sample)-1].Time
	}
	families := []Family{Exponential, Weibull, Gamma, Lognormal}
	fits, errs := make([]Fit, len(families)), make([]error, len(families))
	var running sync.WaitGroup
	for i, family := range families {
		running.Go(func() { fits[i], errs[i] = r.fit(family, sample) })
	}
	running.Wait()
	for i, family := range families {
		if errs[i] != nil {
			r.Failed = append(r.Failed, fmt.Sprintf("no finite %s fit: %v", strings.Replace(string(family), "w", "W", 1), errs[i]))
		} else {
			r.Fits = append(r.Fits, fits[i])
		}
	}
	slices.SortStableFunc(r.Fits, func(a, b Fit) int { return cmp.Compare(a.AIC, b.AIC) })
	return r
}

func (r *Ranking) fit(family Family, sample Sample) (Fit, error) {
	l, err := newLikelihood(family, sample)
	if err != nil {
		return Fit{}, err
	}
	top, err := l.maximize()
	if err != nil {
		return Fit{}, err
	}
	parameter := func(name string, i int, scale func(float64) float64) Parameter {
		return Parameter{name, scale(top.point[i]), scale(l.bound(top, i, -1)), scale(l.bound(top, i, 1))}
	}
	f := Fit{Family: family, Dist: family.distribution(top.point), LogLikelihood: top.height}
	switch family {
	case Exponential:
		f.Parameters = []Parameter{parameter("mean", 1, math.Exp)}
	case Lognormal:
		f.Parameters = []Parameter{parameter("mu", 1, func(x float64) float64 { return x }), parameter("sigma", 0, math.Exp)}
	default:
		f.Parameters = []Parameter{parameter("shape", 0, math.Exp), parameter("scale", 1, math.Exp)}
	}
	f.AIC = 2*float64(len(f.Parameters)) - 2*f.LogLikelihood
	before := 1.0
	for _, step := range r.KaplanMeier {
		survival := dist.Survival(f.Dist, step.Time)
		f.Distance, before = max(f.Distance, math.Abs(survival-before), math.Abs(survival-step.Survival)), step.Survival
	}
	if mean := f.Dist.Mean(); mean > 3*r.Longest {
		f.Warnings = append(f.Warnings, fmt.Sprintf("its mean, %.3g, is an extrapolation to %.3g times the longest time observed; "+
			"the data say little about times above %.3g", mean, mean/r.Longest, r.Longest))
	}
	if r.Failures < 10 {
		f.Warnings = append(f.Warnings, "with fewer than 10 failures, the intervals and the ranking are rough")
	}
	return f, nil
}

// ShapeAndScale fits a Weibull or gamma, with no intervals and without allocating.
func ShapeAndScale(family Family, sample Sample) (shape, scale float64, ok bool) {
	l, err := newLikelihood(family, sample)
	if err != nil {
		return 0, 0, false
	}
	top := peak{point: l.start()}
	if family != Weibull {
		top, err = l.maximize()
	}
	return math.Exp(top.point[0]), math.Exp(top.point[1]), err == nil
}
