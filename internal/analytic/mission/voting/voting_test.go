package voting

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/analytic/tmr"
)

func replica(rate, transientShare, active float64) analytic.Module {
	return analytic.Module{ArrivalRate: rate, TransientShare: transientShare, PermanentShare: 1 - transientShare, VanishRate: 1 / active}
}

// controller is in milliseconds, with a fault in 10,000 hours.
func controller(votes, reexecutions int, rollback bool) Model {
	return Model{
		Hardware: tmr.Model{Module: replica(1e-4/3.6e6, 0.9, 1)}.Hardware(), Spares: Unlimited,
		Work: 10, Deadline: 25, Period: 25, Vote: 0.1, Reconfigure: 8, Save: 0.2, Restore: 0.2,
		Votes: votes, Reexecutions: reexecutions, Rollback: rollback,
	}
}

func lockstep(votes, reexecutions int, backoff float64, rollback bool) Model {
	return Model{
		Hardware: tmr.Model{Module: replica(0.003, 0.85, 2), Replicas: 2}.Hardware(), Spares: 1,
		Work: 8, Deadline: 18, Period: 30, Vote: 0.25, Reconfigure: 5.25, Save: 0.25, Restore: 0.5,
		Votes: votes, Reexecutions: reexecutions, Backoff: backoff, Rollback: rollback,
	}
}

func disturbed(rollback bool) Model {
	return Model{
		Hardware: tmr.Model{Module: replica(0.014, 0.8, 2.5), VoterRate: 0.003, Common: new(replica(0.003, 1, 4))}.Hardware(),
		Spares:   Unlimited,
		Work:     9, Deadline: 26.25, Period: 26.25, Vote: 0.3, Reconfigure: 6.2, Save: 0.4, Restore: 0.6,
		Votes: 3, Reexecutions: 1, Backoff: 1.5, Rollback: rollback,
	}
}

func mustSolve(t *testing.T, m Model) mission.Period {
	t.Helper()
	period, err := m.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return period
}

func TestReferenceValues(t *testing.T) {
	const year = 31536e6 / 25
	for _, c := range []struct {
		name                    string
		model                   Model
		tasks, deadline, spares float64
	}{
		{"replace, one period", controller(1, 0, false), 1, 2.36134259149e-19, 0},
		{"replace, a year", controller(1, 0, false), year, 0.080006648418, 0},
		{"again, a year", controller(1, 1, false), year, 0.0367624578052, 0},
		{"back, one period", controller(2, 0, true), 1, 1.57781269644e-38, 0},
		{"back, a year", controller(2, 0, true), year, 9.96425603712e-21, 0},
		{"lockstep, replace", lockstep(2, 0, 0, false), 14, 0.20917247566, 0.207479024797},
		{"lockstep, again", lockstep(2, 2, 1, false), 14, 0.41553173528, 0.000881340276304},
		{"lockstep, back", lockstep(4, 0, 0, true), 14, 0, 0.330078035302},
		{"voter and common faults, again", disturbed(false), 18, 0.583501322189, 0},
		{"voter and common faults, back", disturbed(true), 18, 0.219724204742, 0},
	} {
		got := mustSolve(t, c.model).Failure(c.tasks)
		if !scalar.EqualWithinRel(got.Deadline, c.deadline, 1e-7) || !scalar.EqualWithinRel(got.Spares, c.spares, 1e-7) {
			t.Errorf("%s: got %+v, want %g by the deadline and %g by spares", c.name, got, c.deadline, c.spares)
		}
	}
}

func TestEveryCourseIsCountedOnce(t *testing.T) {
	for _, m := range []Model{disturbed(false), disturbed(true)} {
		for _, m.Spares = range []int{Unlimited, 0, 2} {
			period := mustSolve(t, m)
			for state := range period.Next.Rows {
				total := floats.Sum(period.Next.Row(state))
				for _, fail := range period.Fail {
					total += fail[state]
				}
				if math.Abs(total-1) > 1e-13 {
					t.Errorf("rollback %t, %d spares: the chances of state %d add up to %v", m.Rollback, m.Spares, state, total)
				}
			}
		}
	}
}

// Three attempts of 0.1 just fit into 0.3, though their sum as floats is larger.
func TestATaskThatEndsAtItsDeadlineIsInTime(t *testing.T) {
	m := Model{Hardware: tmr.Model{VoterRate: 1}.Hardware(), Spares: Unlimited, Work: 0.1, Deadline: 0.3, Period: 1, Votes: 1}
	want := math.Pow(-math.Expm1(-0.1), 3)
	if got := mustSolve(t, m).Failure(1).Deadline; !scalar.EqualWithinRel(got, want, 1e-12) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestTooManyStatesAreDeclined(t *testing.T) {
	if _, err := controller(1, math.MaxInt, false).Solve(); !errors.As(err, new(analytic.Assumption)) {
		t.Errorf("got %v", err)
	}
}
