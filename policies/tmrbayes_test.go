package policies

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
)

var finished = modules.Outcome{Action: modules.Action{Kind: modules.Finish}, Succeeded: true}

// The belief takes shortcuts. Here it is followed step by step, through a mission with rollback.
func TestTheBeliefRunsThroughSavesRestoresAndIdleTime(t *testing.T) {
	const votes, backoff, period, took = 11, 0.07, 4.0, 3.3
	for _, module := range []modules.Module{{Kind: modules.Lockstep}, {Kind: modules.TMR}, {Kind: modules.TMR, Replicas: 5}} {
		m := modelstest.Machine(module.Kind, 0.3, modelstest.Rate(10))
		m.Modules[0].Replicas = module.Replicas
		m.Workload.Period = period
		m.Costs = modules.Costs{Vote: 0.01, Checkpoint: 0.03, Restore: 0.05, Reconfigure: 2}
		p, err := NewTMRBayes(m, modules.Plan{Votes: votes, Rollback: true}, backoff)
		if err != nil {
			t.Fatal(err)
		}
		model, _ := models.TMR(m)
		hardware := model.Hardware()
		piece := model.Work/votes + m.Costs.Vote
		pass, fail := hardware.Piece(piece)
		restore := hardware.Idle(m.Costs.Restore)
		onward := dense.Product(pass, hardware.Idle(m.Costs.Checkpoint))
		giveUp := (m.Costs.Reconfigure + m.Costs.Restore + piece) / floats.Sum(dense.RowProduct(restore.Row(0), pass))

		chances := hardware.Idle(0).Row(0)
		see := func(seen dense.Matrix, times int) {
			for range times {
				chances = dense.RowProduct(chances, seen)
				floats.Scale(1/floats.Sum(chances), chances)
			}
		}
		finish := func(from int, took float64) {
			see(onward, votes-from)
			see(pass, 1)
			see(hardware.Idle(period-took), 1)
		}
		failAt := func(from, vote int, reconfigure bool) {
			see(onward, vote-from)
			see(fail, 1)
			see(hardware.Idle(backoff+m.Costs.Restore), 1)
			want := backoff + m.Costs.Restore + piece + floats.Sum(dense.RowProduct(chances, fail))*giveUp
			action := p.Decide(&modules.Incident{Vote: vote})
			if got := p.posterior().Cost(); !(math.Abs(got/want-1) < 1e-7) || action.Reconfigure != (want >= giveUp) {
				t.Errorf("%d replicas, vote %d: %v at a cost of %g, want %g against %g", module.Voters(), vote, action, got, want, giveUp)
			}
			p.Observe(modules.Outcome{Action: modules.Action{Kind: modules.RollBack, Reconfigure: reconfigure}})
			if reconfigure {
				chances = restore.Row(0)
			}
		}

		failAt(1, 3, false)
		failAt(3, 3, false)
		failAt(3, 5, true)
		failAt(5, 6, false)
		finish(6, took)
		p.Observe(modules.Outcome{Action: finished.Action, Took: took})
		failAt(1, 1, true)
		finish(1, took)
		p.Observe(modules.Outcome{Action: finished.Action, Took: took})
		for range 5 {
			finish(1, p.Plan().FaultFreeTime(m, model.Work))
		}
		p.ObserveMany(finished, 5)
		failAt(1, 10, false)
	}
}

// With permanent faults alone, TMR that has lasted a time t holds a masked one with the chance 3(1-r)/(3-2r), r = exp(-rate t).
// A vote then fails by a second fault, or else by the voter.
func TestTheBeliefAfterABillionQuietPeriods(t *testing.T) {
	const periods, period, rate = 1e9, 4, 1e-10
	m := modelstest.Machine(modules.TMR, rate, nil)
	f := &m.Modules[0].Faults
	f.TransientShare, f.IntermittentShare, f.PermanentShare = 0, 0, 1
	m.Modules[0].Voter = modelstest.Rate(1e-3) // so that the chance of so many passes underflows
	m.Workload.Period = period
	p, err := NewTMRBayes(m, modules.Plan{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	var learner modules.BulkLearner = p
	learner.ObserveMany(finished, periods)
	p.Decide(&modules.Incident{Vote: 1})
	r := math.Exp(-rate * periods * period)
	if got, want := p.posterior().Permanent(), 3*(1-r)/(3-2*r); !(math.Abs(got/want-1) < 1e-5) {
		t.Errorf("a permanent fault at %g, want %g", got, want)
	}
}
