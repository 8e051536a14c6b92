// Package houshin solves one retry across several modules, after Hou and Shin,
// "Determination of an optimal retry time in multiple-module computing systems".
// A fault has just struck one module, and T is the first moment at which no
// fault is active in any.
package houshin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/markov"
)

// Limits on the states of the whole chain, and of one set of like modules.
const (
	maxStates      = 2e7
	maxGroupStates = 2e6
)

// Up to this many states the chain is stored, and no stiffness defeats it.
const maxStored = 1100

// A Group is some like modules.
type Group struct {
	analytic.Module
	Count int
}

// A Solver holds the chain of a system. It is not safe for concurrent use.
type Solver struct {
	*markov.Passage // the distribution of T

	product   *product
	stored    *markov.Chain
	start     []float64 // of the stored chain
	permanent bool
	clearOdds float64 // the chance of being clear once every module holds intermittent faults
}

// Options choose among the variants of the model. The zero Options strike each module alike, as the paper does.
type Options struct {
	// ByRate makes the first fault strike each module in proportion to its arrival rate. Otherwise
	// each module that can fail is as likely to be struck first; if none can, each module is.
	ByRate bool
	// Shortcut gives the paper's (1 - ppf) Prs(t), in which only the first fault can be permanent.
	// Otherwise a permanent fault that arrives during the retry dooms it.
	Shortcut bool
}

// weight is that with which a group is struck first.
func (o Options) weight(g Group) float64 {
	if o.ByRate {
		return float64(g.Count) * g.ArrivalRate
	}
	return float64(g.Count)
}

// withoutIdle drops the groups that cannot fail, unless no other is left.
func withoutIdle(groups []Group) []Group {
	failing := slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return g.ArrivalRate == 0 })
	if len(failing) == 0 {
		return groups
	}
	return failing
}

// New returns the solver of a system.
func New(groups []Group, options Options) (*Solver, error) {
	groups = lump(withoutIdle(groups))
	s := &Solver{clearOdds: 1}
	states, total := 1.0, 0.0
	for _, g := range groups {
		size := g.states()
		states *= size
		if size > maxGroupStates || states > maxStates {
			return nil, fmt.Errorf("%w: the chain has over %g states, or over %g for one set of like modules",
				markov.ErrTooLarge, maxStates, maxGroupStates)
		}
		total += options.weight(g)
		s.permanent = s.permanent || g.PermanentShare > 0
		if g.IntermittentShare > 0 && g.ArrivalRate > 0 {
			s.clearOdds *= math.Pow(g.CalmRate/(g.CalmRate+g.ReappearRate), float64(g.Count*g.MaxFaults))
		}
	}
	if !(total > 0) || math.IsInf(total, 1) {
		return nil, errors.New("undefined unless some module can fail, and each at a finite rate")
	}
	factors := make([]*factor, len(groups))
	for i, g := range groups {
		factors[i] = g.factor(!options.Shortcut, options.weight(g)/total)
	}
	if states > maxStored {
		s.product = newProduct(factors)
		s.Passage = markov.NewPassage(s.product.uniformized(s.permanent))
		return s, nil
	}
	whole := factors[0]
	for _, f := range factors[1:] {
		whole = whole.times(f)
	}
	var err error
	if s.stored, s.start, err = whole.chain(); err != nil {
		return nil, err
	}
	s.Passage = s.stored.Passage(s.start)
	return s, nil
}

// lump merges groups whose modules are alike.
func lump(groups []Group) (lumped []Group) {
	for _, g := range groups {
		g.MaxFaults = max(1, g.MaxFaults)
		if i := slices.IndexFunc(lumped, func(other Group) bool { return other.Module == g.Module }); i >= 0 {
			lumped[i].Count += g.Count
		} else {
			lumped = append(lumped, g)
		}
	}
	return lumped
}

// ClearTime returns E[T], and a bound on that mean from any state.
func (s *Solver) ClearTime() (mean, longest float64, err error) {
	switch {
	case s.permanent:
		return math.Inf(1), math.Inf(1), nil
	case s.product != nil:
		return s.product.clearTime(s.clearOdds)
	}
	factors, err := s.stored.Factor()
	if err != nil {
		return 0, 0, err
	}
	means, err := factors.Accumulate(slices.Repeat([]float64{1}, len(s.start)))
	if err != nil {
		return 0, 0, err
	}
	for state, p := range s.start {
		mean += p * means[state]
	}
	return mean, slices.Max(means), nil
}

// A costRule says what a retry with period t is taken to cost. The cost never falls as t grows.
type costRule struct {
	cost   func(t float64, at markov.Point) float64
	source string // ends the reason why no period pays
}

// Period returns the least retry period t that pays, E[min(t, T)] <= P(t) reconfigure, and that
// succeeds with the required probability (equation 4.8). If there is none, it returns 0 and the reason.
func (s *Solver) Period(required, reconfigure float64) (period float64, whyNot string, err error) {
	const rounding = 1e-9 // so that noise does not decide where a retry just breaks even
	meanLength := func(_ float64, at markov.Point) float64 { return at.Waited * (1 - rounding) }
	return s.leastPeriod(required, reconfigure, costRule{cost: meanLength})
}

// PaperPeriod is like Period, but charges every retry for its whole period: t <= P(t) reconfigure (equation 4.7).
func (s *Solver) PaperPeriod(required, reconfigure float64) (period float64, whyNot string, err error) {
	wholePeriod := func(t float64, _ markov.Point) float64 { return t }
	return s.leastPeriod(required, reconfigure, costRule{cost: wholePeriod, source: " (equation 4.7)"})
}

func (s *Solver) leastPeriod(required, reconfigure float64, rule costRule) (period float64, whyNot string, err error) {
	at := func(t float64) markov.Point {
		point, failure := s.At(t)
		err = cmp.Or(err, failure)
		return point
	}
	succeeds := func(t float64) bool { return at(t).Reached >= required }
	meets := func(t float64) bool {
		point := at(t)
		return point.Reached >= required && rule.cost(t, point) <= point.Reached*reconfigure
	}
	longerMayServe := func(t float64) bool {
		return rule.cost(t, at(t)) < s.Ceiling()*reconfigure && s.Ceiling() >= required
	}
	// Upwards, since short times take few steps.
	const firstShare, growth = 1e-12, 1.01
	before := 0.0
	t := max(reconfigure*firstShare, 1e-300) // a subnormal time would not grow
	for err == nil && !math.IsInf(t, 1) && longerMayServe(before) {
		if !succeeds(before) && succeeds(t) {
			// The two conditions may hold together only just here, between two steps.
			t = bisect(before, t, succeeds)
		}
		if meets(t) {
			period = bisect(before, t, meets)
			return period, "", err
		}
		before = t
		t *= growth
	}
	if err != nil {
		return 0, "", err
	}
	if s.Ceiling() < required {
		return 0, fmt.Sprintf("however long it lasts, "+
			"a retry succeeds with a probability below the required %g (equation 4.8)", required), nil
	}
	if required == 0 {
		return 0, "every retry costs more than it can be expected to save" + rule.source, nil
	}
	return 0, fmt.Sprintf("a retry long enough to succeed with probability %g "+
		"costs more than it can be expected to save%s", required, rule.source), nil
}

// bisect returns where a condition that fails at low and holds at high begins to hold.
func bisect(low, high float64, holds func(float64) bool) float64 {
	for range 40 {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
