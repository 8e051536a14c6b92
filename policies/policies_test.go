package policies

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
)

// A calibration compares stated chances with what came true, in tenths.
type calibration [10]struct{ stated, happened, variance float64 }

func (c *calibration) add(chance float64, happened bool) {
	bin := &c[min(9, int(10*chance))]
	bin.stated, bin.variance = bin.stated+chance, bin.variance+chance*(1-chance)
	if happened {
		bin.happened++
	}
}

func (c *calibration) check(t *testing.T) {
	t.Helper()
	tested := 0
	for i, bin := range c {
		if bin.variance > 25 {
			tested++
			if math.Abs(bin.happened-bin.stated) > 4.5*math.Sqrt(bin.variance) {
				t.Errorf("of the chances near 0.%d5, %.0f were due and %.0f came true", i, bin.stated, bin.happened)
			}
		}
	}
	if tested < 4 {
		t.Errorf("only %d tenths had enough cases", tested)
	}
}

func TestTheTMRBeliefIsCalibratedAcrossTasks(t *testing.T) {
	m := modelstest.Machine(modules.TMR, 0.7, modelstest.Rate(10))
	m.Costs.Reconfigure = 5
	p, _ := NewTMRBayes(m, modules.Plan{Votes: 6}, 0.05)
	s := modelstest.Simulator(t, m, p)
	var c calibration
	var permanent bool
	var failures, chosen int
	s.Trace(func(e modules.Event) {
		permanent = e.Kind != modules.EventRenewed && (permanent || strings.HasPrefix(e.Detail, "permanent"))
		if e.Kind == modules.EventDecision {
			if failures++; failures == chosen { // one from each replication, so that they are independent
				c.add(s.Policy().(*TMRBayes).posterior().Permanent(), permanent)
			}
		}
	})
	for i := range 15000 {
		permanent, failures, chosen = false, 0, 1+i%4
		modelstest.Replicate(t, s, i, 3)
	}
	c.check(t)
}

// A posterior is right if, with the truth drawn from the prior, it is calibrated.
func TestTheRetryPosteriorIsCalibrated(t *testing.T) {
	hypotheses := []dist.Continuous{modelstest.Rate(10), dist.Weibull{Shape: 0.7, Scale: 0.25}}
	var c calibration
	for truth, active := range hypotheses {
		m := modelstest.Machine(modules.CPU, 0.8, active)
		p, _ := NewLeeShinBayes(m, hypotheses, []float64{0.5, 0.5}, 0.95)
		s := modelstest.Simulator(t, m, p)
		for i := range 20000 {
			modelstest.Replicate(t, s, 2*i+truth, 6)
			c.add(s.Policy().(*LeeShinBayes).belief[0], truth == 0)
		}
	}
	c.check(t)
}

func TestTheExponentialEstimateFollowsEquation11(t *testing.T) {
	p := NewLeeShinMLE(modelstest.Machine(modules.CPU, 1e-9, modelstest.Rate(10)), fit.Exponential, 0)
	for _, o := range []modules.Outcome{{Took: 0.1, Succeeded: true}, {Took: 0.05}, {Took: 0.02, Succeeded: true}} {
		p.Decide(&modules.Incident{Returning: true, Work: 1, WorkLeft: 0.5})
		o.Action.Kind = modules.Retry
		p.Observe(o)
	}
	for _, x := range []float64{0.25, 0.5, 0.875} {
		stop := 2 * (1.1 - x) / (1 + 5*x)
		// The estimate moves on a grid with steps of 5%.
		if got := p.Decide(&modules.Incident{Returning: true, Work: 1, WorkLeft: x}).Duration; math.Abs(got-max(0, stop-0.17)) > 0.03*stop {
			t.Errorf("with %g left: got %g, want %g", x, got, max(0, stop-0.17))
		}
	}
}

func TestEachFamilyLearnsItsActiveTimeWithoutAllocating(t *testing.T) {
	for family, c := range map[fit.Family]struct {
		active dist.Dist
		shape  float64
	}{fit.Exponential: {modelstest.Rate(10), 1}, fit.Weibull: {dist.Weibull{Shape: 2, Scale: 0.1}, 2}, fit.Gamma: {dist.Gamma{Shape: 3, Scale: 0.03}, 3}} {
		m := modelstest.Machine(modules.CPU, 0.8, c.active)
		s := modelstest.Simulator(t, m, NewLeeShinMLE(m, family, 0.01))
		allocs := testing.AllocsPerRun(1, func() { modelstest.Replicate(t, s, 0, 5000) })
		p := s.Policy().(*LeeShinMLE)
		if e := &p.estimates[0]; math.Abs(p.mean(e)/c.active.Mean()-1) > 0.1 || math.Abs(e.shape/c.shape-1) > 0.15 || allocs > 0 {
			t.Errorf("%s: mean %g and shape %g from %g successes, with %g allocations", family, p.mean(e), e.shape, e.successes, allocs)
		}
	}
}

func TestAnEndlessRetryIsCutShortWhereAnotherModuleCanFailForGood(t *testing.T) {
	m := modelstest.Machine(modules.CPU, 0.8, modelstest.Rate(10))
	m.Modules[0].Count = 3
	s := modelstest.Simulator(t, m, NewLeeShin(m, false))
	for i := range 2000 {
		modelstest.Replicate(t, s, i, 1) // fails the test if a task waits for ever
	}
}
