package fit

import (
	"math"
)

func (p point) moved(distance float64, direction point) point {
	return point{p[0] + distance*direction[0], p[1] + distance*direction[1]}
}

// A peak is a maximum of the likelihood, with the variances of the parameters there.
type peak struct {
	point
	height   float64
	variance point
}

// climb is Newton's method on differences, along both of the family's directions
// or only along the one given. Learning policies refit within a replication, so
// it may not allocate, as gonum's optimisers do.
func (l *likelihood) climb(p point, only *point) (top peak, ok bool) {
	const h = 2e-4
	height := l.at(p)
	for range 200 {
		d := l.family.directions(p)
		if only != nil {
			d = [2]point{{}, *only}
		}
		// The gradient g, and the negated Hessian [a b; b c].
		up := l.at(p.moved(h, d[1]))
		down := l.at(p.moved(-h, d[1]))
		g := point{0, (up - down) / (2 * h)}
		a := 1.0
		b := 0.0
		c := (2*height - up - down) / (h * h)
		if only == nil {
			up = l.at(p.moved(h, d[0]))
			down = l.at(p.moved(-h, d[0]))
			g[0] = (up - down) / (2 * h)
			a = (2*height - up - down) / (h * h)
			b = ((2*height-l.at(p.moved(h, d[0]).moved(h, d[1]))-l.at(p.moved(-h, d[0]).moved(-h, d[1])))/(h*h) - a - c) / 2
		}
		least := (a+c)/2 - math.Hypot((a-c)/2, b)
		if least <= 0 { // not yet on the dome: lean towards the gradient
			a = a - 2*least + 1e-3*l.failures
			c = c - 2*least + 1e-3*l.failures
		}
		det := a*c - b*b
		along := point{(c*g[0] - b*g[1]) / det, (a*g[1] - b*g[0]) / det}
		size := math.Hypot(along[0], along[1])
		if math.IsNaN(size) {
			return top, false
		}
		step := min(1, 3/size)
		next := p
		nextHeight := math.Inf(-1)
		for ; step*size > 1e-6 && !(nextHeight > height); step /= 2 {
			next = p.moved(step*along[0], d[0]).moved(step*along[1], d[1])
			nextHeight = l.at(next)
		}
		stuck := !(nextHeight > height)
		if !stuck {
			p = next
			height = nextHeight
		}
		if stuck || size < 1e-5 {
			top = peak{point: p, height: height}
			for i := range top.variance {
				top.variance[i] = (c*d[0][i]*d[0][i] - 2*b*d[0][i]*d[1][i] + a*d[1][i]*d[1][i]) / det
			}
			return top, least > 0 && size < 1e-2
		}
	}
	return top, false
}

func (l *likelihood) maximize() (peak, error) {
	if l.partial != nil {
		return l.maximizePartial()
	}
	start := l.start()
	if l.family == Exponential {
		return peak{start, l.at(start), point{0, 1 / l.failures}}, nil
	}
	if top, ok := l.climb(start, nil); ok {
		return top, nil
	}
	return peak{}, errDiverges
}
