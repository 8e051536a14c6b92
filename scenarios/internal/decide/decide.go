package decide

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Decide writes the decision, the advice, the findings and the conclusion on the sheet.
func (c *Contest) Decide(s *sheet.Sheet) {
	var r *ranking
	switch {
	case s.Replications > 0 && len(c.Finishers) == 0:
		s.Conclusion = noFinisher
	case len(c.Policies) == 1:
		s.Conclusion = c.describeOnly(s)
	case s.Replications > 0:
		r = c.rank(float64(s.Replications))
		s.Decision = c.decision(r)
		s.Findings = append(s.Findings, c.describe(s.Decision, r)...)
		s.Conclusion = s.Decision.Text
	}
	c.consultExact(s, r)
	s.Advice = c.advise(s, r)
	c.concludeWith(s, s.Advice)
	if s.Decision != nil {
		s.Decision.Text = s.Conclusion
	}
}

func (c *Contest) decision(r *ranking) *result.Decision {
	d := &result.Decision{Measure: c.Objective.Measure().Name, At: c.Objective.At(), Best: c.Policies[r.best.Index], Tied: []string{}}
	if r.standing == alone {
		return d
	}
	d.RunnerUp = result.Label(c.Policies[r.runnerUp.Index])
	d.Margin = sheet.Known(r.lead.Value)
	if !math.IsInf(r.low, -1) {
		d.Low, d.High = sheet.Known(r.low), sheet.Known(r.high)
	}
	d.RecordLow, d.RecordHigh = r.lead.RecordInterval(r.alpha)
	for _, f := range r.tied {
		d.Tied = append(d.Tied, c.Policies[f.Index])
	}
	if r.standing == tooFew {
		d.ReplicationsNeeded = sheet.Known(max(leastAdvice, c.Objective.FewestReplications()))
	}
	if r.standing == hiddenGap {
		d.ReplicationsNeeded = sheet.Known(roundUp(r.needed))
	}
	return d
}

// mayBeBest reports whether a policy is among the leaders. Without a decision, all are.
func mayBeBest(d *result.Decision, policy string) bool {
	return d == nil || policy == d.Best || slices.Contains(d.Tied, policy)
}

func (c *Contest) exactRow(s *sheet.Sheet, policy string) (row sheet.Row, solved bool) {
	row, found := c.Objective.Row(s, policy)
	return row, found && row.Exact != nil && !row.Unfinished
}

// exactRows returns the objective's rows that have an exact value, the best first. They are complete if every leader has one.
func (c *Contest) exactRows(s *sheet.Sheet) (rows []sheet.Row, complete bool) {
	for _, policy := range c.Policies {
		if row, solved := c.exactRow(s, policy); solved {
			rows = append(rows, row)
		} else if mayBeBest(s.Decision, policy) {
			return nil, false
		}
	}
	slices.SortStableFunc(rows, func(a, b sheet.Row) int { return cmp.Compare(*a.Exact, *b.Exact) })
	return rows, true
}

// consultExact adds what the exact values say where the simulation did not run, cannot decide, or was misled.
func (c *Contest) consultExact(s *sheet.Sheet, r *ranking) {
	d := s.Decision
	rows, complete := c.exactRows(s)
	if !complete && d == nil && s.Conclusion == "" {
		s.Conclusion = c.describeUnsolved()
	}
	if len(rows) < 2 {
		return
	}
	first, second := rows[0], rows[1]
	margin := *second.Exact - *first.Exact
	if !exactlyApart(first, second) {
		c.noteExactTie(s, r, rows)
		return
	}
	finding := c.describeExactLead(first, second)
	switch {
	case d == nil:
		s.Conclusion = sentence(finding)
	case !mayBeBest(d, string(first.Policy)):
		s.Findings = append(s.Findings, describeMisled(d))
		s.Conclusion = sentence(finding)
		*d = result.Decision{Measure: d.Measure, At: d.At, Best: string(first.Policy), Tied: []string{}, RunnerUp: second.Policy, Margin: &margin, Text: s.Conclusion}
	case len(d.Tied) > 0:
		s.Findings = append(s.Findings, finding)
		// The true gap gives steadier advice than the one that the noise hides.
		if r.standing == hiddenGap && len(d.Tied) == 1 && mayBeBest(d, string(second.Policy)) {
			d.ReplicationsNeeded = sheet.Known(roundUp(r.tie.replications(float64(margin))))
			d.Text = describeHiddenGap(d)
			s.Conclusion = d.Text
		}
	}
}

// A doubt above this share of an exact value may hide a gap that a simulation can show.
const negligibleDoubt = 1e-6

// exactDoubt returns how far apart the exact values of equals may lie, by the solvers' errors and by rounding.
func exactDoubt(first, second sheet.Row) result.Number {
	const rounding = 1e-12
	doubt := rounding * *first.Exact
	for _, row := range []sheet.Row{first, second} {
		if row.ExactError != nil {
			doubt += *row.ExactError
		}
	}
	return doubt
}

func exactlyApart(first, second sheet.Row) bool {
	return *second.Exact-*first.Exact > exactDoubt(first, second)
}

// noteExactTie says that the leading exact values are equal, as quantiles on one atom are.
func (c *Contest) noteExactTie(s *sheet.Sheet, r *ranking, rows []sheet.Row) {
	first := rows[0]
	var equals []string
	precise := true
	for _, row := range rows {
		if !exactlyApart(first, row) {
			equals = append(equals, string(row.Policy))
			precise = precise && exactDoubt(first, row) <= negligibleDoubt**first.Exact
		}
	}
	finding := c.describeExactTie(equals, *first.Exact)
	d := s.Decision
	if d == nil {
		s.Conclusion = sentence(finding)
		return
	}
	if len(d.Tied) == 0 { // weighted replications can resolve a finer gap than the solver does
		return
	}
	s.Findings = append(s.Findings, finding)
	isBehind := func(policy string) bool { return !slices.Contains(equals, policy) }
	leadersEqual := !isBehind(d.Best) && !slices.ContainsFunc(d.Tied, isBehind)
	if r.standing == hiddenGap && precise && leadersEqual {
		d.ReplicationsNeeded = nil
		d.Text = leaders(d) + " cannot be told apart: their exact values are equal, so more replications would not help."
		s.Conclusion = d.Text
	}
}
