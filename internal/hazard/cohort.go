package hazard

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// many is the number of copies from which a Cohort costs less than a draw for each.
const many = 32

// SuitsCohort reports that there are many copies, whose first failures never tie. Events of one instant
// come in the order in which they were scheduled, and a cohort, which schedules late, would change that.
func SuitsCohort(life dist.Dist, copies int, inService bool) bool {
	_, hasDensity := life.(dist.Continuous)
	return copies >= many && (hasDensity || inService)
}

// A Cohort draws the first failures of many like copies in order, so that those which never come cost nothing.
//
// It fires at the rate of all copies together, in the time of their hazard, and each event is for a copy
// chosen at random. A copy's first event is its failure, and the caller passes over the others. So the events do not
// depend on what became of any copy, and all policies meet the same. It is not safe for concurrent use.
type Cohort struct {
	First, Later *Table // the laws of a first life, and of one after a renewal
	perCopy      float64
	hazard, age  float64 // at the latest event
}

// NewCohort returns a cohort of copies that start new, or in service.
func NewCohort(life dist.Dist, copies int, inService bool) *Cohort {
	c := &Cohort{Later: NewTable(Of(life)), perCopy: 1 / float64(copies)}
	c.First = c.Later
	if inService {
		c.First = NewTable(Of(life).Residual())
	}
	return c
}

// Reset goes back to time 0.
func (c *Cohort) Reset() { c.hazard, c.age = 0, 0 }

// Next returns the time from the latest event to the next.
func (c *Cohort) Next(stream *sim.Stream) float64 {
	c.hazard += stream.Exp() * c.perCopy
	age := c.First.AgeAt(c.hazard)
	if !(age > c.age) { // by the table's rounding
		return 0
	}
	wait := age - c.age
	c.age = age
	return wait
}
