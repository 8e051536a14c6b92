// Package tune searches for the settings with the least score. It knows nothing of what they set.
package tune

import (
	"errors"
	"math"
)

// ErrNoSolver is how a solver says that it does not cover the problem at all.
var ErrNoSolver = errors.New("no solver applies")

// BySolver returns the best settings, or nil if the solver does not apply. Any other error rules out one candidate.
func BySolver(space Space, solve func(values []float64) (float64, error)) []float64 {
	const resolution = 1e-4
	applies := true
	s := newSeeker(space, resolution, func(values []float64) float64 {
		if !applies {
			return math.Inf(1)
		}
		score, err := solve(values)
		if err != nil {
			applies = !errors.Is(err, ErrNoSolver)
			return math.Inf(1)
		}
		return twelveDigits(score)
	})
	best := s.values(s.explore())
	var margin float64
	if space.Stepped { // a tail is solved less finely than a mean, and its error must not buy a sliver
		margin = 2 * resolution * s.cost(best)
	}
	best = space.challenge(s.unequal(best, margin), s.cost)
	if !applies || math.IsInf(s.cost(best), 1) {
		return nil
	}
	return best
}

// twelveDigits keeps rounding from choosing among equals.
func twelveDigits(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ 0xfff) }

// A Finding is the outcome of a search by simulation.
type Finding struct {
	Best         []float64 // nil if no candidate finishes
	Replications int       // that the leading candidate got
	// Unjudged counts the candidates that took too many events to finish, and were not shown to be worse.
	Unjudged int
}

// BySimulation races candidates on the same faults. For settings that are impossible, propose returns nil.
func BySimulation(space Space, rules Rules, propose func(values []float64) Candidate) (Finding, error) {
	const resolution = 0.05
	r := &race{Rules: rules, propose: propose}
	s := newSeeker(space, resolution, r.score)
	point := s.explore()
	if r.leader == nil { // only a rival may finish
		return r.finding(space.challenge(s.values(point), s.cost))
	}
	if r.err != nil {
		return Finding{}, r.err
	}
	var best []float64
	if space.Stepped {
		best = s.unequal(s.values(point), 0)
	} else {
		best = s.smooth(point, r.noise(), r.fullScore)
	}
	best = space.challenge(best, r.fullScore)
	return r.finding(space.liftIdleLimits(best, r.fullScore))
}

// liftIdleLimits removes each limit that gains nothing, such as one that no trial reached.
func (s Space) liftIdleLimits(best []float64, score func([]float64) float64) []float64 {
	for i, axis := range s.Axes {
		lifted := with(best, i, axis.Max)
		if axis.Unlimited && score(lifted) <= score(best) {
			best = lifted
		}
	}
	return best
}

func (r *race) finding(best []float64) (Finding, error) {
	if r.leader == nil {
		return Finding{}, r.err
	}
	return Finding{Best: best, Replications: len(r.leader.outcomes), Unjudged: r.unjudged()}, r.err
}
