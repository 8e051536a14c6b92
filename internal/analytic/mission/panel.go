package mission

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// nodes is the number of a panel's coefficients, and of the points of a quadrature.
const nodes = 16

// A panel is a density between two times, as a Chebyshev series.
type panel struct {
	from, to float64
	series   [nodes]float64
	whole    float64 // its integral
	err      float64 // of the density, with what it inherited
}

var (
	gaussNodes, gaussWeights = gaussRule()
	chebyshevAtNodes         = chebyshevTable()
)

func gaussRule() (at, weights [nodes]float64) {
	quad.Legendre{}.FixedLocations(at[:], weights[:], 0, 1)
	return at, weights
}

// chebyshevTable returns each polynomial's values at the Chebyshev nodes. Those of the first are the nodes themselves.
func chebyshevTable() (table [nodes][nodes]float64) {
	for degree := range nodes {
		for i := range nodes {
			table[degree][i] = math.Cos(float64(degree) * math.Pi * (float64(i) + 0.5) / nodes)
		}
	}
	return table
}

func (p *panel) at(t float64) float64 {
	x := 2*(t-p.from)/(p.to-p.from) - 1
	var last, previous float64
	for degree := nodes - 1; degree > 0; degree-- {
		last, previous = 2*x*last-previous+p.series[degree], last
	}
	return x*last - previous + p.series[0]
}

// atNodes returns the density at the quadrature's nodes, laid from a time over a width that may be negative.
// The recurrences run side by side, which is several times as fast as one after another.
func (p *panel) atNodes(from, width float64) (values [nodes]float64) {
	var x, last, previous [nodes]float64
	scale := 2 / (p.to - p.from)
	for i, node := range gaussNodes {
		x[i] = (from-p.from+node*width)*scale - 1
	}
	for degree := nodes - 1; degree > 0; degree-- {
		coefficient := p.series[degree]
		for i := range nodes {
			last[i], previous[i] = 2*x[i]*last[i]-previous[i]+coefficient, last[i]
		}
	}
	for i := range nodes {
		values[i] = x[i]*last[i] - previous[i] + p.series[0]
	}
	return values
}

// mass returns the integral over the part of the panel that lies between two times.
func (p *panel) mass(from, to float64) (sum float64) {
	if from <= p.from && to >= p.to {
		return p.whole
	}
	from = max(from, p.from)
	width := min(to, p.to) - from
	if width <= 0 {
		return 0
	}
	for i, value := range p.atNodes(from, width) {
		sum += gaussWeights[i] * value
	}
	return max(0, sum*width)
}

// decayed returns the integral between two times of the density, weighed by exp(-rate (to - t)).
func (p *panel) decayed(from, to, rate float64) (sum float64) {
	const foldsInAStep, mostFolds = 12, 72
	length := min(to-from, mostFolds/rate)
	steps := max(1, math.Ceil(length*rate/foldsInAStep))
	width := length / steps
	for step := range int(steps) {
		for i, value := range p.atNodes(to-float64(step)*width, -width) {
			back := (float64(step) + gaussNodes[i]) * width
			sum += gaussWeights[i] * value * math.Exp(-rate*back)
		}
	}
	return sum * width
}

// A density gives its value at a time, and the error of that.
type density func(t float64) (value, err float64)

// fit appends panels that follow a density between two times. Each is halved until it is accurate beside its own
// values, so that a tail keeps its digits, or until its error is a negligible chance.
func fit(panels []panel, f density, from, to, negligible float64) []panel {
	const tolerance, rounding, tiny = 1e-10, 1e-14, 1e-290
	p := panel{from: from, to: to}
	width := to - from
	var largest, inherited float64
	for i, x := range chebyshevAtNodes[1] {
		value, err := f(from + width*(1+x)/2)
		largest = max(largest, math.Abs(value))
		inherited = max(inherited, err)
		for degree := range nodes {
			p.series[degree] += value * chebyshevAtNodes[degree][i] * (2.0 / nodes)
		}
	}
	p.series[0] /= 2
	truncation := math.Abs(p.series[nodes-1]) + math.Abs(p.series[nodes-2])
	roundingOfTime := rounding * to / width
	allowed := largest*max(tolerance, roundingOfTime) + inherited/10 + negligible/width
	if truncation > max(allowed, tiny) {
		middle := from + width/2
		return fit(fit(panels, f, from, middle, negligible), f, middle, to, negligible)
	}
	if largest == 0 {
		return panels
	}
	for degree := 0; degree < nodes; degree += 2 {
		p.whole += width * p.series[degree] / float64(1-degree*degree)
	}
	p.whole = max(0, p.whole)
	p.err = truncation + inherited + rounding*largest
	return append(panels, p)
}
