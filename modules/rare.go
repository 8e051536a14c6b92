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

// span returns how long a replication takes without faults, but for checkpoints and votes.
func (m Machine) span() float64 {
	return m.Workload.Length().Mean() * float64(max(1, m.Workload.Tasks))
}

// Rarity tells of the machine's faults that are too rare to sample without a bias.
func (m Machine) Rarity() faults.Rarity { return faults.RarityOf(m.allGroups(), m.span()) }

// Bias returns one for the machine's faults, or nil. See [faults.NewBias].
func (m Machine) Bias(mix faults.Mixture) *faults.Bias {
	return faults.NewBias(m.allGroups(), m.span(), mix)
}

// SetBias prepares the simulator for importance sampling. Each replication is then played twice, after Reset and after
// ResetBiased, and a mean is the sum of what the two give, each times its weight.
func (s *Simulator) SetBias(b *faults.Bias, key sim.Key) { s.faults.SetBias(b, key) }

// ResetBiased is like Reset, for a replication that is drawn from the bias.
func (s *Simulator) ResetBiased(replication uint64) {
	s.faults.ResetBiased(replication)
	s.resetMachine(replication)
}

// MeanWeight returns that of the replication so far, in a mean such as that of the time. The plain one counts unless it has
// met a rare fault, and the biased one only if it has. So the faults that are not rare add no noise of weights.
func (s *Simulator) MeanWeight(biased bool) float64 {
	switch {
	case biased != s.faults.MetRareFault():
		return 0
	case biased:
		return 1 / s.faults.BiasRatio()
	}
	return 1
}

// ChanceWeight returns that of the replication so far, plain or biased, in the chance of something rare.
// One in so many plain replications has a biased twin. The weight is below 1: Veach and Guibas's balance heuristic.
func (s *Simulator) ChanceWeight(oneIn uint64) float64 {
	return 1 / (1 + s.faults.BiasRatio()/float64(oneIn))
}
