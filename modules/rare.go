package modules

import (
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/sim"
)

// allGroups returns every fault process that a simulator of the machine runs.
func (m Machine) allGroups() []faults.Group {
	groups := m.Groups()
	if m.Redundant() {
		groups = withVoter(groups, m.Modules[0])
	}
	return append(groups, m.CommonGroups()...)
}

// Bias returns nil unless some of the machine's faults are too rare to sample without one. See [faults.NewBias].
func (m Machine) Bias(span, stretch float64) *faults.Bias {
	return faults.NewBias(m.allGroups(), span, stretch)
}

// SetBias prepares the simulator for importance sampling. A mean is then the sum of two:
// of what unbiased replications give where they meet no rare fault, and of what biased ones give,
// times their weight, where they meet one.
func (s *Simulator) SetBias(b *faults.Bias, key sim.Key) { s.faults.SetBias(b, key) }

// ResetBiased is like Reset, for a replication in which rare faults are common.
func (s *Simulator) ResetBiased(replication uint64) {
	s.faults.ResetBiased(replication)
	s.resetMachine(replication)
}

// MetRareFault reports whether the replication has so far.
func (s *Simulator) MetRareFault() bool { return s.faults.MetRareFault() }

// Weight returns that of a biased replication so far.
func (s *Simulator) Weight() float64 { return s.faults.Weight() }
