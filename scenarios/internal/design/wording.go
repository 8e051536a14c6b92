package design

import (
	"cmp"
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

// name leaves out the policy of a design that has no other.
func (w wording) name(c *result.Candidate) string {
	design := readable.Design(c.Design, w.question.unit)
	policiesDiffer := slices.ContainsFunc(w.Candidates, func(other result.Candidate) bool {
		return other.Policy != c.Policy && slices.EqualFunc(other.Design, c.Design, sameValue)
	})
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

func sameValue(a, b result.Coordinate) bool { return a.Text == b.Text }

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
	lead := fmt.Sprintf("Choose %s, %s", w.name(w.Best), w.merit())
	if !w.question.HasRequirements() {
		return lead + "."
	}
	if w.goalIsDesign() {
		return fmt.Sprintf("%s that meets the requirements: %s.", lead, values(w.Best.Requirements))
	}
	return fmt.Sprintf("%s of those that meet the requirements: %s.", lead, values(w.Best.Requirements))
}

// goalIsDesign reports that the goal is all that the designs differ in.
func (w wording) goalIsDesign() bool { return len(w.Best.Design) == 1 && w.isGoal(w.Best.Design[0]) }

func (w wording) isGoal(c result.Coordinate) bool {
	return strings.EqualFold(strings.TrimPrefix(c.Path, "parameters."), string(w.Goal))
}

// merit says what makes the best one so. It repeats nothing that its name gives.
func (w wording) merit() string {
	if w.goalIsDesign() {
		return "the " + w.extreme()
	}
	text := fmt.Sprintf("which has the %s %s", w.extreme(), w.Goal)
	if w.Best.Value == nil || slices.ContainsFunc(w.Best.Design, w.isGoal) {
		return text
	}
	return text + " (" + amount(*w.Best.Value, w.Best.Low, w.Best.High, w.Unit, shownDigits) + ")"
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
	open, level := w.endPaths()
	switch {
	case open != nil:
		return "It lies at the end of the range of " + sheet.Listed(open) + ", so a better design may lie beyond."
	case level != nil:
		return "It lies at the end of the range of " + sheet.Listed(level) + ", but is no better than its neighbour."
	}
	return ""
}

// endPaths returns those at whose end the best lies: level where its neighbour is as good, and else open.
func (w wording) endPaths() (open, level []string) {
	if w.Best == nil {
		return nil, nil
	}
	for i, own := range w.Best.Design {
		neighbour, atEnd := w.onlyNeighbour(i)
		if !atEnd {
			continue
		}
		design := slices.Clone(w.Best.Design)
		design[i] = neighbour
		isAsGood := func(c result.Candidate) bool {
			return c.Rank == result.EquallyGood && slices.EqualFunc(c.Design, design, sameValue)
		}
		if slices.ContainsFunc(w.Candidates, isAsGood) {
			level = append(level, own.Path)
		} else {
			open = append(open, own.Path)
		}
	}
	return open, level
}

// onlyNeighbour returns the value next to the best one's on an axis, if all others lie to one side of that.
func (w wording) onlyNeighbour(axis int) (neighbour result.Coordinate, atEnd bool) {
	own := w.Best.Design[axis].Number
	var below, above []result.Coordinate
	for _, c := range w.Candidates {
		switch other := c.Design[axis]; {
		case own == nil || other.Number == nil:
		case *other.Number < *own:
			below = append(below, other)
		case *other.Number > *own:
			above = append(above, other)
		}
	}
	byNumber := func(a, b result.Coordinate) int { return cmp.Compare(*a.Number, *b.Number) }
	switch {
	case below != nil && above == nil:
		return slices.MaxFunc(below, byNumber), true
	case above != nil && below == nil:
		return slices.MinFunc(above, byNumber), true
	}
	return neighbour, false
}

// stretches names the choice at each point. Along one numeric axis, neighbours with the same choice are named together.
func (q *Question) stretches(choices []result.DesignChoice) (parts []string) {
	var previous, start string
	for i := range choices {
		w := wording{&choices[i], q}
		if w.Best == nil {
			previous = ""
			continue
		}
		name := w.name(w.Best)
		if name == previous && len(w.Point) == 1 && w.Point[0].Number != nil {
			parts[len(parts)-1] = fmt.Sprintf("%s from %s to %s", name, start, readable.Values(w.Point, q.unit))
			continue
		}
		previous = name
		start = readable.Point(w.Point, q.unit)
		parts = append(parts, name+" at "+start)
	}
	return parts
}

// summary is the conclusion of a sweep, with a choice at each point.
func (q *Question) summary(choices []result.DesignChoice) string {
	parts := q.stretches(choices)
	var unmet, undecided, atEnd, warned int
	for i := range choices {
		w := wording{&choices[i], q}
		if w.Best == nil {
			unmet++
		}
		if w.doubts() != "" {
			undecided++
		}
		if open, _ := w.endPaths(); open != nil {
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
