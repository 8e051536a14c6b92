package policies

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// A site is a module, and the length of the task that it runs, in steps of
// workStep from the mean. Retry tables are worked out for each site that occurs.
type site struct{ module, work int32 }

const workStep = 1.1

// sites are what the Lee-Shin policies know of a machine.
type sites struct {
	machine modules.Machine
	models  []leeshin.Model
	copies  []int
	crowded bool // a second fault can strike during a retry
}

func newSites(m modules.Machine) sites {
	s := sites{machine: m, models: models.LeeShin(m), crowded: !models.OneFaultAtATime(m)}
	groups, _ := models.LeeShinGroups(m)
	for _, g := range groups {
		s.copies = append(s.copies, g.Count)
	}
	return s
}

// backgrounds returns what the rest of the machine does to a task, for each module.
// A learner must not know how long intermittent faults stay active, so it gives
// what it supposes; nil takes the truth.
func (s *sites) backgrounds(rule leeshin.Rule, supposed dist.Dist) []leeshin.Background {
	if len(s.models) == 1 && s.copies[0] == 1 {
		return make([]leeshin.Background, 1)
	}
	supposing := slices.Clone(s.models)
	if supposed != nil {
		for i := range supposing {
			supposing[i].IntermittentActive = supposed
		}
	}
	return leeshin.Backgrounds(supposing, s.copies, rule)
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
