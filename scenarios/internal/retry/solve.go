package retry

import (
	"cmp"

	"github.com/faultsim/faultsim/internal/analytic/houshin"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

const curveSteps = 80

// A setter puts an answer in its place. One rare event can move an observation by jump.
type setter func(row sheet.Row, value, jump float64)

func setExact(row sheet.Row, value, jump float64) { row.SetExact(sheet.Solved(value), jump) }

func setApproximate(row sheet.Row, value, _ float64) { row.Approximate = sheet.Known(value) }

// orExplain sets an answer, or says why there is none.
func (set setter) orExplain(row sheet.Row, value, jump float64, err error) {
	if err != nil {
		row.WhyInexact = cmp.Or(row.WhyInexact, sheet.NoExactValue(err))
		return
	}
	set(row, value, jump)
}

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	e.addRows(s)
	byRate := e.rates != nil
	groups, inexact := models.HouShinGroups(e.machine)
	err := cmp.Or(solvers.Retry.Check(e.machine), inexact)
	var solver *houshin.Solver
	if err == nil {
		solver, err = houshin.New(groups, houshin.Options{ByRate: byRate})
	}
	if err != nil {
		s.Unchecked("", sheet.NoExactValue(err))
		return
	}
	e.solveTimes(s, solver, setExact)
	e.solvePeriod(s, solver.Period, setExact)
	if s.WantCurves && len(e.at) > 0 {
		e.addCurves(s, solver)
	}
	if !e.permanent {
		mean, longest, err := solver.ClearTime()
		setter(setExact).orExplain(s.Row("", measures.ClearTime), mean, 2*longest, err)
		e.solvePeriod(s, solver.PaperPeriod, setApproximate)
		return
	}
	if shortcut, err := houshin.New(groups, houshin.Options{ByRate: byRate, Shortcut: true}); err == nil {
		e.solveTimes(s, shortcut, setApproximate)
		e.solvePeriod(s, shortcut.PaperPeriod, setApproximate)
	}
}

// addRows fixes the order of the rows, whichever of them get a value.
func (e *experiment) addRows(s *sheet.Sheet) {
	for _, measure := range []measures.Measure{measures.RetrySuccess, measures.RetryTime} {
		for _, at := range e.at {
			s.Row("", measure, at)
		}
	}
	if !e.permanent {
		s.Row("", measures.ClearTime)
	}
	if e.hasCost {
		s.Row("", measures.RetryWorthwhile)
	}
	if e.required > 0 {
		s.Row("", measures.RetryPeriod)
	}
}

// solveTimes fills in the chance and the length of a retry, at each time reported.
func (e *experiment) solveTimes(s *sheet.Sheet, solver *houshin.Solver, set setter) {
	for _, at := range e.at {
		point, err := solver.At(at)
		set.orExplain(s.Row("", measures.RetrySuccess, at), point.Reached, 1, err)
		set.orExplain(s.Row("", measures.RetryTime, at), point.Waited, at, err)
	}
}

// A periodRule finds the least period that pays and succeeds often enough, or says why there is none.
type periodRule func(required, reconfigure float64) (period float64, whyNot string, err error)

// noPeriod begins the note of a period that is known not to exist.
const noPeriod = "there is none: "

func (e *experiment) solvePeriod(s *sheet.Sheet, leastPeriod periodRule, set setter) {
	if e.hasCost {
		period, _, err := leastPeriod(0, e.machine.Costs.Reconfigure)
		set.orExplain(s.Row("", measures.RetryWorthwhile), study.Indicator(period > 0), 0, err)
	}
	if e.required == 0 {
		return
	}
	row := s.Row("", measures.RetryPeriod)
	period, whyNot, err := leastPeriod(e.required, e.machine.Costs.Reconfigure)
	switch {
	case whyNot == "":
		set.orExplain(row, period, 0, err)
	case row.Exact == nil && row.WhyInexact == "":
		row.WhyInexact = noPeriod + whyNot
	}
}

func (e *experiment) addCurves(s *sheet.Sheet, solver *houshin.Solver) {
	times := sheet.Evenly(e.lastAt(), curveSteps)
	success := result.Curve{Measure: measures.RetrySuccess.Name, X: times}
	waited := result.Curve{Measure: measures.RetryTime.Name, X: times}
	for _, t := range times {
		point, err := solver.At(t)
		if err != nil {
			return
		}
		success.Y = append(success.Y, point.Reached)
		waited.Y = append(waited.Y, point.Waited)
	}
	s.Curves = append(s.Curves, success, waited)
}
