// Package bias makes rare faults common, for importance sampling. A [Bias] plans a mixture of ways to fail,
// and a [Weigher] draws from it and keeps the likelihood ratio. It knows the faults only as each [Group] describes them.
package bias

import "github.com/faultsim/faultsim/faults/dist"

// A Kind is the way in which a fault lives.
type Kind uint8

// The kinds of fault.
const (
	Transient Kind = iota
	Intermittent
	Permanent
)

// A Fault is what a weight needs to know of one.
type Fault struct {
	Group int
	Kind  Kind
}

// A Group is what a bias needs to know of some like copies, in a replication of some span.
type Group struct {
	Count int
	// Clocks is how many follow the Laws. It is 0 for arrivals that have no hazard to scale.
	Clocks int
	Laws   [waitClasses]Law
	// Expected is about how many faults arrive in all, and ExpectedLater how many follow from one later wait.
	Expected, ExpectedLater float64
	Shares                  [Permanent + 1]float64
	Active                  [Permanent]dist.Dist
	Arrays                  bool // the copies are memory arrays, whose faults can be aimed
}
