package lifetime

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/table"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func (e *experiment) Conclude(s *sheet.Sheet, t *stats.Tally) {
	for _, row := range s.Rows {
		if t != nil && row.Estimate == nil && len(row.Notes) == 0 {
			row.Note("the simulation does not give this measure here")
		}
	}
	slices.SortStableFunc(s.Rows, func(a, b sheet.Row) int {
		if a.Measure == b.Measure {
			return cmp.Compare(*a.At, *b.At)
		}
		return slices.Index(allMeasures, a.Measure) - slices.Index(allMeasures, b.Measure)
	})
	s.Conclusion = cmp.Or(strings.Join(e.mainSentences(s), " "), describeLastRow(s))
	e.nameDeadEnds(s)
	s.Assume(e.defaults, e.run.Points)
}

// nameDeadEnds tells of the states in which the system works for ever, as a forgotten transition makes one.
func (e *experiment) nameDeadEnds(s *sheet.Sheet) {
	const mostNamed = 5
	if len(e.deadEnds) == 0 {
		return
	}
	var names []string
	for _, name := range e.deadEnds[:min(len(e.deadEnds), mostNamed)] {
		names = append(names, table.Quote(name))
	}
	if more := len(e.deadEnds) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	finding := "never leaves " + format.Either(names) + ", where it counts as working"
	if e.run.Points > 1 {
		s.Notes = append(s.Notes, "the system "+finding)
		return
	}
	s.Conclusion += " The system " + finding + "."
}

// mainSentences speak of the main measures, as far as they were asked for.
func (e *experiment) mainSentences(s *sheet.Sheet) (sentences []string) {
	if len(e.at) > 0 {
		last := e.at[len(e.at)-1]
		if row, found := s.Find("", measures.Unreliability, last); found {
			subject := "The chance that the system fails by " + readable.Given(last, e.unit)
			sentences = append(sentences, row.SentenceWithNines(subject))
		}
	}
	mttf, hasMTTF := s.Find("", measures.MTTF)
	if hasMTTF {
		sentences = append(sentences, e.describeMTTF(mttf))
	}
	// A redundancy's unavailability is a main answer only if asked for, or for a safety channel with proof tests.
	matters := e.redundancy == nil || e.redundancy.Inspection > 0 || len(e.measures) > 0
	if row, found := s.Find("", measures.Unavailability); found && matters {
		sentences = append(sentences, row.SentenceWithNines("The long-run unavailability"))
	}
	if row, found := s.Find("", measures.MTBF); found && !hasMTTF {
		sentences = append(sentences, row.Sentence("The mean time between failures", e.unit))
	}
	return sentences
}

func (e *experiment) describeMTTF(mttf sheet.Row) string {
	const boundDigits = 3
	switch v := mttf.Value(); {
	case v.Kind == result.BoundedBelow && !v.HasBest():
		bound := readable.Time(float64(v.Low), e.unit, boundDigits)
		return fmt.Sprintf("The mean time to failure is too long to simulate; it is above %s.", bound)
	case math.IsInf(float64(v.Best), 1):
		return "The mean time to failure is infinite, as the system may never fail."
	}
	return mttf.Sentence("The mean time to failure", e.unit)
}

// describeLastRow concludes where no main measure was asked for.
func describeLastRow(s *sheet.Sheet) string {
	if len(s.Rows) == 0 {
		return "None of the measures asked for is known."
	}
	row := s.Rows[len(s.Rows)-1]
	subject := "The measure " + row.Measure
	switch {
	case row.State != "":
		subject += fmt.Sprintf(" of the state %q", row.State)
	case row.At != nil:
		subject += " " + row.At.Rounded(0, 6)
	}
	return row.Sentence(subject, "")
}
