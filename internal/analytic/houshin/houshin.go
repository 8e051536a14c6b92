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

// Limits on the search for the likely states of a larger chain.
const (
	leastListed = 1000 // costs about a millisecond
	maxListed   = 5e5
	// Listing a state costs many times what a state of the whole chain does, so a search that fails must fail early.
	wholePerListed  = 200
	maxSearchGroups = 40 // with more, the states with three faults alone pass maxListed
	maxSearchLoad   = 8  // with more faults active on average, a retry takes more jumps than a search may follow
)

// A Group is some like modules.
type Group struct {
	analytic.Module
	Count int
}

// A Solver holds the chain of a system. It is not safe for concurrent use.
type Solver struct {
	passage *markov.Passage // the distribution of T

	groups []Group
	struck []float64 // the chance that each group is struck first
	doom   bool      // a permanent fault may arrive during the retry
	states float64   // of the whole chain; infinite if that is past the limits

	likely  *search // nil once the whole chain is built
	dropped float64 // bounds the chance of visiting a state that the passage lacks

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
	s := &Solver{groups: groups, doom: !options.Shortcut, states: 1, clearOdds: 1}
	total := 0.0
	for _, g := range groups {
		size := g.states()
		s.states *= size
		if !(size <= maxGroupStates && s.states <= maxStates) {
			s.states = math.Inf(1)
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
	doomed := 0.0 // the chance that the first fault is permanent
	for i, g := range groups {
		s.struck = append(s.struck, options.weight(g)/total)
		doomed += s.struck[i] * g.PermanentShare
	}
	if s.states <= maxStored || len(groups) > maxSearchGroups || load(groups) > maxSearchLoad {
		return s, s.buildWhole()
	}
	listed := min(maxListed, max(leastListed, s.states/wholePerListed))
	s.likely = newSearch(groups, s.doom, s.struck, int(listed))
	return s, s.buildLikely(func() float64 {
		if doomed > 0 {
			return min(s.likely.cleared, doomed)
		}
		return s.likely.cleared
	})
}

// load returns about how many new faults are active at once.
func load(groups []Group) (active float64) {
	for _, g := range groups {
		each := 0.0
		if g.TransientShare > 0 {
			each += g.ArrivalRate * g.TransientShare / g.VanishRate
		}
		if g.IntermittentShare > 0 {
			each += g.ArrivalRate * g.IntermittentShare / g.CalmRate
		}
		active += min(float64(g.Count)*each, g.slots())
	}
	return active
}

// buildLikely leaves out states that are negligible beside the given chance. If too many remain, it builds the whole chain.
func (s *Solver) buildLikely(chance func() float64) (err error) {
	if !s.likely.settle(unitStake, chance) {
		return s.buildWhole()
	}
	s.dropped = s.likely.atStake(unitStake)
	s.passage, err = s.likely.passage()
	return err
}

func (s *Solver) buildWhole() (err error) {
	if math.IsInf(s.states, 1) {
		return fmt.Errorf("%w: the chain has over %g states, or over %g for one set of like modules, and too many of them matter",
			markov.ErrTooLarge, maxStates, maxGroupStates)
	}
	s.likely = nil
	s.dropped = 0
	factors := make([]*factor, len(s.groups))
	for i, g := range s.groups {
		factors[i] = g.factor(s.doom, s.struck[i])
	}
	if s.states > maxStored {
		s.product = newProduct(factors)
		s.passage = markov.NewPassage(s.product.uniformized(s.permanent))
		return nil
	}
	whole := factors[0]
	for _, f := range factors[1:] {
		whole = whole.times(f)
	}
	if s.stored, s.start, err = whole.chain(); err != nil {
		return err
	}
	s.passage = s.stored.Passage(s.start)
	return nil
}

// At returns the distribution of T at time t.
func (s *Solver) At(t float64) (markov.Point, error) {
	point, err := s.passage.At(t)
	if err != nil || s.dropped*t <= dropTolerance*point.Waited {
		return point, err
	}
	// A retry that left the likely states might last for all of t. The headroom spares later times a new chain.
	const headroom = 100
	if err := s.buildLikely(func() float64 { return point.Waited / t / headroom }); err != nil {
		return markov.Point{}, err
	}
	return s.passage.At(t)
}

// Ceiling bounds the probability that a retry ever succeeds.
func (s *Solver) Ceiling() float64 { return s.passage.Ceiling() }

// lump merges groups whose modules are alike.
func lump(groups []Group) (lumped []Group) {
	index := map[analytic.Module]int{}
	for _, g := range groups {
		g.MaxFaults = max(1, g.MaxFaults)
		if i, seen := index[g.Module]; seen {
			lumped[i].Count += g.Count
		} else {
			index[g.Module] = len(lumped)
			lumped = append(lumped, g)
		}
	}
	return lumped
}

// ClearTime returns E[T], and a bound on that mean from any state that is not left out.
func (s *Solver) ClearTime() (mean, longest float64, err error) {
	if s.permanent {
		return math.Inf(1), math.Inf(1), nil
	}
	if s.likely != nil {
		left := timeLeft(s.groups)
		if s.likely.settle(left, func() float64 { return s.likely.time }) {
			return s.likely.time, left(s.likely.mostIntermittent()), nil
		}
		if err := s.buildWhole(); err != nil {
			return 0, 0, err
		}
	}
	if s.product != nil {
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
