package decide

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

const noFinisher = "No policy finishes the task."

// describe sets the decision's text, and returns the findings behind it.
func (c *Contest) describe(d *result.Decision, r *ranking) (findings []string) {
	margin := readable.Phrase(&result.Row{Estimate: d.Margin, Low: d.Low, High: d.High}, c.unit())
	switch r.standing {
	case alone:
		d.Text = fmt.Sprintf("%s is the only policy that finishes the task.", d.Best)
	case unbounded:
		d.Text = "No policy can be named, as the leader's mean may be infinite; compare by a quantile instead."
	case clearLead:
		var where string
		if c.Replayed {
			where = " on this record"
		}
		findings = c.describeRecord(d)
		if !r.runnerUp.Unbounded && r.best.Score > 0 {
			margin += " (" + describeShare(r.lead.Value/r.best.Score) + ")"
		}
		d.Text = fmt.Sprintf("%s is best in %s%s, ahead of %s by %s.", d.Best, c.Objective, where, d.RunnerUp, margin)
	case shortRecord:
		d.Text = leaders(d) + " cannot be told apart for the hardware behind this record; that takes a longer log, not more replications."
		findings = append(findings, fmt.Sprintf("on this record %s leads %s in %s by %s", d.Best, d.RunnerUp, c.Objective, margin))
		findings = append(findings, c.describeRecord(d)...)
	case heavyRival:
		d.Text = fmt.Sprintf("%s cannot be told apart, but the mean of a rival of %s may be infinite; compare by a quantile instead.", leaders(d), d.Best)
	case unresolved:
		d.Text = fmt.Sprintf("%s cannot be told apart: quantiles are resolved to 0.4%% of the delay, and the gap is less.", leaders(d))
	case tooFew:
		d.Text = fmt.Sprintf("These are too few replications to compare %s; run at least %s.", c.Objective, d.ReplicationsNeeded)
	case hiddenGap:
		d.Text = describeHiddenGap(d)
		findings = append(findings, fmt.Sprintf("%s leads %s in %s by %s", d.Best, d.RunnerUp, c.Objective, margin))
	case allMiss:
		d.Text = "No policy met the deadline in any replication."
	case noneMiss:
		d.Text = leaders(d) + " cannot be told apart: they met the deadline in every replication."
	case equal:
		d.Text = leaders(d) + " cannot be told apart: they did equally well in this run."
	case untestedGap:
		d.Text = leaders(d) + " cannot be told apart: no fault in this run changed the gap between them, but a rarer one may."
	}
	return findings
}

// describeShare words a gap as a share of the best.
func describeShare(share float64) string {
	if share >= 1 {
		return "a factor of " + sheet.Digits(1+share, 2)
	}
	return sheet.Digits(100*share, 2) + "%"
}

func (c *Contest) describeRecord(d *result.Decision) []string {
	if d.RecordLow == nil {
		return nil
	}
	return []string{fmt.Sprintf("for the hardware behind the record, the margin over %s lies between %s and %s",
		d.RunnerUp, c.amount(*d.RecordLow, 2), c.amount(*d.RecordHigh, 2))}
}

func describeHiddenGap(d *result.Decision) string {
	return fmt.Sprintf("%s cannot be told apart; about %s replications would do it.", leaders(d), d.ReplicationsNeeded.Rounded(0, 2))
}

func describeMisled(d *result.Decision) string {
	return fmt.Sprintf("the simulation favours %s, but may have missed rare events", d.Best)
}

func (c *Contest) describeOnly(s *sheet.Sheet) string {
	time := s.Row(c.Policies[0], measures.CompletionTime)
	if time.Estimate == nil && time.Exact == nil {
		return ""
	}
	text := fmt.Sprintf("Under %s the mean completion time is %s", time.Policy, readable.Phrase(time.Row, c.Unit))
	if row, found := c.Objective.Row(s, c.Policies[0]); found && row.Row != time.Row && cmp.Or(row.Estimate, row.Exact) != nil {
		text += fmt.Sprintf(", and %s is %s", c.Objective, readable.Phrase(row.Row, c.unit()))
	}
	return text + "."
}

func (c *Contest) describeUnsolved() string {
	return fmt.Sprintf("The solvers do not give %s for every policy; use run to compare by it.", c.Objective)
}

func (c *Contest) describeExactLead(first, second sheet.Row) string {
	margin := c.amount(*second.Exact-*first.Exact, 3)
	return fmt.Sprintf("the exact solver puts %s first, %s ahead of %s", first.Policy, margin, second.Policy)
}

func (c *Contest) describeExactTie(policies []string, value result.Number) string {
	return fmt.Sprintf("the exact solver puts %s level in %s, at %s", sheet.Listed(policies), c.Objective, c.amount(value, 6))
}

// unit returns the objective's.
func (c *Contest) unit() string {
	if c.Objective.Deadline {
		return ""
	}
	return c.Unit
}

func (c *Contest) amount(x result.Number, digits int) string {
	return readable.Time(float64(x), c.unit(), digits)
}

func leaders(d *result.Decision) string {
	return sheet.Listed(append([]string{d.Best}, d.Tied...))
}

// sentence makes a sentence of a finding that does not begin with a name.
func sentence(finding string) string { return strings.ToUpper(finding[:1]) + finding[1:] + "." }
