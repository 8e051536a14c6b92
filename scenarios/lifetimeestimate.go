package scenarios

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/sim/stats"
)

const (
	regenerative = "importance sampling: failure biasing over regenerative cycles"
	forced       = "importance sampling: failure biasing with forcing"
)

func (e *lifetimeExperiment) estimate(s *sheet, t *stats.Tally) {
	p := e.plan()
	mttf := s.row("", "mttf").headline()
	switch {
	case e.chain != nil && !e.chain.SureToFail():
		mttf.Estimate, mttf.Low, mttf.High = known(math.Inf(1)), known(math.Inf(1)), known(math.Inf(1))
		mttf.check.judge = func(exact stats.Reference, _ float64) stats.Verdict {
			if math.IsInf(exact.Value, 1) {
				return stats.Agrees
			}
			return stats.Disagrees
		}
		if p.everFails != none && !t.Unfinished(int(p.everFails)) {
			s.row("", "eventual_failure").proportion(t.Proportion(int(p.everFails)))
		}
	case p.renewal != none:
		ratio(mttf, t, p.renewal, p.renewal+1)
	case t.Unfinished(int(max(p.powers, p.cut))):
		giveUp(mttf)
	case p.cut != none:
		e.boundMTTF(s, t, p)
	default:
		e.estimateLives(s, t, p)
	}
	for _, m := range p.missions {
		estimateMission(s.row("", "unreliability", m.at).headline(), t, m)
	}
	if p.outage != none {
		ratio(s.row("", "unavailability").headline(), t, p.outage+1, p.outage)
		if row := s.row("", "mtbf"); t.Unfinished(int(p.outage + 1)) {
			giveUp(row)
		} else {
			ratio(row, t, p.outage, p.outage+2)
		}
	}
	for _, row := range s.rows {
		if row.Samples > 0 && row.Samples < s.replications {
			row.note("such runs are long, so only some replications make one; raise run.max_events for more")
		}
	}
}

func giveUp(row *Row) {
	row.note("no estimate: it takes too many events to simulate; raise run.max_events").Verdict = stats.Inconclusive
}

func ratio(row *Row, t *stats.Tally, above, below column) {
	if row.Method = regenerative; t.Unfinished(int(above)) || t.Unfinished(int(below)) || t.Mean(int(below)).Value == 0 {
		giveUp(row)
		return
	}
	row.mean(t.Mean(int(above)).Over(t.Mean(int(below))), 0)
}

// boundMTTF reports what lives that were cut short support: E[T] >= E[min(T, horizon)].
func (e *lifetimeExperiment) boundMTTF(s *sheet, t *stats.Tally, p *lifetimePlan) {
	row := s.row("", "mttf")
	lived, failed := t.Mean(int(p.cut)), t.Proportion(int(p.cut+1))
	if row.Verdict = stats.Inconclusive; failed.N == 0 {
		return
	}
	_, most := failed.Interval(2 * miss)
	low := p.horizon * (1 - most)
	if !lived.Sparse() {
		low, _ = lived.Interval(2 * miss)
	}
	row.Samples = lived.N
	row.interval(low, math.Inf(1))
	row.notef("only a lower bound: lives are too long to simulate to their end, so %d were followed to time %.3g, and %d failed", failed.N, p.horizon, failed.Hits)
	mttf := func(chance float64) string { return Number(p.horizon/-math.Log1p(-chance)).Rounded(0, 2) }
	guess := "above " + withUnit(mttf(most), e.unit)
	if low, high := failed.Interval(miss); failed.Hits > 0 && high < 1 {
		guess = fmt.Sprintf("about %s (%s to %s)", withUnit(mttf(failed.Value()), e.unit), mttf(high), mttf(low))
	}
	if most < 1 {
		s.findings = append(s.findings, "if the system fails at a constant rate, its MTTF is "+guess)
	}
}

func estimateMission(row *Row, t *stats.Tally, m missionPlan) {
	switch mean := t.Mean(int(m.column)); {
	case t.Unfinished(int(m.column)) || mean.N == 0:
		giveUp(row)
	case m.biased == nil:
		row.proportion(t.Proportion(int(m.column)))
	case m.every > 0:
		// The weights can be so even that one plain run in all, had it failed early, would count for more.
		mean.StdError = max(mean.StdError, mean.Value/float64(mean.N))
		row.mean(mean, 0).atMost(1).Method = forced
	default:
		_, high := mean.Interval(2 * miss)
		row.interval(0, min(1, high))
		row.Method, row.Verdict = forced, stats.Inconclusive
		row.note("only an upper bound: the mission has too many failures and repairs to follow, so the system is taken to be in its usual state throughout")
	}
}

func (e *lifetimeExperiment) estimateLives(s *sheet, t *stats.Tally, p *lifetimePlan) {
	power := func(n int) stats.Mean { return t.Mean(int(p.powers) + n - 1) }
	s.row("", "mttf").mean(power(1).Scaled(p.scale, 0), 0)
	moments := [maxPower + 1]float64{1}
	for n := 1; n <= maxPower; n++ {
		if moments[n] = power(n).Value; t.Unfinished(int(p.powers)+n-1) || power(n).N == 0 {
			return
		}
	}
	for n := 2.0; n <= 3; n++ {
		s.row("", "moment", n).mean(power(int(n)).Scaled(math.Pow(p.scale, n), 0), 0)
	}
	m1, m2, m3, runs := moments[1], moments[2], moments[3], power(1).N
	mrl := m2 / (2 * m1)
	s.row("", "mrl").mean(smooth(mrl, [3]float64{-mrl / m1, mrl / m2, 0}, moments, runs).Scaled(p.scale, 0), 0)
	// Each coefficient of variation is sqrt(k - 1), with k a product of powers of the moments.
	for _, v := range []struct {
		measure string
		k       float64
		powers  [3]float64
	}{{"variation", m2 / (m1 * m1), [3]float64{-2, 1, 0}}, {"residual_variation", 4 * m1 * m3 / (3 * m2 * m2), [3]float64{1, -2, 1}}} {
		value := math.Sqrt(max(0, v.k-1))
		var gradient [3]float64
		for i := 0; i < len(gradient) && value > 1e-4; i++ {
			gradient[i] = v.k * v.powers[i] / moments[i+1] / (2 * value)
		}
		estimate := smooth(value, gradient, moments, runs)
		if v.powers[2] == 0 || value <= 1e-4 {
			s.row("", v.measure).mean(estimate, 0)
			continue
		}
		// The error hangs on the sixth moment and the skewness on the ninth, which most
		// samples underrate. So both have a floor, and the skewness may only widen the interval.
		floor := smooth(value, gradient, withExponentialTail(moments), runs)
		even := stats.Mean{N: runs, Value: value, StdError: max(estimate.StdError, floor.StdError)}
		estimate.StdError, estimate.Skew = even.StdError, max(estimate.Skew, floor.Skew)
		if row := s.row("", v.measure).mean(estimate, 0); row.Low != nil {
			low, _ := even.Interval(miss)
			row.Low = known(max(0, min(low, float64(*row.Low))))
		}
	}
	for state := 0; state < e.states && p.timeIn != none; state++ {
		if time := t.Mean(int(p.timeIn) + state); time.Value > 0 {
			s.row("", "time_in_state", float64(state)).mean(time, 0).State = e.stateName(state)
		}
	}
}

// withExponentialTail keeps three moments and extrapolates the rest: where the
// tail is exponential, the ratio of one moment to the last grows in even steps.
func withExponentialTail(moments [maxPower + 1]float64) [maxPower + 1]float64 {
	ratio, before := moments[3]/moments[2], moments[2]/moments[1]
	// The step rises towards the tail's own scale, which a third of the ratio bounds for wear-out.
	step := max(ratio-before, min(ratio/3, 2*(ratio-before)))
	for n := 4; n <= maxPower; n++ {
		ratio += step
		moments[n] = moments[n-1] * ratio
	}
	return moments
}

// smooth returns a function of the first three moments by the delta method.
// What one life adds to it is a cubic in its length, whose own moments follow from the first nine.
func smooth(value float64, gradient [3]float64, moments [maxPower + 1]float64, runs int64) stats.Mean {
	cubic := [4]float64{0, gradient[0], gradient[1], gradient[2]}
	for n, g := range gradient {
		cubic[0] -= g * moments[n+1]
	}
	var second, third float64
	for i, a := range cubic {
		for j, b := range cubic {
			second += a * b * moments[i+j]
			for k, c := range cubic {
				third += a * b * c * moments[i+j+k]
			}
		}
	}
	return stats.FromMoments(runs, value, max(0, second), third)
}
