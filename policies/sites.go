package policies

import (
	"math"

	"github.com/faultsim/faultsim/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// A site is a module, and the length of the task that it runs, in steps of
// workStep from the mean. Retry tables are worked out for each site that occurs.
type site struct{ module, work int32 }

const workStep = 1.1

// sites are what the Lee-Shin policies know of a machine.
type sites struct {
	models  []leeshin.Model
	crowded bool // a second fault can strike during a retry
}

func newSites(m modules.Machine) sites { return sites{leeShinModels(m), oneFaultAtATime(m) != nil} }

func (s *sites) of(i *modules.Incident) site {
	at := site{module: int32(i.Module)}
	if mean := s.models[i.Module].Work; i.Work != mean {
		at.work = int32(max(-100, min(200, math.Round(math.Log(i.Work/mean)/math.Log(workStep)))))
	}
	return at
}

func (s *sites) model(at site) leeshin.Model {
	model := s.models[at.module]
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
	var note string
	if len(s.models) > 1 {
		note = "for an error in the first module"
	}
	for _, left := range at {
		if left > s.models[0].Work {
			note := "the task has less work than this"
			figures = append(figures, Figure{Measure: "first_retry", At: &left, Note: note}, Figure{Measure: "repeat_retry", At: &left, Note: note})
			continue
		}
		first, repeat := decide(left)
		figures = append(figures, Figure{Measure: "first_retry", At: &left, Exact: &first, Note: note},
			Figure{Measure: "repeat_retry", At: &left, Exact: &repeat, Note: note})
	}
	return figures
}
