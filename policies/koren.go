package policies

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/koren"
	"github.com/faultsim/faultsim/modules"
)

// Koren is the procedure (KT, KB, KE) of Koren, Koren and Su. It retries the
// instruction, replays from the last checkpoint, and replays from the one
// before, each so many times. Then it reconfigures and restarts.
type Koren struct {
	Retries, Rollbacks, EarlierRollbacks int
	Interval                             float64 // running time between checkpoints
}

// Plan implements [modules.Planner].
func (p Koren) Plan() modules.Plan { return modules.Plan{Interval: p.Interval} }

// Decide implements [modules.Policy].
func (p Koren) Decide(i *modules.Incident) modules.Action {
	switch {
	case i.Retries < p.Retries:
		return modules.Action{Kind: modules.RetryInstruction}
	case i.Replays < p.Rollbacks:
		return modules.Action{Kind: modules.Replay}
	case i.Replays < p.Rollbacks+p.EarlierRollbacks:
		return modules.Action{Kind: modules.Replay, Back: 1}
	}
	return modules.Reconfigure()
}

// Explain implements [modules.Explainer].
func (p Koren) Explain(i *modules.Incident) string {
	return fmt.Sprintf("%d of %d retries and %d of %d replays are spent", i.Retries, p.Retries, i.Replays, p.Rollbacks+p.EarlierRollbacks)
}

// korenModel gives each class the sum of the rates of the modules that it uses,
// and their other parameters weighted by rate.
func korenModel(m modules.Machine) (koren.Model, error) {
	model := koren.Model{Instructions: m.Workload.Instructions,
		Retry: m.Costs.Retry, Restore: m.Costs.Restore, Reconfigure: m.Costs.Reconfigure, Checkpoint: m.Costs.Checkpoint}
	err := cmp.Or(assume(model.Instructions > 0, "a workload of instructions"), plainMachine(m), exponentialArrivals(m),
		assume(everyModule(m, func(module modules.Module) bool {
			rate, ok := dist.Rate(module.Faults.TransientActive)
			return module.Faults.IntermittentShare == 0 && (module.Faults.TransientShare == 0 || ok && rate > 0)
		}), "permanent and exponential transient faults only"),
		assume(everyModule(m, func(module modules.Module) bool {
			return module.Latency == nil && module.Scrub == 0 && module.Timeout == 0
		}),
			"a geometric latency, with no scrub or timeout"))
	if err != nil {
		return model, err
	}
	for _, class := range m.Workload.Mix {
		c := koren.Class{Share: class.Share, Time: class.Time, Unretryable: class.Unretryable, VanishRate: 1, Coverage: 1}
		var permanent, transient, active, covered float64
		for i, module := range m.Modules {
			if rate, _ := module.Faults.Rate(); slices.Contains(class.Uses, i) {
				rate *= float64(module.Copies()) * (1 - module.ECC)
				permanent, covered = permanent+rate*module.Faults.PermanentShare, covered+rate*(1-module.Latent)
				if rate *= module.Faults.TransientShare; rate > 0 {
					transient, active = transient+rate, active+rate*module.Faults.TransientActive.Mean()
				}
			}
		}
		if c.FaultRate = permanent + transient; c.FaultRate > 0 {
			c.PermanentShare, c.Coverage = permanent/c.FaultRate, min(1, covered/c.FaultRate)
		}
		if transient > 0 {
			c.VanishRate = transient / active
		}
		model.Classes = append(model.Classes, c)
	}
	return model, nil
}

func (p Koren) procedure(m modules.Machine) koren.Procedure {
	return koren.Procedure{Retries: p.Retries, Rollbacks: p.Rollbacks, EarlierRollbacks: p.EarlierRollbacks,
		Interval: max(1, min(m.Workload.Instructions, p.Interval/m.Workload.InstructionTime()))}
}

// Best returns p with the retries, the interval or both that the paper's equations favour.
func (p Koren) Best(m modules.Machine, retries, interval bool) (Koren, error) {
	model, err := korenModel(m)
	if err != nil {
		return p, err
	}
	best, err := model.Best(p.procedure(m), retries, interval)
	p.Retries, p.Interval = best.Retries, best.Interval*m.Workload.InstructionTime()
	return p, err
}

// Optimum implements [Optimizer], for the retries and the interval.
func (p Koren) Optimum(m modules.Machine, keys []string) *Optimum {
	best, err := p.Best(m, slices.Contains(keys, "retries"), slices.Contains(keys, "interval"))
	if err != nil {
		return nil
	}
	optimum := &Optimum{How: "the optimum of Koren's approximate equations", Approximate: true}
	for _, key := range keys {
		switch key {
		case "retries":
			optimum.Values = append(optimum.Values, float64(best.Retries))
		case "interval":
			instruction := m.Workload.InstructionTime()
			optimum.Values = append(optimum.Values, math.Round(best.Interval/instruction)*instruction)
		default:
			return nil
		}
	}
	return optimum
}

// Measures implements [Measurer]: the chance of each way in which the procedure can end.
func (p Koren) Measures(m modules.Machine) []Measure {
	if m.Workload.Instructions == 0 {
		return nil
	}
	replays := p.Rollbacks + p.EarlierRollbacks
	possible := [modules.NumRecoveries]bool{p.Retries > 0, replays > 0, replays > 1, true}
	someLatent := !everyModule(m, func(module modules.Module) bool { return module.Latent == 0 })
	var prompt, latent []Measure
	for how := range modules.NumRecoveries {
		prompt = append(prompt, eventMeasure(KorenEvents()[0][how], possible[how],
			func(t *modules.Task) float64 { return float64(t.Incidents[how]) }))
		latent = append(latent, eventMeasure(KorenEvents()[1][how], possible[how] && someLatent,
			func(t *modules.Task) float64 { return float64(t.LatentIncidents[how]) }))
	}
	return append(prompt, latent...)
}

// eventMeasure counts an impossible event too, without a row, as saved runs have a column for it.
func eventMeasure(name string, possible bool, count func(*modules.Task) float64) Measure {
	if !possible {
		name = ""
	}
	return Measure{Name: name, Of: count, PerInstruction: true}
}

// KorenEvents names the paper's events, for errors noticed at once and then for latent ones.
func KorenEvents() [2][modules.NumRecoveries]string {
	return [2][modules.NumRecoveries]string{
		{"event_retry", "event_rollback", "event_second_rollback", "event_failure"},
		{"", "event_latent_rollback", "event_latent_second_rollback", "event_latent_failure"},
	}
}

// Figures implements [Reporter].
func (p Koren) Figures(m modules.Machine, _ []float64) []Figure {
	model, err := korenModel(m)
	var r koren.Result
	if err == nil {
		r, err = model.Solve(p.procedure(m))
	}
	if err != nil {
		measure := "completion_time"
		if model.Instructions > 0 {
			measure = "time_per_instruction"
		}
		return []Figure{{Measure: measure, Note: "no approximation: " + err.Error()}}
	}
	figures := []Figure{
		{Measure: "completion_time", Approximate: new(r.TimePerInstruction * model.Instructions)},
		{Measure: "time_per_instruction", Approximate: &r.TimePerInstruction},
		{Measure: "interval_estimate", Approximate: &r.IntervalEstimate},
	}
	for i, e := range []koren.Events{r.Prompt, r.Latent} {
		for j, chance := range []float64{e.Retry, e.FirstRollback, e.SecondRollback, e.Failure} {
			if chance > 0 {
				figures = append(figures, Figure{Measure: KorenEvents()[i][j], Approximate: &chance})
			}
		}
	}
	return figures
}

// Traits implements [Describer]. Its checkpoints serve only replays: giving up loses all the work.
func (Koren) Traits() Traits { return Traits{RetryLimit: math.Inf(1), Restarts: true} }
