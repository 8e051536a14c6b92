package mission

import (
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// An experiment is a mission study whose policies are built.
type experiment struct {
	*Study
	contenders []*contender
	columns    columns
	sampling   sampling
}

// A contender is a policy, and where its observations lie in a row.
type contender struct {
	lineup.Contender
	policyColumns
}

// Prepare implements [study.Study].
func (q *Study) Prepare(choices []result.Choice) (study.Experiment, error) {
	e := &experiment{Study: q}
	for _, spec := range q.Specs {
		built, err := q.Build(spec, choices)
		if err != nil {
			return nil, err
		}
		e.contenders = append(e.contenders, &contender{Contender: built})
	}
	return e, nil
}

// Policies serves [study.PoliciesOf].
func (e *experiment) Policies() (all []study.Policy) {
	for _, c := range e.contenders {
		all = append(all, c.Describe(e.Known))
	}
	return all
}

// Conclude implements [study.Experiment].
func (e *experiment) Conclude(s *sheet.Sheet, t *stats.Tally) {
	s.GroupByPolicy(e.PolicyNames())
	contest := decide.Contest{
		Objective:    e.Objective(),
		Unit:         e.unit,
		Indifference: e.Indifference,
		Policies:     e.PolicyNames(),
		Gap:          func(a, b decide.Finisher) decide.Gap { return e.gap(t, a.Index, b.Index) },
		Alike:        func(i, j int) bool { return e.contenders[i].ActsLike(&e.contenders[j].Contender) },
	}
	for i, c := range e.contenders {
		contest.Settings = append(contest.Settings, c.Settings(e.unit))
		if t != nil && c.finished(t) {
			contest.Finishers = append(contest.Finishers, decide.Finisher{Index: i, Score: c.score(t)})
		}
	}
	e.compare(s, t, contest.Finishers)
	contest.Decide(s)
}

// compare sets each policy against the first.
func (e *experiment) compare(s *sheet.Sheet, t *stats.Tally, finishers []decide.Finisher) {
	if len(finishers) < 2 || finishers[0].Index != 0 {
		return
	}
	alpha := sheet.Miss / float64(len(e.contenders)-1)
	for _, f := range finishers[1:] {
		gap := e.gap(t, f.Index, 0)
		s.Comparisons = append(s.Comparisons, gap.Comparison(e.contenders[f.Index].Name, e.contenders[0].Name, e.Objective(), alpha))
	}
}
