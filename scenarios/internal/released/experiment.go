package released

import (
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// everyPolicy is no policy's name.
const everyPolicy = ""

// An experiment is today's, as far as that holds for a release's work. It can only report.
type experiment struct {
	study.Experiment
	estimate func(*sheet.Sheet, *stats.Tally)
	choices  []result.Choice
	unsolved []string // the policies that today's solvers must not judge
	notes    []string
}

func (p *Point) study() string { return p.root.Get("study").Text }

// modules returns those that were simulated, if the study has any.
func (p *Point) modules() []modules.Module {
	list := p.root.Get("modules")
	if list == nil {
		return nil
	}
	r := *p.reader
	return r.Modules(list).Actual
}

// A Follow has an experiment take up saved work by its plan.
type Follow func(study.Experiment, *shard.Work) error

// Resume returns the experiment that reports on a release's work. Where that work can be
// put in today's terms, it completes the plan and has follow take it up, like any other.
func (p *Point) Resume(todays study.Experiment, work *shard.Work, follow Follow) (study.Experiment, error) {
	if work.Tally == nil {
		return nil, shard.ErrForeign
	}
	e := &experiment{Experiment: todays, estimate: todays.Estimate, choices: work.Plan.Choices}
	machine := modules.Machine{Modules: p.modules()}
	p.addErrata(e, machine)
	switch {
	case p.study() == "retry":
		work.Plan.Columns = retryColumns(p.reader.At)
		return e, follow(todays, work)
	case p.study() == "task":
		e.estimate = func(s *sheet.Sheet, t *stats.Tally) {
			todays.Estimate(s, t)
			p.mendOverheads(s)
		}
		if err := p.planTask(todays, work, machine); err != nil {
			return nil, err
		}
		return e, follow(todays, work)
	case p.root.Get("array") != nil:
		a, err := p.newArray(work.Tally)
		e.estimate = func(s *sheet.Sheet, _ *stats.Tally) { a.estimate(s) }
		return e, err
	}
	l, err := p.newLifetime(work)
	e.estimate = func(s *sheet.Sheet, _ *stats.Tally) { l.estimate(s) }
	return e, err
}

func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) { e.estimate(s, t) }

func (e *experiment) Solve(s *sheet.Sheet) {
	estimated, curves := slices.Clone(s.Rows), len(s.Curves)
	e.Experiment.Solve(s)
	isUnsolved := func(policy string) bool {
		return slices.Contains(e.unsolved, everyPolicy) || slices.Contains(e.unsolved, policy)
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(row sheet.Row) bool {
		if !isUnsolved(string(row.Policy)) || e.isChoice(row) {
			return false
		}
		row.Exact, row.ExactError, row.Approximate = nil, nil, nil
		row.WhyInexact = "no exact value: an earlier release simulated this, perhaps by other rules"
		return !slices.Contains(estimated, row)
	})
	solved := slices.DeleteFunc(s.Curves[curves:], func(c result.Curve) bool { return isUnsolved(c.Policy) })
	s.Curves = s.Curves[:curves+len(solved)]
	s.Notes = slices.DeleteFunc(s.Notes, func(note string) bool { return strings.Contains(note, derivedMark) })
	s.Notes = append(s.Notes, e.notes...)
}

func (e *experiment) isChoice(row sheet.Row) bool {
	return slices.ContainsFunc(e.choices, func(c result.Choice) bool { return c.Policy == string(row.Policy) && c.Key == row.Measure })
}

// mendOverheads allows for a table of work that is now read otherwise. An overhead is a share of that table's mean.
func (p *Point) mendOverheads(s *sheet.Sheet) {
	const beyondChance, rounding = 6, 1e-9
	if p.inDoubt == nil || p.root.Get("workload", "work", "file") == nil {
		return
	}
	read := result.Number(p.meanWork())
	for _, overhead := range s.Rows {
		drawn, found := s.Find(string(overhead.Policy), measures.UsefulWork)
		if overhead.Measure != measures.Overhead.Name || !found || drawn.Estimate == nil {
			continue
		}
		margin := rounding * read
		if drawn.StdError != nil {
			margin += beyondChance * *drawn.StdError
		}
		if !p.tableLost && math.Abs(float64(read-*drawn.Estimate)) <= float64(margin) {
			continue
		}
		for _, number := range []**result.Number{&overhead.Estimate, &overhead.StdError, &overhead.Low, &overhead.High} {
			if *number != nil {
				*number = sheet.Known(float64(**number * read / *drawn.Estimate))
			}
		}
		overhead.Note("this is a share of the mean work that was drawn, as the table's own mean is not known")
	}
}
