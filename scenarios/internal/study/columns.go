package study

import (
	"encoding/json"
	"fmt"

	"github.com/faultsim/faultsim/sim/stats"
)

// Columns deals out the places in a replication's row. Only what can vary gets one.
type Columns struct {
	stats.Layout
	// Names has one of its own for each column. Saved work holds them, and is read by them.
	Names []string
	// Shown are the values that a file of samples has.
	Shown []Observation
}

// Add returns a new column.
func (c *Columns) Add(name string) int {
	c.Names = append(c.Names, name)
	c.Columns++
	return c.Columns - 1
}

// AddNumbered returns the first of some new columns, whose names end in their numbers from 1.
func (c *Columns) AddNumbered(name string, count int) (first int) {
	first = c.Columns
	for i := range count {
		c.Add(fmt.Sprint(name, " ", i+1))
	}
	return first
}

// KeepFromEmpty adds a column if there is none, as a row needs one.
func (c *Columns) KeepFromEmpty() {
	if c.Columns == 0 {
		c.Add("unused")
	}
}

// Rank asks for the quantiles of a column whose values cannot be below floor.
func (c *Columns) Rank(column int, floor float64) {
	c.Ranked = append(c.Ranked, stats.Ranked{Column: column, Floor: floor})
}

// A Sampling is all that trial runs decided about how to fill the columns, as JSON that only its study understands.
type Sampling = json.RawMessage

// Indicator returns 1 if something happened, and else 0.
func Indicator(happened bool) float64 {
	one := 0 // as an integer, it compiles without a branch
	if happened {
		one = 1
	}
	return float64(one)
}
