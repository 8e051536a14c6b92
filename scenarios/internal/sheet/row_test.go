package sheet

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestAUnanimousEstimateIsNotedUnlessItIsCertain(t *testing.T) {
	const own = "every replication is alike here"
	var s Sheet
	same := stats.Mean{N: 1000, Value: 5}
	unanimous := s.Row("a", measures.CompletionTime).SetMean(same, 0).Note(own)
	certain := s.Row("b", measures.CompletionTime).SetMean(same, 0).Note(own)
	certain.Certain()
	s.Finish(nil)
	if len(unanimous.Notes) != 2 || !strings.HasSuffix(unanimous.Notes[0], "a chance below 0.0037") {
		t.Errorf("the unanimous row notes %q", unanimous.Notes)
	}
	if v := certain.Value(); len(certain.Notes) != 1 || certain.Notes[0] != own || v.Low != 5 || v.High != 5 {
		t.Errorf("the certain row is %v, and notes %q", v, certain.Notes)
	}
}

func TestASentenceClaimsWhatItsRowKnows(t *testing.T) {
	for want, fill := range map[string]func(Row){
		"It is not known.": func(r Row) { r.NoEstimate("it is too costly").Approximate = Known(0.5) },
		"It is not known: no solver gives it, so use run to simulate it.": func(r Row) { r.Approximate = Known(0.5) },
		"It is 0.001: 3.0 nines of reliability.":                          func(r Row) { r.SetExact(Solved(0.001), 1) },
		"It is at most 0.01: at least 2.0 nines of reliability.": func(r Row) {
			r.SetInterval(0, 0.01)
			r.Approximate = Known(0.5)
		},
		"It cannot be told from so few replications; run more.": func(r Row) { r.SetMean(stats.Mean{N: 2, Value: 0.001}, 0) },
		"It is at most 0.0037: at least 2.4 nines of reliability.": func(r Row) {
			r.SetProportion(stats.Proportion{N: 1000})
		},
	} {
		row := new(Sheet).Row("", measures.Unreliability, 1)
		fill(row)
		if got := row.SentenceWithNines("It"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
