// Package decide names the best policy from scores and rows. It knows nothing of machines.
//
// Policies are ranked once, from what the simulation shows (race.go) and what the solvers add (exact.go).
// The decision, the advice and the conclusion are three views of that ranking, and none of them changes it.
package decide

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Contest is some policies that met the same faults.
type Contest struct {
	Objective Objective
	Unit      string
	// Indifference is the share of the objective within which policies are equally good.
	Indifference float64
	Policies     []string
	Settings     [][]result.Setting // of each policy, or nil
	// Finishers are those with an estimate. There are none if nothing was simulated.
	Finishers []Finisher
	// Gap returns one finisher's score less another's.
	Gap func(a, b Finisher) Gap
	// Alike, if set, reports that two policies act the same on any faults.
	Alike func(a, b int) bool
	// Exposed, if set, reports that an error can outlast a policy's task undetected.
	Exposed func(policy int) bool
	// Replayed says that the faults came from a log.
	Replayed bool
}

// A Finisher is a policy's simulated result.
type Finisher struct {
	Index     int // in the contest's policies
	Score     float64
	Unbounded bool // the score may be infinite
	// Range, if set, bounds the score whatever its tail. Each end misses with probability alpha/2, and may be infinite.
	Range func(alpha float64) (low, high float64)
}

// Decide ranks the policies, and writes the decision, the advice, the findings and the conclusion on the sheet.
func (c *Contest) Decide(s *sheet.Sheet) {
	r := c.rank(s)
	s.Advice = r.advice()
	s.Conclusion = r.conclusion()
	s.Decision = r.decision(s.Conclusion)
	s.Findings = append(s.Findings, r.findings()...)
}

// decision says whether the policies differ at all. It is nil unless they were compared by simulation.
func (r *ranking) decision(text string) *result.Decision {
	if r.race == nil {
		return nil
	}
	leaders := r.names(r.leaders)
	d := &result.Decision{Measure: r.Objective.Measure().Name, At: r.Objective.At(), Best: leaders[0], Tied: leaders[1:], Text: text}
	switch {
	case r.solvers == overrule:
		d.RunnerUp = result.Label(r.Policies[r.solved[1].policy])
		d.Margin = new(r.exactLead())
	case r.race.outcome != alone:
		margin := r.race.margin()
		d.RunnerUp = result.Label(r.Policies[r.race.runnerUp.Index])
		d.Margin = margin.Estimate
		d.Low = margin.Low
		d.High = margin.High
		d.RecordLow, d.RecordHigh = r.race.lead.RecordInterval(r.race.alpha)
		d.ReplicationsNeeded = ifAny(r.toSeparate)
	}
	return d
}

// margin returns the lead over the runner-up, as a row.
func (r *race) margin() *result.Row {
	margin := &result.Row{Estimate: sheet.Known(r.lead.Value)}
	if !math.IsInf(r.low, -1) {
		margin.Low = sheet.Known(r.low)
		margin.High = sheet.Known(r.high)
	}
	return margin
}

// advice says which policy to use, and how the others stand to it.
func (r *ranking) advice() *result.Advice {
	a := &result.Advice{
		Measure:      r.Objective.Measure().Name,
		At:           r.Objective.At(),
		Indifference: result.Number(r.Indifference),
		Caveat:       result.Label(r.caveat),
		Replications: ifAny(r.toChoose),
	}
	if r.advised != nobody {
		a.Policy = result.Label(r.Policies[r.advised])
	}
	for i, p := range r.places {
		option := result.Option{Policy: r.Policies[i], Standing: p.standing, Gap: p.gap, Low: p.low, High: p.high, Settings: r.settings(i)}
		a.Options = append(a.Options, option)
	}
	return a
}

func (c *Contest) settings(policy int) []result.Setting {
	if c.Settings == nil {
		return nil
	}
	return c.Settings[policy]
}

// ifAny returns nil for no replications.
func ifAny(replications float64) *result.Number {
	if replications == 0 {
		return nil
	}
	return sheet.Known(replications)
}

// Standing returns the names of the policies with some standings, in the order of those.
func Standing(a *result.Advice, standings ...result.Standing) (names []string) {
	for _, standing := range standings {
		for _, option := range a.Options {
			if option.Standing == standing {
				names = append(names, option.Policy)
			}
		}
	}
	return names
}
