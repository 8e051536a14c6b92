package lifetime

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	maxStateRows = 1000
	// Each point of a larger chain's curve could take as long as the whole solution.
	maxCurveStates = 200
	// weightJump is how many times the mean one weighted observation may be.
	weightJump = 10
)

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	if err := e.unhandled(); err != nil {
		e.decline(s, err)
		return
	}
	if e.wantsRedundancysLongRun() {
		e.solveRedundancysLongRun(s)
	}
	if e.system == nil {
		e.solveRedundancy(s)
		return
	}
	if e.wantsLives() {
		s.Row("", measures.MTTF)
		e.solveMoments(s)
	}
	if e.measures.Wants(measures.Unreliability) {
		e.solveMissions(s)
	}
	if e.hasLongRun() {
		e.solveLongRun(s)
	}
}

func (e *experiment) solveMoments(s *sheet.Sheet) {
	m, err := e.system.Moments()
	if err != nil {
		s.Unchecked("", sheet.NoExactValue(err))
		return
	}
	if m.Trap >= 0 {
		mttf := s.Row("", measures.MTTF).SetExact(sheet.Solved(m.MTTF), 0)
		mttf.Notef("infinite: the system can reach the state %q, from which it never fails; it fails at all with probability %.6g",
			e.stateName(m.Trap), m.EverFails)
		s.Row("", measures.EventualFailure).SetExact(sheet.Solved(m.EverFails), 1)
		s.Row("", measures.Moment, 2).SetExact(sheet.Solved(m.Second), 0)
		s.Row("", measures.Moment, 3).SetExact(sheet.Solved(m.Third), 0)
		s.Row("", measures.MRL).SetExact(sheet.Solved(m.MRL), 0)
		return
	}
	// A life that strays into the longest-lived state is the rare event to allow for.
	strayLife := 3 * m.LongestMTTF
	set := func(row sheet.Row, value, power float64) {
		if math.IsInf(value, 1) {
			row.Note("it is finite, but above 1e308")
			return
		}
		row.SetExact(sheet.Solved(value), value*math.Pow(strayLife/m.MTTF, power))
	}
	set(s.Row("", measures.MTTF), m.MTTF, 1)
	set(s.Row("", measures.Moment, 2), m.Second, 2)
	set(s.Row("", measures.Moment, 3), m.Third, 3)
	set(s.Row("", measures.MRL), m.MRL, 2)
	set(s.Row("", measures.Variation), m.Variation, 2)
	set(s.Row("", measures.ResidualVariation), m.ResidualVariation, 3)
	for _, state := range busiestStates(s, m.TimeIn) {
		time, name := m.TimeIn[state], e.stateName(state)
		s.Row("", measures.TimeInState, float64(state)).SetExact(sheet.Solved(time), strayLife).State = name
		s.Row("", measures.StateShare, float64(state)).SetExact(sheet.Solved(time/m.MTTF), 0).State = name
	}
}

// busiestStates returns those that get rows, and notes if others do not.
func busiestStates(s *sheet.Sheet, timeIn []float64) (visited []int) {
	for state, time := range timeIn {
		if time > 0 {
			visited = append(visited, state)
		}
	}
	slices.SortStableFunc(visited, func(a, b int) int { return cmp.Compare(timeIn[b], timeIn[a]) })
	if len(visited) <= maxStateRows {
		return visited
	}
	s.Details = append(s.Details, fmt.Sprintf("of the %d working states, the %d with most time have rows", len(visited), maxStateRows))
	return visited[:maxStateRows]
}

func (e *experiment) solveMissions(s *sheet.Sheet) {
	passage, err := e.system.Failure()
	for _, at := range e.at {
		row := s.Row("", measures.Unreliability, at)
		var point markov.Point
		if err == nil { // once a time is out of reach, so are all later ones
			point, err = passage.At(at)
		}
		if err != nil {
			row.WhyInexact = sheet.NoExactValue(err)
			continue
		}
		row.SetExact(sheet.Solved(point.Reached), weightJump*point.Reached)
	}
	if s.WantCurves && err == nil && len(e.at) > 0 && e.states <= maxCurveStates {
		s.Curves = append(s.Curves, e.unreliabilityCurve(passage))
	}
}

func (e *experiment) unreliabilityCurve(passage *markov.Passage) result.Curve {
	const steps, widestRange = 60, 1e-9
	curve := result.Curve{Measure: measures.Unreliability.Name}
	last := e.at[len(e.at)-1]
	if last == 0 {
		return curve
	}
	first := max(e.at[0], widestRange*last) / 2
	for _, share := range sheet.Evenly(1, steps) {
		t := first * math.Pow(last/first, share)
		if point, err := passage.At(t); err == nil {
			curve.X = append(curve.X, t)
			curve.Y = append(curve.Y, point.Reached)
		}
	}
	return curve
}

func (e *experiment) solveLongRun(s *sheet.Sheet) {
	down, between := s.Row("", measures.Unavailability), s.Row("", measures.MTBF)
	run, err := e.system.LongRun()
	if err != nil {
		down.WhyInexact = sheet.NoExactValue(err)
		between.WhyInexact = down.WhyInexact
		return
	}
	down.SetExact(sheet.Solved(run.Unavailability), weightJump*run.Unavailability)
	between.SetExact(sheet.Solved(run.MTBF), weightJump*run.MTBF)
}
