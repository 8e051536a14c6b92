package array

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/sim/stats"
)

func (e *experiment) Solve(s *sheet.Sheet) {
	e.solve(s)
	s.Notes = append(s.Notes, e.notes...)
	if e.array.Scrub > 0 && !e.newSimulator().ScrubMatters() {
		s.Details = append(s.Details, fmt.Sprintf("array.scrub has no effect under the code %s: "+
			"a scrub helps only against transient faults that are harmless alone and fatal in pairs, and there are none", e.array.Code))
	}
}

func (e *experiment) Conclude(s *sheet.Sheet, _ *stats.Tally) {
	if !e.newSimulator().CanFail() {
		s.Conclusion = "The array cannot fail, as none of its faults can defeat the code: the mean time to failure is infinite."
		return
	}
	var sentences []string
	if len(e.at) > 0 {
		last := e.at[len(e.at)-1]
		subject := "The chance that the array fails by " + readable.Given(last, e.unit)
		sentences = append(sentences, s.Row("", measures.Unreliability, last).SentenceWithNines(subject))
	}
	if e.wantsMTTF {
		sentences = append(sentences, s.Row("", measures.MTTF).Sentence("The mean time to failure", e.unit))
	}
	s.Conclusion = strings.Join(sentences, " ")
	if e.array.Scrub == 0 && e.scrubWouldMatter() {
		s.Assume([]string{"no scrubbing (array.scrub)"}, e.run.Points)
	}
}

func (e *experiment) scrubWouldMatter() bool {
	scrubbed := *e.array
	scrubbed.Scrub = 1
	return memory.NewSimulator(scrubbed).ScrubMatters()
}
