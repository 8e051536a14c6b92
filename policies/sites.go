package policies

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// A site is a module, and the length of the task that it runs, in steps of
// workStep from the mean. Retry tables are worked out for each site that occurs.
type site struct{ module, work int32 }

const workStep = 1.1

// sites are what the Lee-Shin policies know of a machine.
type sites struct {
	models  []leeshin.Model
	copies  []int
	inexact error // why the models do not describe a task on the machine
	crowded bool  // a second fault can strike during a retry
}

func newSites(m modules.Machine) sites {
	s := sites{models: leeShinModels(m), crowded: oneFaultAtATime(m) != nil}
	groups, _ := leeShinGroups(m)
	for _, g := range groups {
		s.copies = append(s.copies, g.Count)
	}
	m.Workload.Tasks = 1 // limits are planned task by task
	s.inexact = leeShinApplies(m)
	return s
}

// backgrounds returns what the rest of the machine does to a task, for each module.
// A learner must not know how long intermittent faults stay active, so it gives
// what it supposes; nil takes the truth.
func (s *sites) backgrounds(rule leeshin.Rule, supposed dist.Dist) []leeshin.Background {
	if len(s.models) == 1 && s.copies[0] == 1 {
		return make([]leeshin.Background, 1)
	}
	models := slices.Clone(s.models)
	if supposed != nil {
		for i := range models {
			models[i].IntermittentActive = supposed
		}
	}
	return leeshin.Backgrounds(models, s.copies, rule)
}

func (s *sites) of(i *modules.Incident) site {
	at := site{module: int32(i.Module)}
	if mean := s.models[i.Module].Work; i.Work != mean {
		at.work = int32(max(-100, min(200, math.Round(math.Log(i.Work/mean)/math.Log(workStep)))))
	}
	return at
}

func (s *sites) model(at site, backgrounds []leeshin.Background) leeshin.Model {
	model := s.models[at.module]
	model.Background = backgrounds[at.module]
	model.Work *= math.Pow(workStep, float64(at.work))
	return model
}

// limit keeps a retry from waiting for ever on a second fault, of which the
// model knows nothing. No retry is worth more than starting over.
func (s *sites) limit(duration, restartTime float64) float64 {
	if s.crowded {
		return min(duration, restartTime)
	}
	return duration
}

func shareLeft(i *modules.Incident) float64 {
	if i.Work == 0 {
		return 0
	}
	return i.WorkLeft / i.Work
}

// decisions returns r1 and r2 at each work left in at that the task has.
func (s *sites) decisions(at []float64, decide func(workLeft float64) (first, repeat float64)) (figures []Figure) {
	for _, left := range at {
		if left > s.models[0].Work {
			note := "the task has less work than this"
			figures = append(figures, Figure{Measure: "first_retry", At: &left, Note: note}, Figure{Measure: "repeat_retry", At: &left, Note: note})
			continue
		}
		first, repeat := decide(left)
		figures = append(figures, s.figure("first_retry", left, first), s.figure("repeat_retry", left, repeat))
	}
	return figures
}

// figure reports a limit, as exact only where the model describes the machine.
func (s *sites) figure(measure string, left, limit float64) Figure {
	if s.inexact == nil {
		return Figure{Measure: measure, At: &left, Exact: &limit}
	}
	note := "the limit of a heuristic, not proven best on this machine"
	if len(s.models) > 1 {
		note += "; for an error in the first module"
	}
	return Figure{Measure: measure, At: &left, Approximate: &limit, Note: note}
}
