package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mathext"
)

var errUnbounded = errors.New("the data do not bound its parameters")

// knots are the normal deviates at which the likelihood is searched. Draws between them are interpolated.
var knots = []float64{-3, -2.5, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3}

// Draws returns joint draws of the parameters of a family with a shape, each in the order of [Fit.Parameters].
//
// They follow the likelihood however skewed and bent it is: the signed root of its fall from the top is a normal deviate,
// first for the shape, along its profile, and then for the scale at that shape. So the shapes agree with their confidence interval.
// The deviates come from an even lattice, so the same sample always gives the same draws.
func Draws(family Family, sample Sample, count int) ([][2]float64, error) {
	if family == Exponential {
		return nil, errors.New("an exponential has only one parameter")
	}
	l, err := newLikelihood(family, sample.merged())
	if err != nil {
		return nil, err
	}
	top, err := l.maximize()
	if err != nil {
		return nil, err
	}
	shapes, scales, err := l.contours(top)
	if err != nil {
		return nil, err
	}
	draws := make([][2]float64, count)
	scalesAtShape := make([]float64, len(knots))
	for i := range draws {
		_, turn := math.Modf((float64(i) + 0.5) * math.Phi)
		first := mathext.NormalQuantile((float64(i) + 0.5) / float64(count))
		second := mathext.NormalQuantile(turn)
		for k := range knots {
			scalesAtShape[k] = betweenKnots(scales[k], first)
		}
		draws[i] = family.parameters(point{betweenKnots(shapes, first), betweenKnots(scalesAtShape, second)})
	}
	return draws, nil
}

func (f Family) parameters(p point) [2]float64 {
	if f == Lognormal {
		return [2]float64{p[1], math.Exp(p[0])}
	}
	return [2]float64{math.Exp(p[0]), math.Exp(p[1])}
}

// contours returns the shape at each knot, and the scales by their own knot and then by the shape's.
func (l *likelihood) contours(top peak) (shapes []float64, scales [][]float64, err error) {
	scales = make([][]float64, len(knots))
	for _, first := range knots {
		p := top.point
		if first != 0 {
			shape := l.boundAt(top, 0, math.Copysign(1, first), math.Abs(first))
			p = p.moved(shape-p[0], l.family.directions(p)[0])
		}
		if p.nearEdge() {
			return nil, nil, errUnbounded
		}
		best := l.profile(p, 0, nil)
		shapes = append(shapes, best.point[0])
		for k, second := range knots {
			scales[k] = append(scales[k], l.scaleAt(best, second))
		}
	}
	if slices.ContainsFunc(slices.Concat(scales...), math.IsNaN) {
		return nil, nil, errUnbounded
	}
	return shapes, scales, nil
}

// scaleAt returns the scale at which the likelihood has fallen from the best for a shape by a deviate, or NaN if it never does.
func (l *likelihood) scaleAt(best peak, deviate float64) float64 {
	const mostRounds, tolerance = 60, 1e-3
	z := math.Abs(deviate)
	direction := point{0, math.Copysign(l.family.directions(best.point)[1][1], deviate)}
	distance := z / math.Sqrt(l.failures)
	inside := 0.0
	outside := math.Inf(1)
	for round := range mostRounds {
		p := best.moved(distance, direction)
		reached := math.Sqrt(2 * max(0, best.height-l.at(p)))
		if math.Abs(reached-z) < tolerance {
			return p[1]
		}
		if reached < z {
			inside = distance
		} else {
			outside = distance
		}
		distance *= min(2, z/reached)
		creeping := round >= 6
		if creeping || !(distance > inside && distance < outside) {
			distance = (inside + outside) / 2
		}
		if math.IsInf(distance, 1) {
			distance = 2 * inside
		}
	}
	return math.NaN()
}

// betweenKnots interpolates, and holds the end values beyond the knots.
func betweenKnots(values []float64, deviate float64) float64 {
	var spline interp.AkimaSpline
	_ = spline.Fit(knots, values) // it fails only for bad knots
	return spline.Predict(deviate)
}
