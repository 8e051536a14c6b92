package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	shownDigits = 4
	mostNamed   = 3
)

// A wording puts one choice into sentences.
type wording struct {
	*result.DesignChoice
	question *Question
}

func (q *Question) describe(c *result.DesignChoice) string {
	w := wording{c, q}
	sentences := []string{w.answer(), w.warning(), w.equals(), w.doubts(), w.ends()}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// name leaves out a policy that all candidates share.
func (w wording) name(c *result.Candidate) string {
	design := readable.Point(c.Design, w.question.unit)
	policiesDiffer := slices.ContainsFunc(w.Candidates, func(other result.Candidate) bool { return other.Policy != c.Policy })
	switch {
	case len(c.Design) == 0 && c.Policy == "":
		return "the system"
	case len(c.Design) == 0:
		return string(c.Policy)
	case policiesDiffer:
		return design + " with " + string(c.Policy)
	}
	return design
}

// ranked names the first few candidates of a rank, and counts them all.
func (w wording) ranked(rank result.Standing) (list string, count int) {
	var names []string
	for i := range w.Candidates {
		if w.Candidates[i].Rank == rank {
			names = append(names, w.name(&w.Candidates[i]))
		}
	}
	return listed(names), len(names)
}

// listed parts names by semicolons, as a design has commas of its own.
func listed(names []string) string {
	if len(names) > mostNamed {
		return fmt.Sprintf("%s; and %d more", strings.Join(names[:mostNamed], "; "), len(names)-mostNamed)
	}
	return strings.Join(names, "; ")
}

func (w wording) answer() string {
	switch {
	case len(w.Candidates) == 0:
		return "No design can exist here."
	case w.Best == nil:
		return w.refusal()
	case len(w.Candidates) == 1 && w.question.HasRequirements():
		return fmt.Sprintf("The requirements are met by %s: %s.", w.name(w.Best), values(w.Best.Requirements))
	}
	lead := fmt.Sprintf("Choose %s: it has the %s %s", w.name(w.Best), w.extreme(), w.Goal)
	if w.Best.Value != nil {
		lead += " (" + amount(*w.Best.Value, w.Best.Low, w.Best.High, w.Unit, shownDigits) + ")"
	}
	if !w.question.HasRequirements() {
		return lead + "."
	}
	return fmt.Sprintf("%s of the candidates that meet the requirements, and %s.", lead, values(w.Best.Requirements))
}

func (w wording) warning() string {
	if w.Caveat == "" {
		return ""
	}
	return "But " + string(w.Caveat)
}

func (w wording) extreme() string {
	if w.Maximize {
		return "greatest"
	}
	return "least"
}

// refusal says why no candidate is advised.
func (w wording) refusal() string {
	_, undecided := w.ranked(result.Undecided)
	lacksGoal := slices.ContainsFunc(w.Candidates, func(c result.Candidate) bool { return c.Standing == result.Meets })
	allUnfinished := !slices.ContainsFunc(w.Candidates, func(c result.Candidate) bool { return !c.Unfinished })
	lead := "No candidate meets the requirements."
	switch {
	case allUnfinished:
		return "No candidate can finish its task."
	case lacksGoal:
		return fmt.Sprintf("No candidate can be advised, as %s has no value; that may need run in place of solve.", w.Goal)
	case undecided > 0:
		lead = "No candidate surely meets the requirements."
	}
	if w.Nearest == nil {
		return lead
	}
	missed := slices.DeleteFunc(slices.Clone(w.Nearest.Requirements), func(r result.Requirement) bool { return !isMeasuredMiss(r) })
	if len(w.Candidates) == 1 {
		return fmt.Sprintf("%s For %s, %s.", lead, w.name(w.Nearest), values(missed))
	}
	return fmt.Sprintf("%s The nearest is %s, where %s.", lead, w.name(w.Nearest), values(missed))
}

// values gives each requirement's quantity beside its limit, with enough digits to tell them apart.
func values(requirements []result.Requirement) string {
	const mostDigits = 12
	var parts []string
	for _, r := range requirements {
		if r.Value == nil || r.Limit == nil {
			parts = append(parts, r.Text+" holds")
			continue
		}
		digits := shownDigits
		for digits < mostDigits && *r.Value != *r.Limit && r.Value.Rounded(0, digits) == r.Limit.Rounded(0, digits) {
			digits++
		}
		value := amount(*r.Value, r.Low, r.High, r.Unit, digits)
		parts = append(parts, fmt.Sprintf("%s is %s (needs %s %s)", r.Quantity, value, r.Operator, number(*r.Limit, r.Unit, mostDigits)))
	}
	return sheet.Listed(parts)
}

func amount(value result.Number, low, high *result.Number, unit result.Label, digits int) string {
	switch {
	case low == nil && high == nil, low != nil && high != nil && *low == *high:
		return number(value, unit, digits)
	case value == 0 && high != nil:
		return "under " + number(*high, unit, 2)
	}
	return "about " + number(value, unit, digits)
}

func number(x result.Number, unit result.Label, digits int) string {
	if unit == "" || x <= 0 {
		return x.Rounded(0, digits)
	}
	return readable.Time(float64(x), string(unit), min(digits, 7))
}

func (w wording) equals() string {
	list, count := w.ranked(result.EquallyGood)
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("As good within %s: %s.", decide.Percent(w.Indifference), list)
}

func (w wording) doubts() string {
	list, count := w.ranked(result.Undecided)
	lead := "Undecided, and perhaps better: " + list
	switch {
	case count == 0:
		return ""
	case w.Best == nil:
		lead = "Undecided: " + list
	}
	if w.Replications != nil {
		return fmt.Sprintf("%s. About %s replications would settle that.", lead, w.Replications.Rounded(0, 2))
	}
	for _, c := range w.Candidates {
		for _, r := range c.Requirements {
			if c.Rank == result.Undecided && r.Note != "" {
				return fmt.Sprintf("%s. %s cannot be checked: %s.", lead, r.Text, r.Note)
			}
		}
	}
	return lead + "."
}

// ends says where the best lies at the end of the values that were tried.
func (w wording) ends() string {
	if w.Best == nil {
		return ""
	}
	var ends []string
	for i, own := range w.Best.Design {
		var hasBelow, hasAbove bool
		for _, c := range w.Candidates {
			if other := c.Design[i].Number; other != nil && own.Number != nil {
				hasBelow = hasBelow || *other < *own.Number
				hasAbove = hasAbove || *other > *own.Number
			}
		}
		if hasBelow != hasAbove {
			ends = append(ends, own.Path)
		}
	}
	if ends == nil {
		return ""
	}
	return "It lies at the end of the range of " + sheet.Listed(ends) + ", so a better design may lie beyond."
}

// summary is the conclusion of a sweep, with a choice at each point.
func (q *Question) summary(choices []result.DesignChoice) string {
	var parts []string
	var unmet, undecided, atEnd, warned int
	for i := range choices {
		w := wording{&choices[i], q}
		if w.Best != nil {
			parts = append(parts, w.name(w.Best)+" at "+readable.Point(w.Point, q.unit))
		} else {
			unmet++
		}
		if w.doubts() != "" {
			undecided++
		}
		if w.ends() != "" {
			atEnd++
		}
		if w.Caveat != "" {
			warned++
		}
	}
	text := "Choose " + listed(parts) + "."
	if q.Goal() == "" || parts == nil {
		text = fmt.Sprintf("The requirements are known to be met at %d of the %d points.", len(choices)-unmet, len(choices))
	} else if unmet > 0 {
		text += fmt.Sprintf(" At %d of the %d points, none is known to meet the requirements.", unmet, len(choices))
	}
	if warned > 0 {
		text += fmt.Sprintf(" But at %d of the points, the choice risks corrupt results.", warned)
	}
	if undecided > 0 {
		text += fmt.Sprintf(" At %d of the points, a candidate that may be better is undecided.", undecided)
	}
	if atEnd > 0 {
		text += fmt.Sprintf(" At %d of the points, the best lies at the end of a range.", atEnd)
	}
	return text
}
