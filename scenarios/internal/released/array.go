package released

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	planted           = "importance sampling: a planted fatal fault or pair"
	plantedEachScrub  = planted + ", regenerating at each scrub"
	tooManyFaults     = "it takes too many faults to simulate; raise run.max_events"
	rareArrayFailures = 0.25 // failures were weighted where the bound on their chance is below this
)

// An array estimates the life of a memory array from a release's tally. The plan follows from the rates alone.
type array struct {
	simulator *memory.Simulator
	tally     *stats.Tally
	columns   int

	wantsMTTF bool
	life      *arrayColumn // nil if the array cannot fail
	period    *arrayColumn // the failure between two scrubs, if each renews the array
	missions  []arrayMission
}

// An arrayMission is some whole periods between scrubs, and the rest.
type arrayMission struct {
	at, periods float64
	rest        *arrayColumn // nil if the array cannot fail in it
}

type arrayColumn struct {
	index    int
	scale    float64
	weighted bool
}

func (p *Point) newArray(tally *stats.Tally) (*array, error) {
	chips := p.reader.Array(p.root.Get("array"))
	simulator := memory.NewSimulator(*chips)
	a := &array{simulator: simulator, tally: tally, wantsMTTF: p.reader.Measures.Wants(measures.MTTF)}
	byPeriods := simulator.RenewsAtScrubs() && simulator.FailureBound(chips.Scrub) < rareArrayFailures
	if a.wantsMTTF && simulator.CanFail() {
		a.life = a.add(1/simulator.FaultRate(), false)
		if byPeriods {
			a.life.scale = min(a.life.scale, chips.Scrub)
		}
	}
	if byPeriods {
		a.period = a.addFailure(chips.Scrub)
	}
	for _, at := range p.reader.At {
		if p.reader.Measures.Wants(measures.Unreliability) {
			a.addMission(at, chips.Scrub)
		}
	}
	if tally.Columns() != max(1, a.columns) { // a row could not be empty
		return nil, shard.ErrForeign
	}
	return a, nil
}

func (a *array) add(scale float64, weighted bool) *arrayColumn {
	a.columns++
	return &arrayColumn{index: a.columns - 1, scale: scale, weighted: weighted}
}

func (a *array) addFailure(by float64) *arrayColumn {
	if bound := a.simulator.FailureBound(by); bound < rareArrayFailures {
		return a.add(cmp.Or(bound, 1), true)
	}
	return a.add(1, false)
}

func (a *array) addMission(at, scrub float64) {
	m, rest := arrayMission{at: at}, at
	if a.period != nil {
		rest = math.Mod(at, scrub)
		m.periods = math.Round((at - rest) / scrub)
	}
	if rest > 0 && a.simulator.CanFail() {
		m.rest = a.addFailure(rest)
	}
	a.missions = append(a.missions, m)
}

func (a *array) finished(c *arrayColumn) bool {
	return !a.tally.Unfinished(c.index) && a.tally.Mean(c.index).N > 0
}

func (a *array) mean(c *arrayColumn) stats.Mean {
	const unseenFailures = 2
	if c == nil {
		return stats.Mean{}
	}
	mean := a.tally.Mean(c.index).Scaled(c.scale, 0)
	if c.weighted {
		return allowingForUnseen(mean, unseenFailures)
	}
	return mean
}

func (a *array) estimate(s *sheet.Sheet) {
	if a.wantsMTTF {
		a.estimateMTTF(s.Row("", measures.MTTF).AsHeadline())
	}
	for _, m := range a.missions {
		a.estimateMission(s.Row("", measures.Unreliability, m.at).AsHeadline(), m)
	}
	noteFewerSamples(s)
}

func (a *array) estimateMTTF(row sheet.Row) {
	switch {
	case a.life == nil:
		setCertain(row, math.Inf(1))
	case !a.finished(a.life):
		row.NoEstimate(tooManyFaults)
	case a.period == nil:
		row.SetMean(a.mean(a.life), 0)
	case !a.finished(a.period) || a.mean(a.period).Value == 0:
		row.NoEstimate(tooManyFaults)
	default:
		row.SetMean(a.mean(a.life).Over(a.mean(a.period)), 0)
		row.Method = plantedEachScrub
	}
}

func (a *array) estimateMission(row sheet.Row, m arrayMission) {
	switch {
	case m.rest != nil && !a.finished(m.rest), m.periods > 0 && !a.finished(a.period):
		row.NoEstimate(tooManyFaults)
		if bound := a.simulator.FailureBound(m.at); bound < 1 {
			row.SetInterval(0, bound)
			row.Note("the upper bound is the expected number of fatal faults and pairs")
		}
	case m.periods > 0:
		row.SetMean(failureInAny(m.periods, a.mean(a.period), a.mean(m.rest)), 0).AtMost(1)
		row.Method = plantedEachScrub
	case m.rest == nil:
		setCertain(row, 0)
	case m.rest.weighted:
		row.SetMean(a.mean(m.rest), 0).AtMost(1)
		row.Method = planted
	default:
		row.SetProportion(a.tally.Proportion(m.rest.index))
	}
}

// failureInAny returns the chance of failing in some whole periods or in the rest, by the delta method.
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
	if survival := math.Exp(logSurvival); survival > 0 {
		chance.StdError = max(chance.StdError, survival*logError)
		chance.Skew = period.Skew*math.Pow(fromPeriods/logError, 3) + rest.Skew*math.Pow(fromRest/logError, 3)
	}
	return chance
}
