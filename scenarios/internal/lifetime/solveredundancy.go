package lifetime

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/redundancy"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

// unhandled returns the first feature of a redundancy that its solver does not handle, or nil.
func (e *experiment) unhandled() error {
	switch {
	case e.redundancy == nil:
		return nil
	case e.system != nil:
		return solvers.BirthAndDeath.Check(e.redundancy)
	}
	return solvers.Redundancy.Check(e.redundancy)
}

// decline says in each row that was asked for why it has no exact value.
func (e *experiment) decline(s *sheet.Sheet, why error) {
	if e.wantsRedundancysLongRun() {
		s.Row("", measures.Unavailability)
		s.Row("", measures.MTBF)
	}
	if e.wantsLives() {
		s.Row("", measures.MTTF)
	}
	if e.measures.Wants(measures.Unreliability) {
		for _, at := range e.at {
			s.Row("", measures.Unreliability, at)
		}
	}
	s.Unchecked("", sheet.NoExactValue(why))
}

func (e *experiment) model() redundancy.Model {
	r := e.redundancy
	m := redundancy.Model{
		Units: r.Units, Needed: r.Needed, Crews: r.Crews,
		Failure: r.Failure, Repair: r.Repair, Coverage: []float64{1},
		Common: r.Common, CommonSize: r.CommonSize,
		Inspection: r.Inspection, Hidden: r.Hidden, InService: r.InService,
	}
	if r.Coverage != nil {
		m.Coverage = r.Coverage
	}
	return m
}

func setOrExplain(row sheet.Row, value analytic.Value, err error) {
	if err != nil {
		row.WhyInexact = sheet.NoExactValue(err)
		return
	}
	row.SetExact(value, weightJump*value.Value)
}

// solveRedundancy is for one that is no plain birth-and-death chain.
func (e *experiment) solveRedundancy(s *sheet.Sheet) {
	m := e.model()
	if e.wantsLives() {
		mttf, err := m.MTTF()
		setOrExplain(s.Row("", measures.MTTF), mttf, err)
	}
	if len(e.at) > 0 && e.measures.Wants(measures.Unreliability) {
		chances, err := m.Unreliability(e.at)
		for i, at := range e.at {
			setOrExplain(s.Row("", measures.Unreliability, at), chances[i], err)
		}
	}
	s.Unchecked("", "no exact value: the solver gives this measure only for exponential times and the basic keys")
}

func (e *experiment) solveRedundancysLongRun(s *sheet.Sheet) {
	run, err := e.model().LongRun()
	setOrExplain(s.Row("", measures.Unavailability), run.Unavailability, err)
	setOrExplain(s.Row("", measures.MTBF), run.MTBF, err)
}
