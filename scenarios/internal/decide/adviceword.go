package decide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// concludeWith rewrites the conclusion where the advice says more than the decision, and adds the settings.
func (c *Contest) concludeWith(s *sheet.Sheet, a *result.Advice) {
	if a.Policy == "" {
		if s.Decision == nil && c.allMissExactly(s) {
			s.Conclusion = "Every policy misses the deadline almost surely."
		}
		return
	}
	equals := Standing(a, result.Advised, result.EquallyGood)
	undecided := Standing(a, result.Advised, result.Undecided)
	near := Standing(a, result.NoBetter)
	tied := s.Decision != nil && len(s.Decision.Tied) > 0
	var use string
	s.Findings = append(s.Findings, describeRoughGaps(a, c.Replayed)...)
	switch {
	case a.Replications != nil:
		s.Conclusion = fmt.Sprintf("%s cannot be told apart; about %s replications would do it.", sheet.Listed(undecided), a.Replications.Rounded(0, 2))
		use = fmt.Sprintf("For now, use %s", a.Policy)
	case len(undecided) > 1:
		use = fmt.Sprintf("For now, use %s", a.Policy)
	case len(equals) > 1:
		s.Findings = nil
		s.Conclusion = fmt.Sprintf("%s are equally good: within %s in %s.", sheet.Listed(equals), Percent(a.Indifference), c.Objective)
		use = fmt.Sprintf("Use %s", a.Policy)
	case len(near) > 0:
		s.Findings = nil
		s.Conclusion = fmt.Sprintf("%s is best in %s, or within %s of it; %s may be as good.", a.Policy, c.Objective, Percent(a.Indifference), sheet.Listed(near))
	case tied:
		s.Findings = nil
		s.Conclusion = c.describeExactWinner(s, a)
	}
	advised := a.Options[slices.Index(c.Policies, string(a.Policy))]
	last := cmp.Or(string(a.Caveat), describeUse(use, advised.Settings))
	s.Conclusion = strings.TrimSpace(s.Conclusion + " " + last)
}

// describeRoughGaps says why a policy is undecided although its interval lies above 0.
func describeRoughGaps(a *result.Advice, replayed bool) (findings []string) {
	for _, o := range a.Options {
		if o.Standing == result.Undecided && o.Low != nil && *o.Low > 0 && !replayed {
			findings = append(findings, fmt.Sprintf("a few costly replications carry the gap of %s, so its interval is too rough to decide by", o.Policy))
		}
	}
	return findings
}

// describeExactWinner words a lead that matters, and that only the exact values show.
func (c *Contest) describeExactWinner(s *sheet.Sheet, a *result.Advice) string {
	if rows, solved := c.exactRows(s); solved && len(rows) > 1 {
		return sentence(c.describeExactLead(rows[0], rows[1]))
	}
	return fmt.Sprintf("%s is best in %s.", a.Policy, c.Objective)
}

// describeUse adds the settings to an instruction. Either may be missing.
func describeUse(use string, settings []result.Setting) string {
	var values, ranges []string
	for _, setting := range settings {
		values = append(values, setting.Key+" = "+readable.Value(setting))
		if span := readable.Range(setting); span != "" {
			ranges = append(ranges, setting.Key+" "+span)
		}
	}
	switch {
	case values == nil && use == "":
		return ""
	case values == nil:
		return use + "."
	}
	text := cmp.Or(use, "Run it") + " with " + sheet.Listed(values)
	switch {
	case len(ranges) == 1 && len(values) == 1:
		return text + "; " + readable.Range(settings[0]) + " costs under 1% more."
	case len(ranges) == 1:
		return text + "; " + ranges[0] + " costs under 1% more."
	}
	return text + "."
}

// Percent writes a share that a user gave.
func Percent(share result.Number) string { return (100*share).Rounded(0, 6) + "%" }
