package fit

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// A Family is a kind of distribution, by its name in a scenario.
type Family string

// The families that can be fitted.
const (
	Exponential Family = "exponential"
	Weibull     Family = "weibull"
	Gamma       Family = "gamma"
	Lognormal   Family = "lognormal"
)

// title is the family's name in a sentence.
func (f Family) title() string {
	if f == Weibull {
		return "Weibull"
	}
	return string(f)
}

// A point is a family's parameters, free of bounds: the logarithms of shape and
// scale, or of sigma and exp(mu). The exponential is a Weibull of shape 1.
type point [2]float64

func (f Family) distribution(p point) dist.Continuous {
	switch f {
	case Exponential:
		return dist.Exponential{Rate: math.Exp(-p[1])}
	case Weibull:
		return dist.Weibull{Shape: math.Exp(p[0]), Scale: math.Exp(p[1])}
	case Gamma:
		return dist.Gamma{Shape: math.Exp(p[0]), Scale: math.Exp(p[1])}
	}
	return dist.Lognormal{Mu: p[1], Sigma: math.Exp(p[0])}
}

// directions returns two steps that change the likelihood by like amounts, and
// nearly independently. Only the first changes the shape.
func (f Family) directions(p point) [2]point {
	switch f {
	case Gamma:
		return [2]point{{1, -1}, {0, math.Exp(-p[0] / 2)}}
	case Lognormal:
		return [2]point{{1, 0}, {0, math.Exp(p[0])}}
	default:
		return [2]point{{1, 0}, {0, math.Exp(-p[0])}}
	}
}

// A likelihood sums up the failures where it can, so that only censored units cost time.
type likelihood struct {
	family            Family
	sample            Sample
	failures          float64
	mean              float64 // of the failure times
	logMean, logSpan  float64 // the mean and variance of their logarithms
	exposure, longest float64
	firstFailure      float64
	partial           *partialTerms // nil unless some life was seen only in part
	crestOfTop        []peak        // set when a partial sample is maximized
}

func newLikelihood(family Family, sample Sample) (likelihood, error) {
	if sample.isPartial() {
		if !sample.inOrder() {
			return likelihood{}, errOrder
		}
		return newPartialLikelihood(family, sample.merged())
	}
	l := likelihood{family: family, sample: sample, firstFailure: math.Inf(1)}
	for _, o := range sample {
		l.exposure += o.Count * o.Time
		l.longest = max(l.longest, o.Time)
		if o.Failed {
			l.failures += o.Count
			share := o.Count / l.failures
			gap := math.Log(o.Time) - l.logMean
			l.mean += share * (o.Time - l.mean)
			l.logMean += share * gap
			l.logSpan = (1 - share) * (l.logSpan + share*gap*gap)
			l.firstFailure = min(l.firstFailure, o.Time)
		}
	}
	switch {
	case l.failures == 0:
		return l, nothingFailed(l.exposure)
	case l.exposure == 0:
		return l, errAllZero
	case family == Exponential:
	case l.firstFailure == 0:
		return l, errZero
	case l.firstFailure == l.longest:
		return l, errNoSpread
	}
	return l, nil
}

var (
	errAllZero  = errors.New("every time is 0")
	errZero     = errors.New("a failure at time 0 has no finite likelihood; give it a small time instead")
	errNoSpread = errors.New("no failure comes before the largest time, so the likelihood grows without end as the spread shrinks")
	errDiverges = errors.New("the likelihood has no maximum that could be found")
)

// A quickGamma gives up a few last digits of the survival, where they are slow to compute.
type quickGamma struct{ dist.Gamma }

func (g quickGamma) LogSurvival(t float64) float64 {
	const leastShape = 0.01 // below it, the survival is too small to take from the CDF
	if t <= g.Scale && g.Shape > leastShape {
		return math.Log1p(-g.CDF(t))
	}
	return g.Gamma.LogSurvival(t)
}

func (l *likelihood) at(p point) (sum float64) {
	shape := math.Exp(p[0])
	scale := math.Exp(p[1])
	if !(shape > 1e-6 && shape < 1e12 && scale > 1e-300 && scale < 1e300) {
		return math.Inf(-1)
	}
	gamma := quickGamma{dist.Gamma{Shape: shape, Scale: scale}}
	if l.partial != nil && l.family == Gamma {
		return l.partial.logLikelihood(gamma)
	}
	if l.partial != nil {
		return l.partial.logLikelihood(l.family.distribution(p))
	}
	switch l.family {
	case Exponential:
		return -l.failures*p[1] - l.exposure/scale
	case Weibull:
		for _, o := range l.sample {
			sum -= o.Count * math.Exp(shape*(math.Log(o.Time)-p[1]))
		}
		return sum + l.failures*(p[0]+shape*(l.logMean-p[1])-l.logMean)
	case Gamma:
		for _, o := range l.sample {
			if !o.Failed {
				sum += o.Count * gamma.LogSurvival(o.Time)
			}
		}
		logGamma, _ := math.Lgamma(shape)
		return sum + l.failures*(shape*(l.logMean-p[1])-l.logMean-l.mean/scale-logGamma)
	}
	for _, o := range l.sample {
		if !o.Failed {
			sum += o.Count * dist.Lognormal{Mu: p[1], Sigma: shape}.LogSurvival(o.Time)
		}
	}
	gap := l.logMean - p[1]
	return sum - l.failures*((l.logSpan+gap*gap)/(2*shape*shape)+p[0]+l.logMean+math.Log(2*math.Pi)/2)
}

// start returns the maximum for the exponential and the Weibull, and for the
// others the distribution that is most like that Weibull.
func (l *likelihood) start() point {
	if l.family == Exponential {
		return point{0, math.Log(l.exposure / l.failures)}
	}
	// Newton's method on the Weibull's profile equation, which rises with the shape.
	top := math.Log(l.longest)
	shape := 1 / (top - l.logMean)
	total := 0.0
	for range 100 {
		var first, second float64
		total = 0
		for _, o := range l.sample {
			if o.Time > 0 {
				x := math.Log(o.Time) - top
				w := o.Count * math.Exp(shape*x)
				total += w
				first += w * x
				second += w * x * x
			}
		}
		first /= total
		step := (1/shape + l.logMean - top - first) / (second/total - first*first + 1/(shape*shape))
		if math.Abs(step) < 1e-11*shape {
			break
		}
		shape = max(shape/2, shape+step)
	}
	logScale := top + math.Log(total/l.failures)/shape
	switch l.family {
	case Gamma:
		gammaShape := max(shape, shape*shape/1.5)
		return point{math.Log(gammaShape), logScale - math.Log(gammaShape)}
	case Lognormal:
		return point{math.Log(1.3 / shape), logScale - 0.5/shape}
	default:
		return point{math.Log(shape), logScale}
	}
}
