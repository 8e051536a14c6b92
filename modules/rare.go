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

// MissionBias returns one for a mission of so many tasks under a plan, or nil if no fault can be biased.
func (m Machine) MissionBias(plan Plan, tasks float64) *faults.Bias {
	const farthestReach = 11 // standard deviations, which leave a chance of about 1e-28
	groups := m.allGroups()
	work := m.Workload.Length().Mean()
	// Faults must meet within a period or two, a task or a piece, or while one lasts or its copy is in repair.
	windows := []float64{2 * m.Workload.Period, work, work / float64(max(1, plan.Votes))}
	for _, g := range groups {
		if g.TransientShare > 0 {
			windows = append(windows, max(work, 2*g.TransientActive.Mean()))
		}
	}
	var spares int
	for _, module := range m.Modules {
		if module.Spares == nil {
			continue
		}
		spares = max(spares, module.Spares.Count)
		if module.Spares.Repair != nil {
			windows = append(windows, module.Spares.Repair.Mean())
		}
	}
	toOutvote := (m.Modules[0].Voters() + 1) / 2
	needed := float64(spares+1) * float64(max(1, toOutvote))
	mix := faults.Mixture{Stretch: 1, Reach: min(farthestReach, faults.ReachFor(needed)), Every: true, Windows: windows}
	return faults.NewBias(groups, tasks*m.Workload.Period, mix)
}

// SetBias prepares the simulator for importance sampling. Each replication is then played twice, after Reset and after
// ResetBiased, and a mean is the sum of what the two give, each times its weight.
func (s *Simulator) SetBias(b *faults.Bias, key sim.Key) { s.faults.SetBias(b, key) }

// ResetBiased is like Reset, for a replication that is drawn from the bias.
func (s *Simulator) ResetBiased(replication uint64) {
	s.faults.ResetBiased(replication)
	s.resetMachine(replication, true)
}

// UntilFault returns the time in which no fault arrives or changes, which may be +Inf.
func (s *Simulator) UntilFault() float64 { return s.faults.UntilNext() }

// biasRatio returns how much likelier the replication so far is under the bias.
func (s *Simulator) biasRatio() float64 {
	if s.reconfigurer == nil {
		return s.faults.BiasRatio()
	}
	return s.faults.BiasRatio() * s.reconfigurer.BiasRatio()
}

// MeanWeight returns that of the replication so far, in a mean such as that of the time. The plain one counts unless it has
// met a rare fault, and the biased one only if it has. So the faults that are not rare add no noise of weights.
func (s *Simulator) MeanWeight(biased bool) float64 {
	switch {
	case biased != s.faults.MetRareFault():
		return 0
	case biased:
		return 1 / s.biasRatio()
	}
	return 1
}

// ChanceWeight returns that of the replication so far, plain or biased, in the chance of something rare.
// One in so many plain replications has a biased twin. The weight is below 1: Veach and Guibas's balance heuristic.
func (s *Simulator) ChanceWeight(oneIn uint64) float64 {
	return 1 / (1 + s.biasRatio()/float64(oneIn))
}
