// Package mission solves periodic missions. One period is a matrix on the hardware's states, with
// the chances of failing beside it, and a mission is a power of that.
package mission

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// The causes of a failure, as indexes of [Period.Fail].
const (
	Deadline = iota
	Corruption
	Spares
	Causes
)

// A Period leads from one release to the next. A state's row of Next and its chances in Fail add up to 1.
type Period struct {
	Next  dense.Matrix
	Fail  [Causes][]float64 // by the state at the release
	Start []float64
	// Error is the relative error that the period's entries leave in a mission's chances.
	Error float64
	// Neglected is, by state, a further absolute error in the chances of failing.
	Neglected []float64
}

// NewPeriod returns a period of zeros, which starts in the first of its states.
func NewPeriod(states int) Period {
	p := Period{Next: dense.New(states, states), Start: make([]float64, states), Neglected: make([]float64, states)}
	for cause := range p.Fail {
		p.Fail[cause] = make([]float64, states)
	}
	p.Start[0] = 1
	return p
}

// Chances are those of the ways in which a mission ends.
type Chances struct {
	Deadline, Corruption, Spares float64
	Survival                     float64
	// Hazard is -ln(Survival). It keeps its digits where Survival rounds to 1 or to 0.
	Hazard float64
	// Error is relative and Neglected absolute; [Chances.ErrorOf] joins them.
	Error, Neglected float64
}

// Unreliability returns the chance of failing by any cause.
func (c Chances) Unreliability() float64 { return min(1, c.Deadline+c.Corruption+c.Spares) }

// ErrorOf returns the absolute error of the unreliability, of one of its parts, or of the hazard.
func (c Chances) ErrorOf(value float64) float64 { return c.Error*value + c.Neglected }

// Failure returns the chances of a mission with a whole number of tasks.
func (p Period) Failure(tasks float64) Chances { return p.Failures([]float64{tasks})[0] }

// Failures is [Period.Failure] for several missions, at the cost of the longest.
func (p Period) Failures(tasks []float64) []Chances {
	missions := make([]span, len(tasks))
	for i := range missions {
		missions[i] = newSpan(1, len(p.Start))
		copy(missions[i].next.Data, p.Start)
	}
	power := p.span()
	for periods, longest := 1.0, floats.Max(tasks); periods <= longest; periods *= 2 {
		if periods > 1 {
			power = power.then(power)
		}
		for i, n := range tasks {
			if math.Mod(n, 2*periods) >= periods {
				missions[i] = missions[i].then(power)
			}
		}
	}
	const rounding = 1e-12
	chances := make([]Chances, len(tasks))
	for i, m := range missions {
		sums := m.sums.Row(0)
		chances[i] = Chances{
			Deadline: min(1, sums[Deadline]), Corruption: min(1, sums[Corruption]), Spares: min(1, sums[Spares]),
			Survival: math.Exp(-m.hazard[0]), Hazard: m.hazard[0],
			Error: p.Error + rounding, Neglected: sums[neglected],
		}
	}
	return chances
}

// A span is some periods in a row. Its matrix is conditional on survival, so its rows can be
// held to a sum of 1: rounding does not double with each squaring, and survival does not underflow.
type span struct {
	next   dense.Matrix
	hazard []float64    // -ln(survival), by state
	sums   dense.Matrix // by state: the chance of each cause, and what was neglected
}

const neglected = Causes

func newSpan(from, to int) span {
	return span{next: dense.New(from, to), hazard: make([]float64, from), sums: dense.New(from, neglected+1)}
}

func (p Period) span() span {
	s := newSpan(p.Next.Rows, p.Next.Cols)
	copy(s.next.Data, p.Next.Data)
	for state := range s.hazard {
		sums := s.sums.Row(state)
		for cause, chances := range p.Fail {
			if chances != nil {
				sums[cause] = chances[state]
			}
		}
		if p.Neglected != nil {
			sums[neglected] = p.Neglected[state]
		}
		survival := normalize(s.next.Row(state))
		s.hazard[state] = hazardOf(floats.Sum(sums[:Causes]), math.Log(survival))
	}
	return s
}

// then returns the span that is s followed by later.
func (s span) then(later span) span {
	joined := newSpan(s.next.Rows, later.next.Cols)
	joined.sums.AddProduct(s.next, 0, later.sums)
	survivors := dense.New(s.next.Rows, s.next.Cols)
	for state, hazard := range s.hazard {
		sums := joined.sums.Row(state)
		logSurvival := weighBySurvival(survivors.Row(state), s.next.Row(state), later.hazard)
		joined.hazard[state] = hazard + hazardOf(floats.Sum(sums[:Causes]), logSurvival)
		floats.Scale(math.Exp(-hazard), sums)
	}
	joined.sums.Add(s.sums)
	joined.next.AddProduct(survivors, 0, later.next)
	for state := range joined.hazard {
		normalize(joined.next.Row(state))
	}
	return joined
}

// weighBySurvival sets weights to the states' chances given that their hazards are survived, and returns the logarithm of that chance.
func weighBySurvival(weights, chances, hazards []float64) float64 {
	least := math.Inf(1)
	for state, chance := range chances {
		if chance > 0 {
			least = min(least, hazards[state])
		}
	}
	if math.IsInf(least, 1) {
		return -least
	}
	for state, chance := range chances {
		if chance > 0 {
			weights[state] = chance * math.Exp(least-hazards[state])
		}
	}
	return math.Log(normalize(weights)) - least
}

// hazardOf goes by the smaller of failure and survival, which has the digits.
func hazardOf(failure, logSurvival float64) float64 {
	if failure < 0.5 && !math.IsInf(logSurvival, -1) {
		return -math.Log1p(-failure)
	}
	return -logSurvival
}

// normalize scales chances to a sum of 1, unless all are 0, and returns the sum that they had.
func normalize(chances []float64) float64 {
	sum := floats.Sum(chances)
	if sum > 0 {
		for i := range chances {
			chances[i] /= sum
		}
	}
	return sum
}
