package policies

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/models"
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

// Measures implements [Measurer]: the chance of each way in which the procedure can end.
func (p Koren) Measures(m modules.Machine) []Measure {
	if m.Workload.Instructions == 0 {
		return nil
	}
	replays := p.Rollbacks + p.EarlierRollbacks
	possible := [modules.NumRecoveries]bool{p.Retries > 0, replays > 0, replays > 1, true}
	someLatent := slices.ContainsFunc(m.Modules, func(module modules.Module) bool { return module.Latent != 0 })
	var prompt, latent []Measure
	for how := range modules.NumRecoveries {
		prompt = append(prompt, eventMeasure(models.KorenEvents()[0][how], possible[how],
			func(t *modules.Task) float64 { return float64(t.Incidents[how]) }))
		latent = append(latent, eventMeasure(models.KorenEvents()[1][how], possible[how] && someLatent,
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

// Traits implements [Describer]. Its checkpoints serve only replays: giving up loses all the work.
func (Koren) Traits() Traits { return Traits{RetryLimit: math.Inf(1), Restarts: true} }
