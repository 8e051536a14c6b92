package redundancy

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
)

func duplex(failure, repair dist.Dist) Model {
	return Model{Units: 2, Needed: 1, Crews: 1, Failure: failure, Repair: repair, Coverage: []float64{1}}
}

func hold(t *testing.T, name string, got analytic.Value, err error, want float64) {
	t.Helper()
	if err != nil || !(math.Abs(got.Value-want) <= got.Error) || got.Error > 1e-6*want {
		t.Errorf("%s: got %v and %v, want %.12g", name, got, err, want)
	}
}

func TestMTTFsFollowTheirClosedForms(t *testing.T) {
	rate := func(r float64) dist.Dist { return dist.Exponential{Rate: r} }
	// With one crew, a duplex lives 1/l + 1/(2 l q), where q is the chance of a failure during a repair.
	withChance := func(l, q float64) float64 { return 1/l + 1/(2*l*q) }
	tmr := Model{Units: 3, Needed: 2, Crews: 1, Failure: rate(1e-9), Repair: rate(1e3), Coverage: []float64{1}}
	shared := duplex(rate(0), rate(1))
	shared.Common, shared.CommonSize = rate(0.25), 2
	for name, c := range map[string]struct {
		model Model
		want  float64
	}{
		"very rare":       {tmr, 1.666666666675e20},
		"constant repair": {duplex(rate(1e-9), dist.Constant{Value: 0.5}), withChance(1e-9, -math.Expm1(-0.5e-9))},
		"gamma repair":    {duplex(rate(0.1), dist.Gamma{Shape: 2, Scale: 1}), withChance(0.1, 1-1/1.21)},
		"no repair":       {duplex(dist.Weibull{Shape: 2, Scale: 1}, nil), math.Gamma(1.5) * (2 - 1/math.Sqrt2)},
		"only in common":  {shared, 4},
	} {
		got, err := c.model.MTTF()
		hold(t, name, got, err, c.want)
	}
}

func TestATinyUnreliabilityKeepsItsDigits(t *testing.T) {
	m := Model{Units: 3, Needed: 2, Crews: 1,
		Failure: dist.Exponential{Rate: 1e-9}, Repair: dist.Exponential{Rate: 1e3}, Coverage: []float64{1}}
	got, err := m.Unreliability([]float64{10})
	hold(t, "2 of 3", got[0], err, 5.99939999997e-20)
}

// One unit that is repaired all but at once is down from its failure until the next inspection.
func TestAProofTestedChannelIsDownHalfAPeriod(t *testing.T) {
	const rate, period = 1e-3, 100
	m := Model{Units: 1, Needed: 1, Crews: 1, Failure: dist.Exponential{Rate: rate}, Repair: dist.Exponential{Rate: 1e12},
		Coverage: []float64{1}, Inspection: period, Hidden: 1}
	run, err := m.LongRun()
	hold(t, "unavailability", run.Unavailability, err, 1+math.Expm1(-rate*period)/(rate*period))
	hold(t, "mtbf", run.MTBF, err, period/-math.Expm1(-rate*period))
}

func TestWhatIsNotCoveredIsDeclined(t *testing.T) {
	if _, err := duplex(dist.Weibull{Shape: 2, Scale: 1}, dist.Constant{Value: 1}).MTTF(); err == nil {
		t.Error("wear-out with repair got an MTTF")
	}
	large := Model{Units: 5000, Needed: 1, Crews: 1, Failure: dist.Exponential{Rate: 1}, Coverage: []float64{1, 0.5}}
	if _, err := large.MTTF(); err == nil {
		t.Error("5,000 states were solved")
	}
}
