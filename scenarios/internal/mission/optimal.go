package mission

import (
	"context"

	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/result"
)

// problem returns what the policies' open keys are chosen for.
func (q *Study) problem() choose.Problem {
	return choose.Problem{Machine: q.Known, Objective: q.Objective(), Run: q.run, LeastTime: q.leastTime, Policies: q.Specs}
}

// Choose implements [study.Study].
func (q *Study) Choose(ctx context.Context, workers int) ([]result.Choice, error) {
	return q.problem().SettleAll(ctx, workers)
}
