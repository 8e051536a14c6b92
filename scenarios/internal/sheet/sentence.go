package sheet

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// Sentence says the best that the row knows of its subject, which may be nothing: an approximation is no answer.
// The unit is that of a time, or empty.
func (r Row) Sentence(subject, unit string) string {
	const boundDigits = 3
	var known string
	switch v := r.Value(); {
	case v.Quotable():
		known = readable.Phrase(r.Row, unit)
	case v.HasBest():
		return subject + " cannot be told from so few replications; run more."
	case v.Kind == result.BoundedAbove:
		known = "at most " + readable.Time(float64(v.High), unit, boundDigits)
	case v.Kind == result.BoundedBelow:
		known = "at least " + readable.Time(float64(v.Low), unit, boundDigits)
	case r.Verdict == "" || r.Verdict == stats.Unchecked: // nothing was simulated
		return subject + " is not known: no solver gives it, so use run to simulate it."
	default:
		return subject + " is not known."
	}
	return fmt.Sprintf("%s is %s.", subject, known)
}

// SentenceWithNines is like Sentence for a chance of failure, and adds the nines of its opposite, such as reliability.
func (r Row) SentenceWithNines(subject string) string {
	sentence := r.Sentence(subject, "")
	nines := readable.Nines(r.Value())
	if nines == "" {
		return sentence
	}
	return fmt.Sprintf("%s: %s of %s.", strings.TrimSuffix(sentence, "."), nines, measures.Named(r.Measure).Opposite)
}
