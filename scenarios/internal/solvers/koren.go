package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/koren"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// korenEquations are the approximations of Koren, Koren and Su.
var korenEquations = &solver{
	name:  "Koren's equations",
	knows: is[policies.Koren],
	handles: handles(withoutVoting, exponentialArrivals, latentErrors, unretryableErrors, anyWork,
		features.Any(func(p *policies.Koren) []any {
			return []any{&p.Retries, &p.Rollbacks, &p.EarlierRollbacks, &p.Interval}
		})),
	assumes: korenAssumes,
	optimum: korenOptimum,
	figures: korenFigures,
	excuse:  korenExcuse,
}

func korenAssumes(m modules.Machine, _ modules.Policy) error {
	hasOtherFaults := func(module modules.Module) bool {
		rate, exponential := dist.Rate(module.Faults.TransientActive)
		vanishes := exponential && rate > 0
		return module.Faults.IntermittentShare != 0 || module.Faults.TransientShare != 0 && !vanishes
	}
	return cmp.Or(assume(m.Workload.Instructions > 0, "a workload of instructions"),
		assume(!slices.ContainsFunc(m.Modules, hasOtherFaults), "permanent and exponential transient faults only"))
}

func korenModel(m modules.Machine) koren.Model {
	model := koren.Model{Instructions: m.Workload.Instructions,
		Retry: m.Costs.Retry, Restore: m.Costs.Restore, Reconfigure: m.Costs.Reconfigure, Checkpoint: m.Costs.Checkpoint}
	for _, class := range m.Workload.Mix {
		model.Classes = append(model.Classes, korenClass(m, class))
	}
	return model
}

// korenClass has the sum of the rates of the modules that a class uses, and their other parameters weighted by rate.
func korenClass(m modules.Machine, class modules.Class) koren.Class {
	var permanent, transient, active, covered float64
	for i, module := range m.Modules {
		if !slices.Contains(class.Uses, i) {
			continue
		}
		rate, _ := module.Faults.Rate()
		rate *= float64(module.Copies()) * (1 - module.ECC)
		permanent += rate * module.Faults.PermanentShare
		covered += rate * (1 - module.Latent)
		transientRate := rate * module.Faults.TransientShare
		if transientRate > 0 {
			transient += transientRate
			active += transientRate * module.Faults.TransientActive.Mean()
		}
	}
	c := koren.Class{Share: class.Share, Time: class.Time, Unretryable: class.Unretryable, VanishRate: 1, Coverage: 1}
	c.FaultRate = permanent + transient
	if c.FaultRate > 0 {
		c.PermanentShare = permanent / c.FaultRate
		c.Coverage = min(1, covered/c.FaultRate)
	}
	if transient > 0 {
		c.VanishRate = transient / active
	}
	return c
}

func korenProcedure(m modules.Machine, policy modules.Policy) koren.Procedure {
	p := policy.(policies.Koren)
	return koren.Procedure{Retries: p.Retries, Rollbacks: p.Rollbacks, EarlierRollbacks: p.EarlierRollbacks,
		Interval: max(1, min(m.Workload.Instructions, p.Interval/m.Workload.InstructionTime()))}
}

// korenOptimum gives the retries, the interval or both that the paper's equations favour.
func korenOptimum(m modules.Machine, p modules.Policy, keys []string) *policies.Optimum {
	best, err := korenModel(m).Best(korenProcedure(m, p), slices.Contains(keys, "retries"), slices.Contains(keys, "interval"))
	if err != nil {
		return nil
	}
	optimum := &policies.Optimum{How: "the optimum of Koren's approximate equations", Approximate: true}
	for _, key := range keys {
		switch key {
		case "retries":
			optimum.Values = append(optimum.Values, float64(best.Retries))
		case "interval":
			instruction := m.Workload.InstructionTime()
			time := best.Interval * instruction
			optimum.Values = append(optimum.Values, math.Round(time/instruction)*instruction)
		default:
			return nil
		}
	}
	return optimum
}

func korenExcuse(m modules.Machine, _ modules.Policy, why error) []policies.Figure {
	measure := measures.CompletionTime.Name
	if m.Workload.Instructions > 0 {
		measure = measures.TimePerInstruction.Name
	}
	return []policies.Figure{{Measure: measure, Note: "no approximation: " + why.Error()}}
}

func korenFigures(m modules.Machine, p modules.Policy, _ []float64) []policies.Figure {
	model := korenModel(m)
	r, err := model.Solve(korenProcedure(m, p))
	if err != nil {
		return korenExcuse(m, p, err)
	}
	figures := []policies.Figure{
		{Measure: measures.CompletionTime.Name, Approximate: new(r.TimePerInstruction * model.Instructions)},
		{Measure: measures.TimePerInstruction.Name, Approximate: &r.TimePerInstruction},
		{Measure: measures.IntervalEstimate.Name, Approximate: &r.IntervalEstimate},
	}
	for i, e := range []koren.Events{r.Prompt, r.Latent} {
		for j, chance := range []float64{e.Retry, e.FirstRollback, e.SecondRollback, e.Failure} {
			if chance > 0 {
				figures = append(figures, policies.Figure{Measure: models.KorenEvents()[i][j], Approximate: &chance})
			}
		}
	}
	return figures
}
