package task

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// survivalsPerQuantile is about how many values of the distribution it takes to find a quantile.
const survivalsPerQuantile = 30

var (
	errNoDistribution = errors.New("no solver gives the distribution of this policy's completion time")
	errLeftToSolve    = errors.New("the distribution would take much longer than the simulation; solve gives it")
	errTooCostly      = errors.New("the distribution of a model of this size would take too long")
)

func distributionOf(p modules.Policy, m modules.Machine) (analytic.Distribution, error) {
	distributor, ok := p.(policies.Distributor)
	if !ok {
		return nil, errNoDistribution
	}
	return distributor.Distribution(m)
}

// A tailQuestion is a row that the distribution of the completion time answers.
type tailQuestion struct {
	row       sheet.Row
	survivals float64 // that the answer costs
	answer    func(analytic.Distribution) (analytic.Value, error)
}

// solveTail gives the exact chance of missing the deadline and the exact quantiles, or says why not.
func (e *experiment) solveTail(s *sheet.Sheet, c *contender) {
	questions := e.tailQuestions(s, c)
	distribution, err := distributionOf(c.policy, e.machine)
	if err != nil {
		for _, question := range questions {
			question.row.WhyInexact = sheet.NoExactValue(err)
		}
		return
	}
	unfinished := s.Row(c.name, measures.CompletionTime).Unfinished
	budget := e.effort(s.Replications)
	var effort float64
	for _, question := range questions {
		question.row.Unfinished = unfinished
		effort += question.survivals * distribution.Effort()
		switch {
		case effort > mostEffort:
			question.row.WhyInexact = sheet.NoExactValue(errTooCostly)
		case effort > budget:
			question.row.WhyInexact = sheet.NoExactValue(errLeftToSolve)
		default:
			question.settle(distribution)
		}
	}
	if s.WantCurves {
		addExactSurvival(s, c.name, distribution, budget)
	}
}

// tailQuestions returns the objective's question first, so that it is the last to be left out.
func (e *experiment) tailQuestions(s *sheet.Sheet, c *contender) (questions []tailQuestion) {
	if deadline := e.machine.Workload.Deadline; deadline > 0 {
		questions = append(questions, tailQuestion{
			row:       s.Row(c.name, measures.DeadlineMiss),
			survivals: 1,
			answer:    func(d analytic.Distribution) (analytic.Value, error) { return d.Survival(deadline) },
		})
	}
	for _, level := range e.quantiles {
		question := tailQuestion{
			row:       s.Row(c.name, measures.CompletionQuantile, level),
			survivals: survivalsPerQuantile,
			answer:    func(d analytic.Distribution) (analytic.Value, error) { return d.Quantile(level) },
		}
		if level == e.objective.Level {
			questions = append([]tailQuestion{question}, questions...)
		} else {
			questions = append(questions, question)
		}
	}
	return questions
}

func (q tailQuestion) settle(d analytic.Distribution) {
	const shareJump = 1 // no event moves a share of tasks further, and a quantile's judge takes none
	value, err := q.answer(d)
	if err != nil {
		q.row.WhyInexact = sheet.NoExactValue(err)
		return
	}
	q.row.SetExact(value, shareJump)
}

// addExactSurvival adds the exact curve over the times that the simulated one spans, if the budget allows enough points.
func addExactSurvival(s *sheet.Sheet, policy string, d analytic.Distribution, budget float64) {
	const fewestSteps, mostSteps = 20, 200
	var times []float64
	for _, curve := range s.Curves {
		if curve.Policy == policy && curve.Measure == "completion_survival" {
			times = curve.X
		}
	}
	steps := int(min(mostSteps, budget/max(1, d.Effort())))
	if len(times) == 0 || steps < fewestSteps {
		return
	}
	first, last := times[0], times[len(times)-1]
	if last <= first {
		return
	}
	curve := result.Curve{Policy: policy, Measure: "exact_completion_survival"}
	for _, offset := range sheet.Evenly(last-first, steps) {
		longer, err := d.Survival(first + offset)
		if err != nil {
			break
		}
		curve.X = append(curve.X, first+offset)
		curve.Y = append(curve.Y, longer.Value)
	}
	s.Curves = append(s.Curves, curve)
}
