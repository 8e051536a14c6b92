package array

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	planted   = "importance sampling: a planted fatal fault or pair"
	tooCostly = "it takes too many faults to simulate; raise run.max_events"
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
	return s != nil && !t.Unfinished(s.column) && t.Mean(s.column).N > 0
}

func (p *plan) estimateMTTF(row sheet.Row, t *stats.Tally) {
	switch {
	case p.Life == nil:
		setCertain(row, math.Inf(1))
	case p.Life.finished(t) && math.IsInf(float64(p.Life.Limit), 1):
		row.SetMean(t.Mean(p.Life.column).Scaled(p.Life.Scale, 0), 0)
	default:
		row.NoEstimate(tooCostly)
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
	var count stats.Proportion
	if p.Life.finished(t) {
		count = t.Proportion(m.countColumn)
	}
	switch {
	case p.Life == nil || m.At == 0:
		setCertain(row, 0)
	case m.Weighted.finished(t):
		judged := weights.Judge(t, m.Weighted.column)
		chance := judged.With(judged.Scaled(m.Weighted.Scale, 0)).HeldTo(weights.SureLowOfCount(count))
		if chance.Set(row) {
			row.AtMost(1)
			row.Method = planted
		}
	case count.N > 0:
		row.SetProportion(count)
	default:
		row.NoEstimate(tooCostly)
	}
}

func (e *experiment) boundMission(row sheet.Row, at float64) {
	bound := e.newSimulator().FailureBound(at)
	if bound < 1 {
		row.SetIntervals(func(float64) (low, high float64) { return 0, bound })
		row.Note("the upper bound is the expected number of fatal faults and pairs")
	}
}
