package task

import (
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Follow implements [lineup.Study].
func (q *Study) Follow(n *lineup.Nominal, kept study.Measures, quantiles []float64) {
	q.Adopt(n)
	q.kept = kept
	q.quantiles = slices.Clone(quantiles)
	if level := q.objective.Level; level > 0 && !slices.Contains(quantiles, level) {
		q.quantiles = append(q.quantiles, level)
		slices.Sort(q.quantiles)
	}
}

// wantsFigures reports whether rows beyond those of the completion time are kept.
func (q *Study) wantsFigures() bool {
	ofTheTime := measures.Names(measures.CompletionTime, measures.Goodput, measures.PricedTime, measures.DeadlineMiss,
		measures.CompletionQuantile)
	return !q.run.IsDraw || slices.ContainsFunc(q.kept, func(name string) bool { return !slices.Contains(ofTheTime, name) })
}
