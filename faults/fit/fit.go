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
	// Distance is the widest gap between its survival curve and that of the data, [Ranking.KaplanMeier].
	Distance float64
	// Rejection says why the data rule the fit out, if they do. It is then the first of the Warnings too.
	Rejection string
	Warnings  []string
}

// A Parameter has its name in a scenario, and a 95% confidence interval.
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
	// KaplanMeier is the survival curve of the data. With inspections or late
	// entries, each fall has a step at both ends, and its course between them is unknown.
	KaplanMeier []Step
	// Inspected says that some failures were only found at inspections, so that the curve is Turnbull's.
	Inspected bool
	// From is the age at which the curve starts: it is that of the units that lived so long.
	From float64
	// Until, unless it is 0, is the latest right truncation: the curve is that of the units that fail by then.
	Until float64
	// Pooled says that the sample was only failures and exposure, so that there is no curve.
	Pooled bool
	// InService says that some times are residual ones. The curve is then of those alone
	// if ResidualCurve is set, and else of the others alone.
	InService, ResidualCurve bool

	// Day, unless it is 0, says that lives are known only by their dates. The curve counts from the beginning of the first.
	Day float64

	partial bool
}

// Survival returns a fit's counterpart of the data's curve: the chance that a unit of age From outlives t.
func (r *Ranking) Survival(f Fit, t float64) float64 {
	if r.ResidualCurve {
		return residualSurvival(f.Dist, t)
	}
	if r.Day > 0 {
		return math.Exp(logSurvivalFromMidnight(f.Dist, r.Day, t))
	}
	if r.Until > 0 {
		failsBy := func(age float64) float64 { return -math.Expm1(f.Dist.LogSurvival(age) - f.Dist.LogSurvival(r.From)) }
		return max(0, 1-failsBy(t)/failsBy(r.Until))
	}
	if r.From == 0 {
		return dist.Survival(f.Dist, t)
	}
	return math.Exp(f.Dist.LogSurvival(t) - f.Dist.LogSurvival(r.From))
}

// distance compares the curves only where that of the data is known.
func (r *Ranking) distance(f Fit) (widest float64) {
	before := 1.0
	for _, step := range r.KaplanMeier {
		survival := r.Survival(f, step.Time)
		widest = max(widest, math.Abs(survival-step.Survival))
		if !r.partial {
			widest = max(widest, math.Abs(survival-before))
		}
		before = step.Survival
	}
	return widest
}

// All fits every family. One that fails does not stop the others.
func All(sample Sample) Ranking {
	sample = sample.merged()
	if sample.IsPooled() {
		return rankPooled(sample)
	}
	r := Ranking{Until: sample.latestTruncation()}
	drawn := r.chooseCurve(sample)
	r.Day = drawn.day()
	r.partial = drawn.isPartial()
	r.Inspected = slices.ContainsFunc(drawn, func(o Observation) bool { return o.lastWorking() < o.Time })
	if !r.partial {
		r.KaplanMeier = drawn.kaplanMeier()
	} else if drawn.inOrder() {
		r.KaplanMeier, r.From = drawn.turnbull()
	}
	r.Failures, r.Censored = sample.Counts()
	if len(sample) > 0 {
		r.Longest = sample[len(sample)-1].Time
	}
	families := []Family{Exponential, Weibull, Gamma, Lognormal}
	fits := make([]Fit, len(families))
	errs := make([]error, len(families))
	var running sync.WaitGroup
	for i, family := range families {
		running.Go(func() { fits[i], errs[i] = r.fit(family, sample) })
	}
	running.Wait()
	for i, family := range families {
		if errs[i] != nil {
			r.Failed = append(r.Failed, fmt.Sprintf("no finite %s fit: %v", family.title(), errs[i]))
		} else {
			r.Fits = append(r.Fits, fits[i])
		}
	}
	slices.SortStableFunc(r.Fits, func(a, b Fit) int { return cmp.Compare(a.AIC, b.AIC) })
	return r
}

// Beyond these, a fit gets a warning.
const (
	mostUnseenShare   = 0.1 // of units, that fail before the curve of the data starts
	mostExtrapolation = 3   // of the mean, in longest observed times
	fewFailures       = 10
)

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
	f.Distance = r.distance(f)
	f.Rejection = l.rejection(top.point)
	if f.Rejection != "" {
		f.Warnings = append(f.Warnings, f.Rejection)
	}
	unseen := f.Dist.CDF(r.From)
	if unseen > mostUnseenShare {
		f.Warnings = append(f.Warnings, fmt.Sprintf("it has %.0f%% of units fail before the age of %.4g, where the curve of the data starts; "+
			"that part is an extrapolation", 100*unseen, r.From))
	}
	if beyond := dist.Survival(f.Dist, r.Until); r.Until > 0 && beyond > mostUnseenShare {
		f.Warnings = append(f.Warnings, fmt.Sprintf("it has %.0f%% of units outlive the age of %.4g, the latest right truncation; "+
			"that part is an extrapolation", 100*beyond, r.Until))
	}
	if mean := f.Dist.Mean(); mean > mostExtrapolation*r.Longest {
		f.Warnings = append(f.Warnings, fmt.Sprintf("its mean, %.3g, is an extrapolation to %.3g times the longest time observed; "+
			"the data say little about times above %.3g", mean, mean/r.Longest, r.Longest))
	}
	if r.Failures < fewFailures {
		f.Warnings = append(f.Warnings, fmt.Sprintf("with fewer than %d failures, the intervals and the ranking are rough", fewFailures))
	}
	return f, nil
}

// ShapeAndScale fits a Weibull or gamma, with no intervals and, unless the sample
// has inspections or late entries, without allocating.
func ShapeAndScale(family Family, sample Sample) (shape, scale float64, ok bool) {
	l, err := newLikelihood(family, sample)
	if err != nil {
		return 0, 0, false
	}
	var top peak
	if family == Weibull && l.partial == nil {
		top.point = l.start()
	} else {
		top, err = l.maximize()
	}
	return math.Exp(top.point[0]), math.Exp(top.point[1]), err == nil
}
