package solvers

import (
	"cmp"
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Rows are one policy's on a sheet, for the solvers to fill in.
type Rows struct {
	Sheet   *sheet.Sheet
	Name    string
	Machine modules.Machine
	Policy  modules.Policy
	// Misinformed says that the policy was built for another machine.
	Misinformed bool
}

// survivalsPerQuantile is about how many values of the distribution it takes to find a quantile.
const survivalsPerQuantile = 30

var (
	errLeftToSolve = errors.New("the distribution would take much longer than the simulation; solve gives it")
	errTooCostly   = errors.New("the distribution of a model of this size would take too long")
)

// A tailQuestion is a row that the distribution of the completion time answers.
type tailQuestion struct {
	row       sheet.Row
	survivals float64 // that the answer costs
	answer    func(analytic.Distribution) (analytic.Value, error)
}

// AddTail gives the exact chance of missing the deadline and the exact quantiles, or says why not.
// It spends a budget of operations, first on the quantile at the level of the objective.
func (r Rows) AddTail(levels []float64, objective, budget float64) {
	questions := r.tailQuestions(levels, objective)
	distribution, err := distributionOf(r.Machine, r.Policy)
	if err != nil {
		for _, question := range questions {
			question.row.WhyInexact = sheet.NoExactValue(err)
		}
		return
	}
	unfinished := r.Sheet.Row(r.Name, measures.CompletionTime).Unfinished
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
	if r.Sheet.WantCurves {
		r.addExactSurvival(distribution, budget)
	}
}

// tailQuestions returns the objective's question first, so that it is the last to be left out.
func (r Rows) tailQuestions(levels []float64, objective float64) (questions []tailQuestion) {
	if deadline := r.Machine.Workload.Deadline; deadline > 0 {
		questions = append(questions, tailQuestion{
			row:       r.Sheet.Row(r.Name, measures.DeadlineMiss),
			survivals: 1,
			answer:    func(d analytic.Distribution) (analytic.Value, error) { return d.Survival(deadline) },
		})
	}
	for _, level := range levels {
		question := tailQuestion{
			row:       r.Sheet.Row(r.Name, measures.CompletionQuantile, level),
			survivals: survivalsPerQuantile,
			answer:    func(d analytic.Distribution) (analytic.Value, error) { return d.Quantile(level) },
		}
		if level == objective {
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
func (r Rows) addExactSurvival(d analytic.Distribution, budget float64) {
	const fewestSteps, mostSteps = 20, 200
	var times []float64
	for _, curve := range r.Sheet.Curves {
		if curve.Policy == r.Name && curve.Measure == measures.CompletionSurvival.Name {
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
	curve := result.Curve{Policy: r.Name, Measure: measures.ExactSurvival.Name}
	for _, offset := range sheet.Evenly(last-first, steps) {
		longer, err := d.Survival(first + offset)
		if err != nil {
			break
		}
		curve.X = append(curve.X, first+offset)
		curve.Y = append(curve.Y, longer.Value)
	}
	r.Sheet.Curves = append(r.Sheet.Curves, curve)
}

// AddFigures gives the policy's decisions and the papers' shortcuts. A task without faults takes leastTime.
func (r Rows) AddFigures(points []float64, leastTime float64) {
	for _, f := range figuresOf(r.Machine, r.Policy, points) {
		var at []float64
		if f.At != nil {
			at = append(at, *f.At)
		}
		row := r.Sheet.Row(r.Name, measures.Named(f.Measure), at...).Note(f.Note)
		if f.Exact != nil {
			row.Exact = sheet.Known(*f.Exact)
			row.Jump = 2 * leastTime
		}
		if f.Approximate != nil {
			row.Approximate = sheet.Known(*f.Approximate)
		}
	}
	if r.Sheet.WantCurves {
		r.Sheet.Curves = append(r.Sheet.Curves, r.retryCurves()...)
	}
}

// retryCurves returns the policy's limits against the work left, if it has such.
func (r Rows) retryCurves() (curves []result.Curve) {
	const steps = 100
	figures := figuresOf(r.Machine, r.Policy, sheet.Evenly(r.Machine.Workload.Length().Mean(), steps)[1:])
	for _, measure := range measures.Names(measures.RetryLimits()...) {
		curve := result.Curve{Policy: r.Name, Measure: measure}
		for _, f := range figures {
			if limit := cmp.Or(f.Exact, f.Approximate); f.Measure == measure && limit != nil && f.At != nil {
				curve.X = append(curve.X, *f.At)
				curve.Y = append(curve.Y, *limit)
			}
		}
		if curve.X != nil {
			curves = append(curves, curve)
		}
	}
	return curves
}
