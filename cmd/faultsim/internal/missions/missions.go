// Package missions sets a mission study's candidates side by side at each length, for the summary and the report.
package missions

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Contest is some candidates over missions of several lengths.
type Contest struct {
	Lengths    []result.Number // the shortest first
	Candidates []*Candidate
	// Winners has a name for each length, or "" where none is known.
	Winners []string
	// Chosen says that the winners are the scenario's choices. Otherwise they are the most reliable.
	Chosen bool

	unit string
}

// A Candidate is a policy, with its design if there is one.
type Candidate struct {
	Name string
	rows map[rowKey]*result.Row
}

type rowKey struct {
	measure string
	length  result.Number
}

// Row returns an empty one if the result has no such row.
func (c *Candidate) Row(m measures.Measure, length result.Number) *result.Row {
	if row := c.rows[rowKey{m.Name, length}]; row != nil {
		return row
	}
	return &result.Row{Measure: m.Name, At: &length}
}

// Of returns nil for another study, and for a sweep, unless that has a choice for each length of the mission.
func Of(r *result.Result) *Contest {
	if r.Study != string(measures.MissionStudy) || len(r.Rows) == 0 {
		return nil
	}
	answers := answer.Of(r)
	c := &Contest{unit: string(r.Unit)}
	switch {
	case len(answers) == 0 && r.Rows[0].Point == nil:
		c.addPolicies(r)
	case len(answers) == 1:
		c.addEntries(answers[0], rowsByPlace(r))
	default:
		return alongSweep(r, answers)
	}
	for _, length := range c.Lengths {
		c.Winners = append(c.Winners, c.mostReliable(length))
	}
	return c
}

func (c *Contest) addPolicies(r *result.Result) {
	for i := range r.Rows {
		c.add(string(r.Rows[i].Policy), &r.Rows[i])
	}
}

// A place is one policy at one point.
type place struct {
	point  string
	policy result.Label
}

func rowsByPlace(r *result.Result) map[place][]*result.Row {
	rows := map[place][]*result.Row{}
	for i := range r.Rows {
		at := place{r.Rows[i].Point.String(), r.Rows[i].Policy}
		rows[at] = append(rows[at], &r.Rows[i])
	}
	return rows
}

func (c *Contest) addEntries(a *answer.Answer, rows map[place][]*result.Row) {
	for _, e := range a.Entries {
		for _, row := range rows[place{slices.Concat(a.Point, e.Design).String(), e.Policy}] {
			c.add(a.Name(e.Design, e.Policy), row)
		}
	}
}

func (c *Contest) add(name string, row *result.Row) {
	if row.At == nil || row.IsOutput() {
		return
	}
	i := slices.IndexFunc(c.Candidates, func(other *Candidate) bool { return other.Name == name })
	if i < 0 {
		i = len(c.Candidates)
		c.Candidates = append(c.Candidates, &Candidate{name, map[rowKey]*result.Row{}})
	}
	c.Candidates[i].rows[rowKey{row.Measure, *row.At}] = row
	if at, known := slices.BinarySearch(c.Lengths, *row.At); !known {
		c.Lengths = slices.Insert(c.Lengths, at, *row.At)
	}
}

// alongSweep returns nil unless the swept value is the one length of the mission.
func alongSweep(r *result.Result, answers []*answer.Answer) *Contest {
	c := &Contest{Chosen: true, unit: string(r.Unit)}
	rows := rowsByPlace(r)
	chosen := map[result.Number]string{}
	for i, a := range answers {
		if a.Choice == nil || len(a.Point) != 1 || a.Point[0].Number == nil {
			return nil
		}
		c.addEntries(a, rows)
		const rounding = 1e-12 // of a swept value
		swept := *a.Point[0].Number
		own := slices.IndexFunc(c.Lengths, func(length result.Number) bool { return math.Abs(float64(length)/swept-1) < rounding })
		if len(c.Lengths) != i+1 || own < 0 {
			return nil
		}
		if a.Advised {
			chosen[c.Lengths[own]] = a.Name(a.Leader.Design, a.Leader.Policy)
		}
	}
	if len(c.Lengths) == 0 {
		return nil
	}
	for _, length := range c.Lengths {
		c.Winners = append(c.Winners, chosen[length])
	}
	return c
}

// mostReliable names the candidate whose whole range lies under those of the others, if there is one.
func (c *Contest) mostReliable(length result.Number) string {
	for _, own := range c.Candidates {
		v := own.Row(measures.Unreliability, length).Value()
		mayBeAsGood := func(other *Candidate) bool {
			return other != own && !(v.High < other.Row(measures.Unreliability, length).Value().Low)
		}
		if !slices.ContainsFunc(c.Candidates, mayBeAsGood) {
			return own.Name
		}
	}
	return ""
}

// Length words the length with some index.
func (c *Contest) Length(index int) string { return readable.Given(float64(c.Lengths[index]), c.unit) }

// A Change is a pair of lengths, by their indexes, between which one winner gives way to another.
type Change struct{ Before, After int }

// Changes passes over the lengths at which no winner is known.
func (c *Contest) Changes() (changes []Change) {
	last := -1
	for i, winner := range c.Winners {
		if winner == "" {
			continue
		}
		if last >= 0 && winner != c.Winners[last] {
			changes = append(changes, Change{last, i})
		}
		last = i
	}
	return changes
}

// Sentence says who wins at which lengths. It is "" if there is nothing to compare.
func (c *Contest) Sentence() string {
	if len(c.Candidates) < 2 || len(c.Lengths) < 2 {
		return ""
	}
	lead, nobody := "The most reliable", "not clear"
	if c.Chosen {
		lead, nobody = "The choice", "none"
	}
	var spans []string
	first := 0
	for i, winner := range c.Winners {
		if i+1 < len(c.Winners) && c.Winners[i+1] == winner {
			continue
		}
		if winner == "" {
			winner = nobody
		}
		if first == i {
			spans = append(spans, winner+" at "+c.Length(i))
		} else {
			spans = append(spans, fmt.Sprintf("%s from %s to %s", winner, c.Length(first), c.Length(i)))
		}
		first = i + 1
	}
	if c.Changes() != nil {
		return lead + " changes with the mission's length: " + strings.Join(spans, "; ") + "."
	}
	return lead + " is " + strings.Join(spans, "; ") + "."
}

// Hour returns its length in a scenario's unit, or 0 if that is no unit of time.
func Hour(unit result.Label) result.Number {
	if readable.Seconds(string(unit)) == 0 {
		return 0
	}
	return result.Number(readable.Seconds("h") / readable.Seconds(string(unit)))
}

// Scaled returns a copy of a row, with its values multiplied.
func Scaled(row *result.Row, factor result.Number) *result.Row {
	scaled := *row
	for _, field := range []**result.Number{&scaled.Estimate, &scaled.StdError, &scaled.Low, &scaled.High, &scaled.Exact, &scaled.ExactError} {
		if *field != nil {
			*field = new(**field * factor)
		}
	}
	return &scaled
}

// Causes are the parts of the unreliability.
func Causes() []measures.Measure {
	return []measures.Measure{measures.FailureByDeadline, measures.FailureByCorruption, measures.FailureBySpares}
}

// CauseName is the short name of one of the Causes.
func CauseName(m measures.Measure) string { return strings.TrimPrefix(m.Name, "failure_by_") }

// Share returns the part of the unreliability that a cause makes up, by the likeliest values. It is NaN if too few failures are known.
func (c *Candidate) Share(cause measures.Measure, length result.Number) result.Number {
	whole := c.Row(measures.Unreliability, length).Value()
	if whole.Rough {
		return result.Number(math.NaN())
	}
	return c.Row(cause, length).Value().Best / whole.Best
}
