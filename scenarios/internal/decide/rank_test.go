package decide

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// The simulation clearly favours a, at 10 against 11.
func TestTheDecisionTheAdviceAndTheConclusionNameOnePolicy(t *testing.T) {
	const runs = 10000
	for _, c := range []struct {
		name             string
		fill             func(a, b sheet.Row)
		best, conclusion string
	}{
		{"no solver", func(_, _ sheet.Row) {}, "a", "a is best"},
		{"an approximation has no say", func(a, b sheet.Row) {
			a.Approximate = sheet.Known(20)
			b.Approximate = sheet.Known(11)
		}, "a", "a is best"},
		{"exact values overrule", func(a, b sheet.Row) {
			a.SetExact(sheet.Solved(20), 1)
			b.SetExact(sheet.Solved(11), 1)
		}, "b", "The exact solver puts b first, 9 ahead of a."},
	} {
		s := &sheet.Sheet{Replications: runs}
		c.fill(s.Row("a", measures.CompletionTime), s.Row("b", measures.CompletionTime))
		contest := Contest{
			Policies:  []string{"a", "b"},
			Finishers: []Finisher{{Index: 0, Score: 10}, {Index: 1, Score: 11}},
			Gap: func(a, b Finisher) Gap {
				return Gap{Mean: stats.Mean{N: runs, Value: a.Score - b.Score, StdError: 0.01}, Sectioned: true}
			},
		}
		contest.Decide(s)
		named := s.Decision.Best == c.best && len(s.Decision.Tied) == 0 && string(s.Advice.Policy) == c.best
		if !named || !strings.HasPrefix(s.Conclusion, c.conclusion) || s.Decision.Text != s.Conclusion {
			t.Errorf("%s: decided %+v, advised %s, concluded %q", c.name, s.Decision, s.Advice.Policy, s.Conclusion)
		}
	}
}
