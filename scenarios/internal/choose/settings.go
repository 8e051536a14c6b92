package choose

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

// amendment returns the change that some values of the sought keys would bring about, or nil if they are used as given.
func (c *chooser) amendment(values []float64) *catalog.Amendment {
	if c.spec.Amend == nil {
		return nil
	}
	return c.spec.Amend(c.Machine, c.spec.Settings.With(c.sought, values))
}

// axisAmended returns the axis that an amendment changes, or -1.
func (c *chooser) axisAmended(a *catalog.Amendment) int {
	return slices.IndexFunc(c.sought, func(key catalog.OpenKey) bool { return a != nil && key.Index == a.Index })
}

// amendFixedKeys makes the change to a given key that not even the largest values of the sought keys avoid.
func (c *chooser) amendFixedKeys() {
	var largest []float64
	for _, axis := range c.axes {
		largest = append(largest, axis.Max)
	}
	if a := c.amendment(largest); a != nil && c.axisAmended(a) < 0 {
		c.spec.Settings = slices.Clone(c.spec.Settings)
		c.spec.Settings[a.Index] = a.Value
	}
}

// asUsed returns the values that would take the place of some, and the amendment to them if there is one.
func (c *chooser) asUsed(values []float64) ([]float64, *catalog.Amendment) {
	a := c.amendment(values)
	i := c.axisAmended(a)
	if i < 0 {
		return values, nil
	}
	used := slices.Clone(values)
	used[i] = a.Value
	if c.axes[i].Integer {
		used[i] = math.Ceil(used[i])
	}
	if c.axes[i].Whole > 0 {
		used[i] = min(used[i], c.axes[i].Whole)
	}
	return used, a
}

// rivals returns the values that the other policies of this type give to the sought keys.
func (c *chooser) rivals() (rivals []tune.Rival) {
	for _, other := range c.Policies {
		if other.Type != c.spec.Type {
			continue
		}
		rival := tune.Rival{}
		for i, key := range c.sought {
			if value, known := other.Value(c.Machine, key.Key); known {
				rival[i] = c.offerable(i, value)
			}
		}
		if len(rival) > 0 {
			rivals = append(rivals, rival)
		}
	}
	return rivals
}

// offerable returns a number that a choice can hold, and that does what a rival's value on an axis does.
func (c *chooser) offerable(i int, value float64) float64 {
	axis := c.axes[i]
	switch {
	case value == 0 && !axis.Zero: // the key was left out
		return axis.Start
	case math.IsInf(value, 1), c.sought[i].Interval && value > axis.Max:
		return axis.Max
	case axis.Integer:
		return math.Ceil(value)
	}
	return value
}
