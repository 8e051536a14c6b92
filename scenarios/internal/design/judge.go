package design

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Design is one that has been run or solved.
type Design struct {
	Point    result.Point
	Question *Question
	Sheet    *sheet.Sheet
}

// A Field is the designs at one point of the sweep.
type Field struct {
	Point      result.Point
	Designs    []Design
	PassedOver int
}

// Tests counts the verdicts on requirements that rest on estimates, and so could be false by chance.
func Tests(fields []Field) (count int) {
	for _, f := range fields {
		for _, d := range f.Designs {
			count += d.Question.tests(d.Sheet)
		}
	}
	return count
}

// Judge gives a result its choices, and its advice under the requirements. Each verdict is false with probability alpha at most.
func (q *Question) Judge(r *result.Result, fields []Field, alpha float64) {
	r.Choices = nil
	r.Advice = r.Advice[:0]
	for _, f := range fields {
		asked := q
		var all []Entry
		for _, d := range f.Designs {
			asked = d.Question
			entries := d.entries(alpha)
			all = append(all, entries...)
			if d.Sheet.Advice != nil {
				r.Advice = append(r.Advice, d.advice(entries))
			}
		}
		choice := asked.Choose(f.Point, all)
		choice.PassedOver = f.PassedOver
		r.Choices = append(r.Choices, choice)
	}
}

// Conclusion returns the answer in words. Along a sweep, the findings give that at each point.
func (q *Question) Conclusion(choices []result.DesignChoice) (conclusion string, findings []string) {
	const mostFindings = 40
	if len(choices) == 1 {
		return choices[0].Text, []string{}
	}
	for _, c := range choices[:min(len(choices), mostFindings)] {
		findings = append(findings, "at "+readable.Point(c.Point, q.unit)+": "+strings.TrimSuffix(c.Text, "."))
	}
	return q.summary(choices), findings
}

func (d Design) entries(alpha float64) (entries []Entry) {
	for i, a := range d.Question.Assess(d.Sheet, alpha) {
		e := Entry{Design: d.Point, Assessment: a}
		if d.Sheet.Advice != nil {
			e.Paired = d.Sheet.Advice.Options[i].Standing
		}
		entries = append(entries, e)
	}
	return entries
}

// advice returns the sheet's, but for the best policy by the objective among those that meet the requirements.
func (d Design) advice(entries []Entry) result.Advice {
	a := *d.Sheet.Advice
	if !d.Question.HasRequirements() {
		return a
	}
	byObjective := *d.Question
	byObjective.goal = nil
	byObjective.Maximize = false
	entries = slices.Clone(entries)
	for i := range entries {
		entries[i].Goal = entries[i].Objective
	}
	best := slices.IndexFunc(entries, func(e Entry) bool { return e.Paired == result.Advised && e.Standing == result.Meets })
	if best == nobody {
		best = byObjective.best(entries)
	}
	if best == nobody {
		caveat := "no policy is known to meet the requirements. " + string(a.Caveat)
		a.Caveat = result.Label(strings.TrimSpace(caveat))
		return a
	}
	isNew := entries[best].Paired != result.Advised
	if isNew {
		a.Policy = result.Label(entries[best].Policy)
		a.Caveat = result.Label(entries[best].Caveat)
		a.Replications = nil
	}
	a.Options = slices.Clone(a.Options)
	for i, e := range entries {
		option := &a.Options[i]
		if isNew {
			option.Gap = gapOf(e.Objective, entries[best].Objective)
			option.Low = nil
			option.High = nil
		}
		if isNew || e.Standing != result.Meets {
			option.Standing, _ = byObjective.rank(entries, i, best)
		}
	}
	return a
}

func gapOf(rival, leader result.Value) *result.Number {
	if leader.Best <= 0 {
		return nil
	}
	return sheet.Known(float64(rival.Best/leader.Best - 1))
}
