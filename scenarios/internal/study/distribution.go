package study

import (
	"cmp"
	"errors"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

const leastShape, mostShape = 0.01, 1e6

// Distribution returns nil for an absent key.
func (r *Reader) Distribution(n *format.Node) dist.Dist {
	if n == nil {
		return nil
	}
	d := located(r.family(n), n.Get("location").Or(0))
	var bad *dist.ParameterError
	if errors.As(d.Validate(), &bad) {
		r.Refuse(cmp.Or(n.Get(bad.Name), n).Errorf("%v", bad))
	}
	shape := n.Get("shape").Or(1)
	r.Require(shape >= leastShape && shape <= mostShape, n.Get("shape"),
		"must lie from 0.01 to 1e6; for a fixed time use {dist: constant, value: ...}")
	r.Require(Never(d) || d.Mean() <= 10*format.Largest, n, "its mean is above 1e60; for an event that never comes use {rate: 0}")
	return d
}

// Never reports the distribution of an event that never comes.
func Never(d dist.Dist) bool { return d == dist.Exponential{} }

// located shifts d. Where that changes nothing d keeps its type, by which solvers know it.
func located(d dist.Dist, location float64) dist.Dist {
	beyond, continuous := d.(dist.Continuous)
	if !continuous || location == 0 || Never(d) {
		return d
	}
	return dist.Shifted{Location: location, Beyond: beyond}
}

func (r *Reader) family(n *format.Node) dist.Dist {
	if !n.IsMapping() {
		return dist.Constant{Value: n.Or(0)}
	}
	get := func(key string) float64 { return n.Get(key).Or(0) }
	switch n.Get("dist").TextOr("exponential") {
	case "exponential":
		r.Require((n.Get("rate") == nil) != (n.Get("mean") == nil), n, "give either rate or mean")
		return dist.Exponential{Rate: n.Get("rate").Or(1 / n.Get("mean").Or(1))}
	case "weibull":
		return dist.Weibull{Shape: get("shape"), Scale: get("scale")}
	case "gamma":
		return dist.Gamma{Shape: get("shape"), Scale: get("scale")}
	case "lognormal":
		return dist.Lognormal{Mu: get("mu"), Sigma: get("sigma")}
	case "uniform":
		return dist.Uniform{Min: get("min"), Max: get("max")}
	case "constant":
		return dist.Constant{Value: get("value")}
	}
	return r.empirical(n)
}

// Ending reads a time that must come to an end.
func (r *Reader) Ending(n *format.Node, otherwise string) dist.Dist {
	d := r.Distribution(n)
	r.Require(!Never(d), n, "rate 0 means that it never ends; %s", otherwise)
	return d
}

// Recurring reads a time that repeats, and so must not always be 0.
func (r *Reader) Recurring(n *format.Node) dist.Dist { return r.Passing(n, r.Distribution(n)) }

// Passing refuses a time that is always 0.
func (r *Reader) Passing(n *format.Node, d dist.Dist) dist.Dist {
	r.Require(d == nil || d.Mean() > 0, n, "is always 0; give a time above 0")
	return d
}
