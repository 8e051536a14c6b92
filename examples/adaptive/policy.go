package main

import (
	"math"

	"github.com/faultsim/faultsim/modules"
)

// adaptive estimates the mean time between faults as it goes, and checkpoints by Daly's rule.
type adaptive struct {
	cost, guess   float64 // of a checkpoint; of the mean time between faults
	faults, clock float64 // what it has seen in this replication
}

func (p *adaptive) Decide(i *modules.Incident) modules.Action {
	if i.Last == 0 { // a new error
		p.faults++
	}
	p.clock = i.Clock()
	isSpoiled := i.Last == modules.RollBack // the checkpoint was at fault, not the module
	return modules.Action{Kind: modules.RollBack, Reconfigure: !isSpoiled}
}

func (p *adaptive) Plan() modules.Plan {
	mtbf := (p.guess + p.clock) / (1 + p.faults) // the guess counts as one fault
	return modules.Plan{Interval: daly(p.cost, mtbf)}
}

func (p *adaptive) Clone() modules.Learner  { return &adaptive{cost: p.cost, guess: p.guess} }
func (p *adaptive) Forget()                 { *p = adaptive{cost: p.cost, guess: p.guess} }
func (p *adaptive) Observe(modules.Outcome) {}

// daly is Daly's higher-order estimate of the best interval.
func daly(cost, mtbf float64) float64 {
	f := cost / (2 * mtbf)
	if f >= 1 {
		return mtbf
	}
	return math.Sqrt(2*cost*mtbf)*(1+math.Sqrt(f)/3+f/9) - cost
}
