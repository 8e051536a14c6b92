package task

import (
	"slices"
	"sync"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Nominal is what the draws of a study's uncertain inputs take over from it. It serves one set of choices.
type Nominal struct{ policies []catalog.Spec }

// AsNominal returns the study's policies, each of which is built at most once, for the machine as it is known here.
func (q *Study) AsNominal() *Nominal {
	n := &Nominal{policies: slices.Clone(q.policies)}
	for i, spec := range q.policies {
		var once sync.Once
		var policy modules.Policy
		var err error
		n.policies[i].Build = func(_ modules.Machine, settings catalog.Settings) (modules.Policy, error) {
			once.Do(func() { policy, err = spec.Build(q.known, settings) })
			return policy, err
		}
	}
	return n
}

// Follow makes the study a draw, which keeps the nominal settings and beliefs, and finds only some measures and quantiles.
func (q *Study) Follow(n *Nominal, kept study.Measures, quantiles []float64) {
	for i, nominal := range n.policies {
		// A policy that checkpoints believes nothing of the machine, and its levels and verification are part of it.
		if slices.Contains(nominal.Keys, "interval") && nominal.Type != "" {
			q.policies[i].Settings = nominal.Settings
		} else {
			q.policies[i] = nominal
		}
	}
	q.kept = kept
	q.quantiles = slices.Clone(quantiles)
	if level := q.objective.Level; level > 0 && !slices.Contains(quantiles, level) {
		q.quantiles = append(q.quantiles, level)
		slices.Sort(q.quantiles)
	}
	if !kept.Wants(measures.DeadlineMiss) {
		q.machine.Workload.Deadline = 0
	}
}

// wantsFigures reports whether rows beyond those of the completion time are kept.
func (q *Study) wantsFigures() bool {
	ofTheTime := measures.Names(measures.CompletionTime, measures.Goodput, measures.PricedTime, measures.DeadlineMiss,
		measures.CompletionQuantile)
	return !q.run.IsDraw || slices.ContainsFunc(q.kept, func(name string) bool { return !slices.Contains(ofTheTime, name) })
}
