// Package spec describes modules and workloads, apart from how they are simulated. Package modules gives its types their public names.
package spec

import (
	"cmp"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
)

// A Kind is what a module is.
type Kind string

// The kinds of module. One that votes, TMR or Lockstep, makes up a whole machine; the others are simplex.
const (
	CPU      Kind = "cpu"
	Memory   Kind = "memory"
	IO       Kind = "io"
	TMR      Kind = "tmr"
	Lockstep Kind = "lockstep"
)

// Votes reports whether a module of the kind is replicas that vote.
func (k Kind) Votes() bool { return k == TMR || k == Lockstep }

// A Module is a part that can be replaced. With only its Faults set, every
// error is detected the moment that a fault turns active.
type Module struct {
	Name     string
	Kind     Kind
	Count    int // independent copies; 0 means 1
	Replicas int // TMR: 3, 5 or 7; 0 means 3
	Faults   faults.Process

	// Latent is the share of errors that are not detected at once: 1 - coverage.
	Latent float64
	// Latency is the time until a latent error is detected. If nil, it is a
	// geometric number of instructions where there is a mix, and else endless.
	Latency dist.Dist

	ECC     float64   // memory: the share of faults that the code corrects
	Scrub   float64   // memory: the period of a scrub that finds every latent error; 0 for none
	Timeout float64   // how long the job stands still before an error is detected
	Voter   dist.Dist // with voting: the time between voter faults; nil for none

	Reconfigure dist.Dist // the time to replace it; nil for the machine's cost
	Spares      *Spares   // nil for as many as it takes
	Common      *Common   // nil if its copies fail only one by one
}

// Spares are the pool from which a module's copies are replaced.
type Spares struct {
	Count int // with voting, each is a whole set of replicas
	// Repair is the time until a copy that was taken out joins the pool. In a mission it may be nil, for never.
	Repair dist.Dist
}

// Common faults strike a whole domain of copies, such as a rack. Each domain holds one at a time.
type Common struct {
	Faults faults.Process // of one domain
	Size   int            // copies in a domain, which must divide their number; 0 means all
}

// Domains returns the number of domains into which common faults cut the copies.
func (m Module) Domains() int {
	switch {
	case m.Common == nil:
		return 0
	case m.Common.Size == 0 || m.Kind.Votes():
		return 1
	}
	return m.Copies() / m.Common.Size
}

// Copies returns the number of copies of the module.
func (m Module) Copies() int { return max(1, m.Count) }

// Voters returns the number of replicas that vote, which is 0 for a simplex module.
func (m Module) Voters() int {
	const pair, triple = 2, 3
	switch m.Kind {
	case Lockstep:
		return pair
	case TMR:
		return cmp.Or(m.Replicas, triple)
	}
	return 0
}

// DomainSize returns the number of copies or replicas that one common fault strikes.
func (m Module) DomainSize() int {
	if m.Kind.Votes() {
		return m.Voters()
	}
	return m.Copies() / m.Domains()
}

// PoolInService reports that the module starts with some of its spares in repair.
func (m Module) PoolInService() bool {
	return m.Faults.InService && m.Spares != nil && m.Spares.Repair != nil
}

// RemovalRate returns the rate at which a pool in service is taken to have received copies: one for each arrival, and a domain
// for each common one.
func (m Module) RemovalRate() float64 {
	rate := arrivalRate(m.Faults)
	if m.Common != nil {
		rate += arrivalRate(m.Common.Faults)
	}
	return float64(m.Copies()) * rate
}

// arrivalRate returns that of one copy or domain in the long run.
func arrivalRate(p faults.Process) float64 {
	switch {
	case p.Log != nil:
		return float64(len(p.Log.Faults)) / float64(max(1, p.Log.Modules)) / p.Log.Until
	case p.Arrival == nil:
		return 0
	}
	return 1 / p.Arrival.Mean()
}
