package array

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	planted      = "importance sampling: a planted fatal fault or pair"
	regenerative = planted + ", regenerating at each scrub"
	tooCostly    = "it takes too many faults to simulate; raise run.max_events"
)

func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	p := &e.plan
	if e.wantsMTTF {
		p.estimateMTTF(s.Row("", measures.MTTF).AsHeadline(), t)
	}
	for _, m := range p.Missions {
		row := s.Row("", measures.Unreliability, m.At).AsHeadline()
		p.estimateMission(row, t, m)
		if row.Estimate == nil {
			e.boundMission(row, m.At)
		}
	}
	for _, row := range s.Rows {
		if row.Samples > 0 && row.Samples < s.Replications {
			row.Note("such runs are long, so only some replications make one; raise run.max_events for more")
		}
	}
}

func (s *sample) finished(t *stats.Tally) bool {
	return !t.Unfinished(s.column) && t.Mean(s.column).N > 0
}

func (s *sample) mean(t *stats.Tally) stats.Mean {
	mean := t.Mean(s.column).Scaled(s.Scale, 0)
	if s.Observation == failureWeight {
		// The weights can be so even that a few early failures, had they been drawn, would count for more.
		const unseenFailures = 2
		mean.StdError = max(mean.StdError, unseenFailures*mean.Value/float64(mean.N))
	}
	return mean
}

func (p *plan) estimateMTTF(row sheet.Row, t *stats.Tally) {
	switch {
	case p.Life == nil:
		setCertain(row, math.Inf(1))
	case !p.Life.finished(t):
		row.NoEstimate(tooCostly)
	case p.Period == nil:
		row.SetMean(p.Life.mean(t), 0)
	case !p.Period.finished(t) || p.Period.mean(t).Value == 0:
		row.NoEstimate(tooCostly)
	default:
		row.SetMean(p.Life.mean(t).Over(p.Period.mean(t)), 0)
		row.Method = regenerative
	}
}

// setCertain sets what needs no sampling, as no faults can make it otherwise.
func setCertain(row sheet.Row, value float64) {
	row.Estimate = sheet.Known(value)
	row.SetInterval(value, value)
	row.Judge = func(exact stats.Reference, _ float64) stats.Verdict {
		if exact.Value == value {
			return stats.Agrees
		}
		return stats.Disagrees
	}
}

func (p *plan) estimateMission(row sheet.Row, t *stats.Tally, m mission) {
	switch {
	case m.Rest != nil && !m.Rest.finished(t), m.Periods > 0 && !p.Period.finished(t):
		row.NoEstimate(tooCostly)
	case m.Periods > 0:
		var rest stats.Mean
		if m.Rest != nil {
			rest = m.Rest.mean(t)
		}
		row.SetMean(failureInAny(m.Periods, p.Period.mean(t), rest), 0).AtMost(1)
		row.Method = regenerative
	case m.Rest == nil:
		setCertain(row, 0)
	case m.Rest.Observation == whetherFailed:
		row.SetProportion(t.Proportion(m.Rest.column))
	default:
		row.SetMean(m.Rest.mean(t), 0).AtMost(1)
		row.Method = planted
	}
}

// failureInAny returns the chance of failing in some whole periods or in the rest, from independent estimates, by the delta method.
func failureInAny(periods float64, period, rest stats.Mean) stats.Mean {
	const rounding = 1e-15
	logSurvival := periods*math.Log1p(-period.Value) + math.Log1p(-rest.Value)
	chance := stats.Mean{N: period.N, Value: -math.Expm1(logSurvival)}
	fromPeriods := periods * period.StdError / (1 - period.Value)
	fromRest := rest.StdError / (1 - rest.Value)
	logError := math.Hypot(fromPeriods, fromRest)
	if logError == 0 {
		return chance
	}
	chance.StdError = rounding * chance.Value
	survival := math.Exp(logSurvival)
	if survival > 0 {
		chance.StdError = max(chance.StdError, survival*logError)
		chance.Skew = period.Skew*math.Pow(fromPeriods/logError, 3) + rest.Skew*math.Pow(fromRest/logError, 3)
	}
	return chance
}

func (e *experiment) boundMission(row sheet.Row, at float64) {
	bound := e.newSimulator().FailureBound(at)
	if bound < 1 {
		row.SetInterval(0, bound)
		row.Note("the upper bound is the expected number of fatal faults and pairs")
	}
}
