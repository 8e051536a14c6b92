// Package voting builds one period of a mission on a voting module that re-executes a number of times, and then reconfigures.
//
// It follows a task vote by vote. Every chance is a sum of products, so that one of 1e-40 keeps its digits.
package voting

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/analytic/tmr"
)

// Unlimited is the number of spares that never runs out.
const Unlimited = -1

const (
	// The work of a period is counted in multiplications.
	mostWork     = 4e9
	stepOverhead = 2000
	idleOverhead = 50_000
	keptEntry    = 400 // so that the matrices that are kept stay within 80 MB

	rounding = 1e-13 // a task that is late by so small a share of its deadline is in time, as in the simulator
	accuracy = 1e-10 // relative, of a mission's chances
)

// A Model is a voting module, its periodic task and its policy.
type Model struct {
	Hardware *tmr.Hardware
	Spares   int // whole sets of replicas, which are never repaired

	Work, Deadline, Period float64
	Vote, Reconfigure      float64

	Votes, Reexecutions int
	Backoff             float64
	Rollback            bool
	Save, Restore       float64 // count only under Rollback
}

func (m Model) limited() bool { return m.Spares != Unlimited }

// A solver holds the matrices of a task's steps.
type solver struct {
	Model
	states  int // of the hardware
	counts  int // the values that the count of re-executions can have at a release
	exposed float64
	cutoff  float64
	work    float64
	byCalls []mission.Period // the period's parts, by the spares called for

	pass, passAndSave, failAndWait dense.Matrix
	failing                        dense.Matrix // a column: the chance that a vote fails
	renewed                        dense.Matrix // a row: new hardware, as its first piece begins
	endings                        map[float64]dense.Matrix
}

// Solve returns the period. Its states are the hardware's, for each count of re-executions, for each number of spares used.
func (m Model) Solve() (mission.Period, error) {
	s, err := m.newSolver()
	if err != nil {
		return mission.Period{}, err
	}
	for count := range s.counts {
		if err := s.follow(count); err != nil {
			return mission.Period{}, err
		}
	}
	if !m.limited() {
		return s.byCalls[0], nil
	}
	return mission.WithSpares(s.byCalls, m.Spares)
}

func (m Model) newSolver() (*solver, error) {
	s := &solver{Model: m, states: m.Hardware.States(), counts: 1, endings: map[float64]dense.Matrix{}}
	if !m.Rollback {
		s.counts += min(m.Reexecutions, mission.MostStates)
		s.Save = 0
		s.Restore = 0
	}
	pools := 1
	if m.limited() {
		pools += min(m.Spares, mission.MostStates)
	}
	if s.states*s.counts*pools > mission.MostStates {
		const limit = "at most %d states: %d of the hardware, times the counts of re-executions and of spares"
		return nil, analytic.Assumption(fmt.Sprintf(limit, mission.MostStates, s.states))
	}
	for range max(1, m.Spares+2) {
		s.byCalls = append(s.byCalls, mission.NewPeriod(s.states*s.counts))
	}
	s.byCalls[0].Error = accuracy
	s.exposed = m.Work/float64(m.Votes) + m.Vote
	s.cutoff = m.Deadline * (1 + rounding)

	pass, fail := m.Hardware.Piece(s.exposed)
	s.pass = pass
	s.passAndSave = dense.Product(pass, m.Hardware.Idle(s.Save))
	s.failAndWait = dense.Product(fail, m.Hardware.Idle(s.Backoff+s.Restore))
	s.failing = dense.New(s.states, 1)
	addRowSums(s.failing.Data, fail)
	s.renewed = dense.Product(dense.Identity(1, s.states), m.Hardware.Idle(s.Restore))
	return s, nil
}

// passAndIdle returns the matrix of a last piece whose vote passes at some time, and of the wait for the next release.
func (s *solver) passAndIdle(end float64) (dense.Matrix, error) {
	ending, known := s.endings[end]
	if known {
		return ending, nil
	}
	ending = dense.New(s.states, s.states)
	s.addProduct(ending, s.pass, s.Hardware.Idle(max(0, s.Period-end)))
	s.endings[end] = ending
	return ending, s.charge(idleOverhead + keptEntry*float64(len(ending.Data)))
}

func (s *solver) addProduct(sum, a, b dense.Matrix) {
	const perRow = 10 // what it costs to begin one
	s.work += float64(sum.AddProduct(a, 0, b)) * float64(b.Cols+perRow)
}

func (s *solver) charge(work float64) error {
	s.work += work
	if s.work > mostWork {
		return analytic.Assumption("that fewer votes, re-executions and reconfigurations fit before the deadline")
	}
	return nil
}
