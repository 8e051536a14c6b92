package study

import "github.com/faultsim/faultsim/sim"

// An Observation is a value that a file of samples shows: Offset plus Scale times a column.
type Observation struct {
	Policy, Name  string
	Column        int
	Scale, Offset float64
}

// Show has a file of samples show a column, times a scale. Where no policies compete, the policy is "".
func (c *Columns) Show(policy, name string, column int, scale float64) {
	c.Shown = append(c.Shown, Observation{Policy: policy, Name: name, Column: column, Scale: scale})
}

// AddShown returns a new column that belongs to no policy, and is shown as it is.
func (c *Columns) AddShown(name string) int {
	column := c.Add(name)
	c.Show("", name, column, 1)
	return column
}

// A Play is one of the ways in which a policy went through a replication. Their weights add up to 1.
type Play struct {
	Policy, Kind string
	Weight       float64
	Row          []float64
}

// A Replayer runs a replication and tells of each play, whose row is valid only during the call.
type Replayer func(replication uint64, tell func(Play)) error

// A Weighted experiment may fill its columns from several plays.
type Weighted interface {
	// Replayers returns what makes each worker's replayer, or nil if the rows are raw as they are.
	Replayers(key sim.Key) func() Replayer
}
