package solvers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// retryLimits shows how long a Lee-Shin policy retries before it has learnt anything.
var retryLimits = &solver{
	name: "the limits of a Lee-Shin policy",
	knows: func(p modules.Policy) bool {
		return is[*policies.LeeShin](p) || is[*policies.LeeShinMLE](p) || is[*policies.LeeShinBayes](p)
	},
	handles: handles(roughly),
	figures: limitFigures,
}

// bayesVerdict gives the approximations of Lee and Shin's section 5.2.
var bayesVerdict = &solver{
	name:    "the verdict of lee-shin-bayes",
	knows:   is[*policies.LeeShinBayes],
	handles: handles(roughly),
	figures: verdictFigures,
}

var houShinPeriod = &solver{
	name:    "Hou and Shin's period",
	knows:   is[*policies.HouShin],
	handles: handles(roughly, timedRetries),
	figures: func(_ modules.Machine, p modules.Policy, _ []float64) []policies.Figure {
		policy := p.(*policies.HouShin)
		return []policies.Figure{{Measure: measures.RetryPeriod.Name, Exact: &policy.Duration, Note: policy.Note()}}
	},
}

// limitFigures reports the limits as exact only where the paper's model describes the machine.
func limitFigures(m modules.Machine, p modules.Policy, at []float64) []policies.Figure {
	basis := p.(interface{ Basis() models.LeeShinBasis }).Basis()
	known := models.LeeShin(basis.Machine)
	figures := limitsAt(at, known[0].Work, basis.Limits)

	oneTask := basis.Machine
	oneTask.Workload.Tasks = 1 // limits are planned task by task
	described := leeShin.declines(oneTask, p) == nil
	if !described {
		markAsHeuristic(figures, len(known))
	}
	if basis.Hypotheses != nil && !basis.Hypotheses.Exact() {
		const rule = "by the rule that takes the truth to come out after this retry; backward induction needs two exponential hypotheses"
		for i := range figures {
			figures[i].Note = strings.TrimPrefix(figures[i].Note+"; "+rule, "; ")
		}
	}
	if !described || !is[*policies.LeeShin](p) {
		return figures
	}

	shortcut := known[0].Shortcut(basis.Rule)
	for i, f := range limitsAt(at, known[0].Work, shortcut.Decisions) {
		figures[i].Approximate = f.Exact
		if f.Exact != nil && basis.Unsolved != nil {
			figures[i].Exact = nil
			figures[i].Note = basis.Unsolved.Error()
		}
	}
	if leeShin.declines(m, p) == nil {
		figures = append(figures, policies.Figure{Measure: measures.CompletionTime.Name, Approximate: &shortcut.CompletionTime.Value})
	}
	return figures
}

// limitsAt returns the paper's r1 and r2 at each work left in at that the task has.
func limitsAt(at []float64, work float64, limits func(workLeft float64) (first, repeat float64)) (figures []policies.Figure) {
	for _, left := range at {
		first := policies.Figure{Measure: measures.FirstRetry.Name, At: &left}
		repeat := policies.Figure{Measure: measures.RepeatRetry.Name, At: &left}
		if left > work {
			first.Note = "the task has less work than this"
			repeat.Note = first.Note
		} else {
			ofFirst, ofRepeat := limits(left)
			first.Exact = &ofFirst
			repeat.Exact = &ofRepeat
		}
		figures = append(figures, first, repeat)
	}
	return figures
}

func markAsHeuristic(limits []policies.Figure, sources int) {
	note := "the limit of a heuristic, not proven best on this machine"
	if sources > 1 {
		note += "; for an error in the first module"
	}
	for i, f := range limits {
		if f.Exact != nil {
			limits[i] = policies.Figure{Measure: f.Measure, At: f.At, Approximate: f.Exact, Note: note}
		}
	}
}

func verdictFigures(m modules.Machine, p modules.Policy, _ []float64) []policies.Figure {
	policy := p.(*policies.LeeShinBayes)
	basis := policy.Basis()
	truth := policy.Truth(m)
	applies := basis.Hypotheses.Exact() && truth >= 0 && models.OneFaultAtATime(basis.Machine) && models.TotalRate(m) > 0
	if !applies {
		return nil
	}
	confidence := policy.Confidence()
	a := basis.Hypotheses.Approximate(truth, basis.Prior, confidence)
	bounds := fmt.Sprintf("section 5.2 puts it between %.3g and %.3g, ignoring overshoot and taking each fault's kind as known",
		slices.Min(a.Faults[:]), slices.Max(a.Faults[:]))
	return []policies.Figure{
		{Measure: measures.WrongVerdict.Name, At: &confidence, Approximate: &a.WrongVerdict},
		{Measure: measures.FaultsToConfidence.Name, At: &confidence, Approximate: &a.Faults[truth], Note: bounds},
	}
}
