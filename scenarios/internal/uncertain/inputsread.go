package uncertain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/sweep"
)

// The levels of an input's probes, which between also gives.
const lowProbe, highProbe = 0.05, 0.95

// InputsKey declares the key uncertain.
var InputsKey = keys.Optional("uncertain", &format.Shape{Raw: true},
	"Maps paths to what is known of them: {between: [low, high]}, {failures, exposure} or any distribution. "+
		"Beside them, table names a file with a path for each heading and a joint draw in each row.")

// A Source is an input with its distribution.
type Source struct {
	sweep.Target
	quantile func(level float64) float64
}

// At returns the value that the input stays under with a given probability.
func (s Source) At(level float64) float64 { return s.Rounded(s.quantile(level)) }

// Input returns the input as results show it.
func (s Source) Input() Input {
	return Input{Path: s.Path, Low: s.At(lowProbe), High: s.At(highProbe), Time: s.Nature == expr.Time}
}

// ReadSources reads the distribution of each target. Its expressions take the parameters' nominal values.
func ReadSources(r *study.Reader, scope *format.Scope, targets []sweep.Target) (sources []Source, err error) {
	for _, t := range targets {
		quantile, err := readQuantile(r, scope, t)
		if err != nil {
			return nil, err
		}
		sources = append(sources, Source{t, quantile})
	}
	return sources, nil
}

func readQuantile(r *study.Reader, scope *format.Scope, t sweep.Target) (func(float64) float64, error) {
	check := func(shape *format.Shape) (*format.Node, error) {
		return t.Entry.CheckIn(scope, shape, "uncertain."+t.Path)
	}
	switch {
	case t.Column != nil:
		sorted := slices.Sorted(slices.Values(t.Column))
		return func(level float64) float64 { return stat.Quantile(level, stat.Empirical, sorted, nil) }, nil
	case t.Entry.Get("between") != nil:
		n, err := check(keys.Mapping(keys.Required("between", keys.List(numbersOf(t.Nature, format.Range{Min: -format.Largest}), 2), "")))
		if err != nil {
			return nil, err
		}
		return between(n.Get("between"), t.IsShare)
	case t.Entry.Get("failures") != nil || t.Entry.Get("exposure") != nil:
		n, err := check(observedShape)
		if err != nil {
			return nil, err
		}
		return observed(n, t.Nature)
	case !slices.ContainsFunc([]string{"dist", "mean", "rate"}, func(key string) bool { return t.Entry.Get(key) != nil }):
		return nil, t.Entry.Errorf("give its 5%% and 95%% points as {between: [2, 8]}, an observed rate as {failures: 6, exposure: 1000}, " +
			"or a distribution such as {dist: uniform, min: 2, max: 8}")
	}
	n, err := check(distributionOf(t.Nature))
	if err != nil {
		return nil, err
	}
	d := r.Distribution(n)
	r.Require(!study.Never(d), n, "a rate of 0 gives no value to draw; give one above 0")
	if r.Err != nil {
		return nil, r.Err
	}
	return d.Quantile, nil
}

// numbersOf returns the shape of numbers with a range's lower end, and the units that go with a nature.
func numbersOf(nature expr.Nature, r format.Range) *format.Shape {
	isOther := nature != expr.Time && nature != expr.Rate && nature != expr.Pure
	r.Max = format.Largest
	r.Time = nature == expr.Time || isOther
	r.Rate = nature == expr.Rate || isOther
	r.Percent = isOther
	return keys.Number(r)
}

// distributionOf returns the shape of a distribution whose values have a nature, where that of a model has times.
func distributionOf(nature expr.Nature) *format.Shape {
	shape := *keys.Distribution
	shape.Variants = slices.Clone(shape.Variants)
	for i, variant := range shape.Variants {
		fields := slices.Clone(variant.Fields)
		for j, field := range fields {
			if numbers := field.Shape.Number; numbers != nil && numbers.Time {
				fields[j].Shape = numbersOf(nature, *numbers)
			}
		}
		shape.Variants[i].Fields = fields
	}
	return &shape
}

// between is lognormal, or logit-normal for a share.
func between(n *format.Node, isShare bool) (func(float64) float64, error) {
	ends := n.Numbers()
	switch {
	case len(ends) != 2 || ends[0] >= ends[1]:
		return nil, n.Errorf("give the 5%% point and then the 95%% point, which is larger, as in [2, 8]")
	case isShare && (ends[0] <= 0 || ends[1] >= 1):
		return nil, n.Errorf("both points of a share must lie above 0 and below 1; to reach an end, give {dist: uniform, min: ..., max: ...}")
	case ends[0] <= 0:
		return nil, n.Errorf("both points must lie above 0; to reach 0, give {dist: uniform, min: 0, max: ...}")
	}
	toNormal, fromNormal := math.Log, math.Exp
	if isShare {
		toNormal = func(x float64) float64 { return math.Log(x / (1 - x)) }
		fromNormal = func(z float64) float64 { return 1 / (1 + math.Exp(-z)) }
	}
	low, high := toNormal(ends[0]), toNormal(ends[1])
	normal := distuv.Normal{Mu: (low + high) / 2, Sigma: (high - low) / 2 / distuv.UnitNormal.Quantile(highProbe)}
	return func(level float64) float64 {
		if i := slices.Index([]float64{lowProbe, highProbe}, level); i >= 0 { // as typed, to the last digit
			return ends[i]
		}
		return fromNormal(normal.Quantile(level))
	}, nil
}

var observedShape = keys.Mapping(
	keys.Required("failures", keys.Whole(0, 1e9), "It is how many were seen."),
	keys.Required("exposure", keys.PositiveTime, "It is the time for which all units together were watched."))

// observed is the posterior of a Poisson rate under Jeffreys' prior, or that of one over it.
func observed(n *format.Node, nature expr.Nature) (func(float64) float64, error) {
	rate := dist.Gamma{Shape: n.Get("failures").Or(0) + 0.5, Scale: 1 / n.Get("exposure").Or(0)}
	switch nature {
	case expr.Rate:
		return rate.Quantile, nil
	case expr.Time:
		return func(level float64) float64 { return 1 / rate.Quantile(1-level) }, nil
	}
	return nil, n.Errorf("failures and exposure give a rate or a mean time, and this is not known to be either; " +
		"give a parameter its unit, as in 1e-5/h or 4000h, or use between")
}
