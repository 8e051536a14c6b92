package policies

import (
	"testing"
	"time"

	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
)

// BenchmarkCostFollowsFaults grows one thing at a time, at the same number of
// faults, and reports how much dearer a replication gets.
func BenchmarkCostFollowsFaults(b *testing.B) {
	simplex := func(instructions, checkpoints float64, copies int) *modules.Simulator {
		m := modelstest.Machine(modules.CPU, 3/instructions/float64(copies), modelstest.Rate(10))
		f := &m.Modules[0].Faults
		m.Modules[0].Count, f.TransientShare, f.IntermittentShare = copies, 0.85, 0
		m.Workload = modules.Workload{Instructions: instructions, Mix: []modules.Class{{Share: 1, Time: 1, Uses: []int{0}, Unretryable: 0.3}}}
		m.Costs.Retry = 1
		return modelstest.Simulator(b, m, Koren{Retries: 2, Rollbacks: 1, Interval: instructions / checkpoints})
	}
	redundant := func(votes int, bayes bool) *modules.Simulator {
		m := modelstest.Machine(modules.TMR, 0.27, nil) // Shin and Kim's, with the task as the unit of time
		f := &m.Modules[0].Faults
		f.TransientShare, f.IntermittentShare, f.PermanentShare, f.TransientActive = 0.9375, 0, 0.0625, modelstest.Rate(25000)
		m.Costs = modules.Costs{Reconfigure: 0.2}
		if p, _ := NewTMRBayes(m, modules.Plan{Votes: votes}, 0); bayes {
			return modelstest.Simulator(b, m, p)
		}
		return modelstest.Simulator(b, m, TMRReexecute{Votes: votes, Reexecutions: 1})
	}
	for name, pair := range map[string][2]*modules.Simulator{
		"instructions-x10": {simplex(1e11, 100, 1), simplex(1e12, 100, 1)},
		"checkpoints-x10":  {simplex(1e11, 1e5, 1), simplex(1e11, 1e6, 1)},
		"modules-x10":      {simplex(1e11, 100, 1e4), simplex(1e11, 100, 1e5)},
		"votes-x100":       {redundant(10, false), redundant(1000, false)},
		"bayes-votes-x100": {redundant(10, true), redundant(1000, true)},
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			var took [2]time.Duration
			for round := 0; b.Loop(); round++ {
				for i, s := range pair {
					start := time.Now()
					for j := range 1000 {
						modelstest.Replicate(b, s, 1000*round+j, 1)
					}
					took[i] += time.Since(start)
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[0]), "x-cost")
		})
	}
}
