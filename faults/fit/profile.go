package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

const (
	// mostProfiled is the number of distinct times above which the likelihood is taken for a parabola.
	mostProfiled = 20000
	crestStep    = 0.5 // in the logarithm of the shape
	hopelessDrop = 12  // in the log-likelihood
)

func byHeight(a, b peak) int { return cmp.Compare(a.height, b.height) }

// crest returns the best scale at each of a range of shapes, in their order. It goes both ways from
// a peak until the shapes end or are hopeless, since a partial sample's likelihood may have a second ridge.
func (l *likelihood) crest(top peak) []peak {
	crest := []peak{top}
	for _, side := range []float64{-1, 1} {
		last := top
		for {
			step := max(crestStep, math.Abs(last.point[0]-top.point[0])/3)
			p := last.moved(side*step, l.family.directions(last.point)[0])
			last = l.ridge(p, l.family.directions(p)[1])
			crest = append(crest, last)
			if !(last.height > top.height-hopelessDrop) || last.nearEdge() || l.partial.len() > mostProfiled {
				break
			}
		}
		slices.Reverse(crest)
	}
	slices.Reverse(crest)
	return crest
}

// profile returns the highest point that shares one parameter with p. At a given scale it
// climbs from p, and from every other rise among the shapes of the plausible points.
func (l *likelihood) profile(p point, parameter int, plausible []peak) peak {
	if l.family == Exponential {
		return peak{point: p, height: l.at(p)}
	}
	if parameter == 0 {
		return l.ridge(p, l.family.directions(p)[1])
	}
	best := l.ridge(p, point{1, 0})
	if len(plausible) < 2 {
		return best
	}
	heights := make([]float64, len(plausible))
	for i, q := range plausible {
		heights[i] = l.at(point{q.point[0], p[1]})
	}
	for i, q := range plausible {
		rise := (i == 0 || heights[i] > heights[i-1]) && heights[i] >= heights[min(i+1, len(heights)-1)]
		if rise && math.Abs(q.point[0]-best.point[0]) > crestStep {
			best = slices.MaxFunc([]peak{best, l.ridge(point{q.point[0], p[1]}, point{1, 0})}, byHeight)
		}
	}
	return best
}

// bound returns the lower (side -1) or upper (side 1) end of a parameter's 95%
// interval. With few failures the likelihood is far from a parabola, so the end
// is the farthest place where its profile has dropped by the chi-squared quantile.
func (l *likelihood) bound(top peak, parameter int, side float64) float64 {
	return l.boundAt(top, parameter, side, mathext.NormalQuantile(0.975))
}

// boundAt is like bound, for the interval of z standard deviations.
func (l *likelihood) boundAt(top peak, parameter int, side, z float64) float64 {
	const farthest = 100
	distance := z * math.Sqrt(top.variance[parameter])
	large := l.failures > 1000 || len(l.sample) > mostProfiled
	if l.partial != nil { // many failures may still say little
		large = l.partial.len() > mostProfiled
	}
	if large {
		return top.point[parameter] + side*distance
	}
	if l.partial != nil {
		distance = min(distance, 1)
	}
	// A scale is not open just because its best shape is at the edge.
	open := func(p point) bool { return l.partial != nil && parameter == 0 && p.nearEdge() }
	inside := 0.0
	outside := math.Inf(1)
	from := top.point
	var plausible []peak
	for _, q := range l.crestOfTop {
		if top.height-q.height >= z*z/2 {
			continue
		}
		plausible = append(plausible, q)
		if away := side * (q.point[parameter] - top.point[parameter]); away > inside {
			inside = away
			from = q.point
		}
	}
	distance = max(distance, 1.2*inside)
	for round := range 60 {
		if inside > farthest || (inside > 0 && open(from)) {
			return side * math.Inf(1)
		}
		p := from
		p[parameter] = top.point[parameter] + side*distance
		if parameter == 0 {
			p[1] += (p[0] - from[0]) * l.family.directions(p)[0][1]
		}
		best := l.profile(p, parameter, plausible)
		reached := math.Sqrt(2 * max(0, top.height-best.height))
		if math.Abs(reached-z) < 1e-5 && !open(best.point) {
			break
		}
		if reached < z+1e-5 {
			inside = distance
			from = best.point
		} else {
			outside = distance
		}
		distance *= min(2, z/reached)
		creeping := round >= 6 // along a nearly level profile
		if creeping {
			distance = min(2*inside, (inside+outside)/2)
		}
		if !(distance > inside && distance < outside) {
			distance = min(2*max(inside, distance), (inside+outside)/2)
		}
	}
	return top.point[parameter] + side*distance
}
