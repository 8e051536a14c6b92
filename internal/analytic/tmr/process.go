package tmr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// What one replica holds. While a piece runs, free and benign each have a twin
// in which a fault has been active.
const (
	free = iota
	benign
	transient
	intermittent
	permanent
	conditions
	freeAgain, benignAgain = conditions + free, conditions + benign
	withTwins              = benignAgain + 1
)

// A process is the faults of one replica, or the common ones.
type process struct {
	reached []int // the conditions in which it can stay, in order, so that the chain is no larger than it must be
	rates   square
}

// A square has a number for each move between conditions.
type square [withTwins][withTwins]float64

// newProcess returns the process of some faults, which may be nil. A fault that ends at an infinite rate is instant.
func newProcess(m *analytic.Module) process {
	p := process{reached: []int{free}}
	if m == nil || m.ArrivalRate == 0 {
		return p
	}
	if m.IntermittentShare > 0 {
		p.reached = append(p.reached, benign)
	}
	if m.TransientShare > 0 {
		p.arrive(p.activeUntil(transient, freeAgain, m.VanishRate), m.ArrivalRate*m.TransientShare)
	}
	if m.IntermittentShare > 0 {
		active := p.activeUntil(intermittent, benignAgain, m.CalmRate)
		p.arrive(active, m.ArrivalRate*m.IntermittentShare)
		p.rates[benign][active] = m.ReappearRate
		p.rates[benignAgain][active] = m.ReappearRate
	}
	if m.PermanentShare > 0 {
		p.reached = append(p.reached, permanent)
		p.arrive(permanent, m.ArrivalRate*m.PermanentShare)
	}
	return p
}

// activeUntil adds an active condition that ends at a rate, and returns where a fault that turns active leads.
func (p *process) activeUntil(active, after int, rate float64) int {
	if math.IsInf(rate, 1) {
		return after
	}
	p.reached = append(p.reached, active)
	p.rates[active][after] = rate
	return active
}

func (p *process) arrive(condition int, rate float64) {
	p.rates[free][condition] = rate
	p.rates[freeAgain][condition] = rate
}

func (p *process) faultless() bool { return p.rates == square{} }

// moves returns the chances of the moves between the reached conditions over a time: with no fault active at any moment, and with one.
func (p *process) moves(duration float64) (right, wrong dense.Matrix) {
	chances := p.rates.over(duration)
	right = dense.New(len(p.reached), len(p.reached))
	wrong = right.Clone()
	for i, from := range p.reached {
		for j, to := range p.reached {
			if to <= benign {
				right.Set(i, j, chances[from][to])
				wrong.Set(i, j, chances[from][conditions+to])
			} else {
				wrong.Set(i, j, chances[from][to])
			}
		}
	}
	return right, wrong
}

// idle returns the chances of the moves over a time, whatever has been active.
func (p *process) idle(duration float64) dense.Matrix {
	either, wrong := p.moves(duration)
	either.Add(wrong)
	return either
}

// over returns the chances of the moves over a time, given their rates. It uniformizes a
// short step and squares that, so it subtracts nothing, and a stiff process costs little more.
func (s *square) over(duration float64) square {
	const terms = 16 // a step has under a quarter of a jump, which leaves out less than 1e-23
	var fastest float64
	for from := range s {
		fastest = max(fastest, floats.Sum(s[from][:]))
	}
	_, exponent := math.Frexp(fastest * duration)
	squarings := max(0, exponent+2)
	step := math.Ldexp(duration, -squarings)
	var jumps, chances square
	for from := range s {
		floats.ScaleTo(jumps[from][:], step, s[from][:])
		jumps[from][from] += step * (fastest - floats.Sum(s[from][:]))
		chances[from][from] = 1
	}
	for term := terms; term > 0; term-- {
		chances = jumps.times(&chances, 1/float64(term))
		for from := range chances {
			chances[from][from]++
		}
	}
	chances.normalize()
	for range squarings {
		chances = chances.times(&chances, 1)
		chances.normalize()
	}
	return chances
}

// times returns a multiple of the product.
func (s *square) times(other *square, factor float64) (product square) {
	for i := range s {
		for k, x := range &s[i] {
			if x == 0 {
				continue
			}
			x *= factor
			for j, y := range &other[k] {
				product[i][j] += x * y
			}
		}
	}
	return product
}

// normalize makes each row add up to 1, so that squaring does not double its rounding error.
func (s *square) normalize() {
	for from := range s {
		floats.Scale(1/floats.Sum(s[from][:]), s[from][:])
	}
}
