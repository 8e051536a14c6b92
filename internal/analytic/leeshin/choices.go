package leeshin

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
)

// A choice is a retry limit, and what comes of it.
type choice struct {
	limit float64
	// For a new fault: the mean length of the retry, and the chances that it
	// outlasts a transient fault, outlasts an intermittent one, or fails.
	firstLength, transient, intermittent, firstFailure float64
	// The same for a returning fault.
	repeatLength, repeatSuccess, repeatFailure float64
}

func (m Model) choose(limit float64) choice {
	if limit == 0 {
		return choice{firstFailure: 1, repeatFailure: 1}
	}
	c := choice{limit: limit, repeatLength: m.IntermittentActive.LimitedMean(limit),
		repeatSuccess: m.IntermittentActive.CDF(limit), repeatFailure: dist.Survival(m.IntermittentActive, limit)}
	c.transient = m.TransientShare * m.TransientActive.CDF(limit)
	c.intermittent = m.IntermittentShare * c.repeatSuccess
	c.firstFailure = m.PermanentShare + m.TransientShare*dist.Survival(m.TransientActive, limit) + m.IntermittentShare*c.repeatFailure
	c.firstLength = m.TransientShare*m.TransientActive.LimitedMean(limit) + m.IntermittentShare*c.repeatLength
	if m.PermanentShare > 0 {
		c.firstLength += m.PermanentShare * limit
	}
	return m.Background.interrupt(c, m)
}

// firstCost is V2 - K (equation 2), given what is saved against restarting by
// going on with a healthy module, or with a benign fault.
func (c *choice) firstCost(healthy, benign float64) float64 {
	return c.firstLength - c.transient*healthy - c.intermittent*benign
}

// repeatCost is V3 - K (equation 3).
func (c *choice) repeatCost(benign float64) float64 { return c.repeatLength - c.repeatSuccess*benign }

// choices are the limits that a rule may pick from, in order. The cost of a
// limit can have several dips, so all are tried.
type choices struct{ first, repeat []choice }

func newChoices(m Model, rule Rule) *choices {
	if !rule.optimal {
		only := []choice{m.choose(rule.duration)}
		return &choices{only, only}
	}
	var active []dist.Dist
	if m.TransientShare > 0 {
		active = append(active, m.TransientActive)
	}
	if m.IntermittentShare > 0 {
		active = append(active, m.IntermittentActive)
	}
	var all []choice
	for _, limit := range limits(160, active...) {
		all = append(all, m.choose(limit))
	}
	c := &choices{first: all, repeat: all}
	if m.PermanentShare > 0 {
		c.first = all[:len(all)-1]
	}
	if rule.once || m.IntermittentShare == 0 {
		c.repeat = all[:1]
	}
	return c
}

// limits returns 0, n quantiles of each active time, and +Inf.
func limits(n int, active ...dist.Dist) []float64 {
	all := []float64{0, math.Inf(1)}
	for _, d := range active {
		for i := range n {
			// Even steps in the cube root of the cumulative hazard, which runs to 27.
			root := 3 * float64(i+1) / float64(n)
			limit := max(d.Quantile(-math.Expm1(-root*root*root)), math.SmallestNonzeroFloat64)
			if _, continuous := d.(dist.Continuous); !continuous {
				limit *= 1 + 1e-6 // clear of the atom, whatever the clock's rounding
			}
			all = append(all, limit)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// tiedCosts is the relative gap within which two costs are equal.
const tiedCosts = 1e-14

// best returns the index of the cheapest choice. A tie with retrying for ever goes to that.
func best(among []choice, scale float64, cost func(*choice) float64) int {
	cheapest, least := 0, cost(&among[0])
	for i := 1; i < len(among); i++ {
		if c := cost(&among[i]); c < least {
			cheapest, least = i, c
		}
	}
	if last := len(among) - 1; cheapest > 0 && math.IsInf(among[last].limit, 1) && cost(&among[last]) <= least+tiedCosts*scale {
		return last
	}
	return cheapest
}

func (c *choices) bestFirst(healthy, benign float64) int {
	return best(c.first, math.Abs(healthy), func(c *choice) float64 { return c.firstCost(healthy, benign) })
}

func (c *choices) bestRepeat(benign float64) int {
	return best(c.repeat, math.Abs(benign), func(c *choice) float64 { return c.repeatCost(benign) })
}

// polish looks for a better limit between the neighbours of the best one.
func (m Model) polish(among []choice, i int, cost func(choice) float64) float64 {
	if i == 0 || i == len(among)-1 || math.IsInf(among[i+1].limit, 1) {
		return among[i].limit
	}
	low, high := among[i-1].limit, among[i+1].limit
	for range 40 {
		if third := (high - low) / 3; cost(m.choose(low+third)) < cost(m.choose(high-third)) {
			high -= third
		} else {
			low += third
		}
	}
	if cost(m.choose(high)) < cost(among[i]) {
		return high
	}
	return among[i].limit
}
