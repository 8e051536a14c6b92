package markov

import (
	"fmt"
	"math"
	"slices"
)

// truncationError bounds the relative error that truncation leaves in a [Point].
// Rounding adds up to 1e-16 for each step.
const truncationError = 1e-12

// Limits on uniformization, in steps and in multiplications.
const (
	maxSteps = 1e7
	maxWork  = 6e9
	// A problem that needs more is still given this much, as its chain may empty early.
	hopefulWork = 2e8
)

// A Uniformized is a chain observed at the ticks of a Poisson clock. It need not be stored.
type Uniformized struct {
	Rate float64 // of the clock; at least that of leaving any state
	// Step advances one tick. It returns the probability that reached the goal in
	// this tick, and that which is still on its way.
	Step     func() (reached, remaining float64)
	Start    float64 // the probability on its way at first
	Leaky    bool    // some never reaches the goal, and is not on its way either
	MaxSteps int
	StepWork float64 // multiplications in one step
}

// A Point describes the first passage time T at some time t.
type Point struct {
	Reached float64 // P(T <= t)
	Waited  float64 // E[min(T, t)]
}

// A Passage is the distribution of a first passage time. It keeps the steps
// that it has taken, so further times cost little. It is not safe for concurrent use.
type Passage struct {
	chain              Uniformized
	reached, remaining []float64 // after each step
	small              *Chain
	start              []float64
}

// NewPassage returns the passage of a chain that is given by its steps.
func NewPassage(u Uniformized) *Passage {
	return &Passage{chain: u, reached: []float64{0}, remaining: []float64{u.Start}}
}

const (
	// leakTolerance is how far below 1 the start may sum by rounding alone.
	leakTolerance = 1e-9
	// A chance below negligibleChance is dropped, as subnormal numbers are a hundred times slower.
	negligibleChance = 1e-290
)

// Passage returns the time to leave the chain from a starting distribution.
func (c *Chain) Passage(start []float64) *Passage {
	u := c.uniformize(start)
	var mass float64
	for _, p := range start {
		mass += p
	}
	p := NewPassage(Uniformized{
		Rate:     u.rate,
		Step:     u.step,
		Start:    mass,
		Leaky:    mass < 1-leakTolerance,
		MaxSteps: c.maxSteps(),
		StepWork: c.stepWork(),
	})
	if c.States() <= maxDense {
		p.small, p.start = c, start
	}
	return p
}

// Ceiling bounds the probability of ever reaching the goal, given the steps taken so far.
func (p *Passage) Ceiling() float64 {
	last := len(p.reached) - 1
	return p.reached[last] + p.remaining[last]
}

// At returns the point at time t.
func (p *Passage) At(t float64) (Point, error) {
	ticks := p.chain.Rate * t
	if ticks == 0 {
		return Point{Waited: t}, nil
	}
	limit := p.chain.MaxSteps
	if p.small != nil && p.small.prefersSquaring(ticks) {
		limit = min(limit, 1000)
	} else if ticks > float64(limit) {
		limit = min(limit, int(hopefulWork/p.chain.StepWork))
	}
	if point, ok := p.sum(t, max(limit, len(p.reached)-1)); ok {
		return point, nil
	}
	if p.small == nil {
		return Point{}, fmt.Errorf("%w: time %g takes %.2g steps of uniformization, and this chain is allowed %.2g",
			ErrTooLarge, t, ticks, float64(p.chain.MaxSteps))
	}
	d := p.small.square(t, p.start)
	point := Point{Reached: d.Left}
	for _, time := range d.Time {
		point.Waited += time
	}
	if p.chain.Leaky {
		point.Waited += t * (1 - p.chain.Start)
	}
	return point, nil
}

// sum weighs the steps by their Poisson probabilities, until what is still on
// its way can no longer move the result by truncationError.
func (p *Passage) sum(t float64, limit int) (point Point, ok bool) {
	ticks := p.chain.Rate * t
	var poisson *poissonWeights
	var waited, ticked float64
	for n := 0; n <= limit; n++ {
		if n == len(p.reached) {
			reached, remaining := p.chain.Step()
			p.reached = append(p.reached, p.reached[n-1]+reached)
			p.remaining = append(p.remaining, remaining)
		}
		if poisson == nil && float64(n) >= ticks-40*math.Sqrt(ticks) {
			poisson = newPoissonWeights(ticks)
		}
		weight := 0.0
		beyond := 1.0
		lost := 0.0
		if poisson != nil {
			weight, beyond = poisson.at(n)
		}
		if p.chain.Leaky {
			lost = max(0, 1-p.reached[n]-p.remaining[n])
		}
		point.Reached += weight * p.reached[n]
		waited += beyond * (p.remaining[n] + lost)
		ticked += beyond
		reached := point.Reached + beyond*p.reached[n]
		total := waited + lost*max(0, ticks-ticked)
		if beyond*p.remaining[n] <= truncationError*min(reached, total/ticks) {
			return Point{min(1, reached), min(t, total/p.chain.Rate)}, true
		}
	}
	return Point{}, false
}

func (c *Chain) stepWork() float64 { return float64(c.arcs + 2*c.States()) }

func (c *Chain) maxSteps() int { return int(min(maxSteps, maxWork/c.stepWork())) }

// A walk is a distribution moving through a uniformized chain.
type walk struct {
	rate       float64
	now, next  []float64
	stay, exit []float64
	moves      []move
}

type move struct {
	from, to int32
	chance   float64
}

func (c *Chain) uniformize(start []float64) *walk {
	n := c.States()
	w := &walk{
		rate: slices.Max(c.total),
		now:  slices.Clone(start),
		next: make([]float64, n),
		stay: make([]float64, n),
		exit: make([]float64, n),
	}
	w.moves = make([]move, 0, c.arcs)
	for from, row := range c.rows {
		w.stay[from] = 1
		if w.rate > 0 {
			w.stay[from] = (w.rate - c.total[from]) / w.rate
			w.exit[from] = c.out[from] / w.rate
		}
		for _, a := range row {
			w.moves = append(w.moves, move{int32(from), a.to, a.rate / w.rate})
		}
	}
	return w
}

func (w *walk) step() (reached, remaining float64) {
	now, next := w.now, w.next
	for i, p := range now {
		if p < negligibleChance {
			p, now[i] = 0, 0
		}
		next[i] = p * w.stay[i]
		reached += p * w.exit[i]
	}
	for _, m := range w.moves {
		next[m.to] += now[m.from] * m.chance
	}
	for _, p := range next {
		remaining += p
	}
	w.now, w.next = next, now
	return reached, remaining
}
