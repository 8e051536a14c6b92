package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/analytic/markov"
)

// lifetimeOrder is the order of a lifetime study's rows.
var lifetimeOrder = []string{"mttf", "eventual_failure", "unreliability", "unavailability", "mtbf", "moment", "mrl", "variation", "residual_variation", "time_in_state", "state_share"}

func (e *lifetimeExperiment) solve(s *sheet) {
	mttf := s.row("", "mttf")
	s.notes = append(s.notes, e.notes...)
	if e.system == nil {
		s.unchecked("", "no exact value: the solver assumes that all times are exponential")
	} else {
		e.solveMoments(s)
		e.solveMissions(s)
		if e.redundancy == nil && e.system.Repairable() {
			e.solveLongRun(s)
		}
	}
	for _, row := range s.rows {
		if s.replications > 0 && row.Estimate == nil && len(row.Notes) == 0 {
			row.note("the simulation does not give this measure here")
		}
	}
	slices.SortStableFunc(s.rows, func(a, b *Row) int {
		if a.Measure == b.Measure {
			return cmp.Compare(*a.At, *b.At)
		}
		return slices.Index(lifetimeOrder, a.Measure) - slices.Index(lifetimeOrder, b.Measure)
	})
	s.conclusion = fmt.Sprintf("The mean time to failure is %s.", withUnit(mttf.Phrase(), e.unit))
	if best := cmp.Or(mttf.Estimate, mttf.Exact); best == nil && mttf.Low != nil {
		s.conclusion = fmt.Sprintf("The mean time to failure is too long to simulate; it is above %s.", withUnit(mttf.Low.Rounded(0, 3), e.unit))
	} else if best != nil && math.IsInf(float64(*best), 1) {
		s.conclusion = "The mean time to failure is infinite, as the system may never fail."
	}
}

func solved(value float64) analytic.Value { return analytic.Value{Value: value, Error: 1e-9 * value} }

func (e *lifetimeExperiment) solveMoments(s *sheet) {
	m, err := e.system.Moments()
	if err != nil {
		s.unchecked("", noExactValue(err))
		return
	}
	if m.Trap >= 0 {
		s.row("", "mttf").exact(solved(m.MTTF), 0).notef("infinite: the system can reach the state %q, from which it never fails; it fails at all with probability %.6g",
			e.stateName(m.Trap), m.EverFails)
		s.row("", "eventual_failure").exact(solved(m.EverFails), 1)
		s.row("", "moment", 2).exact(solved(m.Second), 0)
		s.row("", "moment", 3).exact(solved(m.Third), 0)
		s.row("", "mrl").exact(solved(m.MRL), 0)
		return
	}
	// A life that strays into the longest-lived state is the rare event to allow for.
	stray := 3 * m.LongestMTTF / m.MTTF
	set := func(row *Row, value, power float64) {
		if math.IsInf(value, 1) {
			row.note("it is finite, but above 1e308")
		} else {
			row.exact(solved(value), value*math.Pow(stray, power))
		}
	}
	set(s.row("", "mttf"), m.MTTF, 1)
	set(s.row("", "moment", 2), m.Second, 2)
	set(s.row("", "moment", 3), m.Third, 3)
	set(s.row("", "mrl"), m.MRL, 2)
	set(s.row("", "variation"), m.Variation, 2)
	set(s.row("", "residual_variation"), m.ResidualVariation, 3)

	var visited []int
	for state, time := range m.TimeIn {
		if time > 0 {
			visited = append(visited, state)
		}
	}
	if slices.SortStableFunc(visited, func(a, b int) int { return cmp.Compare(m.TimeIn[b], m.TimeIn[a]) }); len(visited) > maxStateRows {
		s.notes = append(s.notes, fmt.Sprintf("of the %d working states, the %d with most time have rows", len(visited), maxStateRows))
		visited = visited[:maxStateRows]
	}
	for _, state := range visited {
		s.row("", "time_in_state", float64(state)).exact(solved(m.TimeIn[state]), 3*m.LongestMTTF).State = e.stateName(state)
		s.row("", "state_share", float64(state)).exact(solved(m.TimeIn[state]/m.MTTF), 0).State = e.stateName(state)
	}
}

const maxStateRows = 1000

func (e *lifetimeExperiment) solveMissions(s *sheet) {
	passage, err := e.system.Failure()
	for _, at := range e.at {
		row := s.row("", "unreliability", at)
		var point markov.Point
		if err == nil { // once a time is out of reach, so are all later ones
			point, err = passage.At(at)
		}
		if err != nil {
			row.check.why = noExactValue(err)
		} else {
			row.exact(solved(point.Reached), 10*point.Reached)
		}
	}
	// Each point of a large chain's curve could take as long as the whole solution.
	if s.wantCurves && err == nil && len(e.at) > 0 && e.states <= 200 {
		curve := Curve{Measure: "unreliability"}
		first, last := max(e.at[0], 1e-9*e.at[len(e.at)-1])/2, e.at[len(e.at)-1]
		for _, share := range evenly(1, 60) {
			t := first * math.Pow(last/first, share)
			if point, err := passage.At(t); err == nil && last > 0 {
				curve.X, curve.Y = append(curve.X, t), append(curve.Y, point.Reached)
			}
		}
		s.curves = append(s.curves, curve)
	}
}

func (e *lifetimeExperiment) solveLongRun(s *sheet) {
	down, between := s.row("", "unavailability"), s.row("", "mtbf")
	run, err := e.system.LongRun()
	if err != nil {
		down.check.why, between.check.why = noExactValue(err), noExactValue(err)
		return
	}
	down.exact(solved(run.Unavailability), 10*run.Unavailability)
	between.exact(solved(run.MTBF), 10*run.MTBF)
}
