package scenarios

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
)

// A base is a point of the grid. Its variants are the nominal one, and the draws and probes of the uncertain inputs.
const nominalVariant = 0

// AllPoints returns the number of points that shards divide: [Scenario.Points], each with its draws and probes.
func (s *Scenario) AllPoints() int { return s.Points() * s.variants.Count() }

func (s *Scenario) hasVariants() bool { return s.variants.Count() > 1 }

// split takes an index among all points.
func (s *Scenario) split(index int) (base, variant int) {
	return index / s.variants.Count(), index % s.variants.Count()
}

// nominalPoints returns the index of each base's nominal variant among all points.
func (s *Scenario) nominalPoints(bases []int) (indexes []int) {
	for _, base := range bases {
		indexes = append(indexes, base*s.variants.Count())
	}
	return indexes
}

// nominalFirst parts some indexes, since a nominal point is worth all the workers and a draw is not.
func (s *Scenario) nominalFirst(indexes []int) (nominal, others []int) {
	for _, index := range indexes {
		if _, place := s.split(index); place == nominalVariant {
			nominal = append(nominal, index)
		} else {
			others = append(others, index)
		}
	}
	return nominal, others
}

// A variant is what a draw or a probe has beside its scenario.
type variant struct {
	name         string
	key          sim.Key
	replications int64        // if it is simulated
	quantiles    []float64    // that expressions need
	solution     *sheet.Sheet // once a solver has given all its rows
}

// A nominal is what a base's variants share.
type nominal struct {
	spec     *pointSpec
	policies *lineup.Nominal // nil unless policies compete

	settling sync.Once
	choices  []result.Choice
	err      error
}

// A pass goes through points once, by run, solve or merge, and keeps what their variants share.
type pass struct {
	*Scenario
	nominals []func() (*nominal, error) // by base; nil if nothing is uncertain
}

func (s *Scenario) newPass() pass {
	if !s.hasVariants() {
		return pass{Scenario: s}
	}
	nominals := make([]func() (*nominal, error), s.Points())
	for base := range nominals {
		nominals[base] = sync.OnceValues(func() (*nominal, error) {
			p, err := s.spec(base)
			if err != nil {
				return nil, err
			}
			n := &nominal{spec: p}
			if contest, ok := p.study.(lineup.Study); ok {
				n.policies = contest.AsNominal()
			}
			return n, nil
		})
	}
	return pass{s, nominals}
}

// specAt takes an index among all points.
func (s pass) specAt(index int) (*pointSpec, error) {
	if s.nominals == nil {
		return s.spec(index)
	}
	base, place := s.split(index)
	shared, err := s.nominals[base]()
	if err != nil {
		return nil, err
	}
	if place == nominalVariant {
		p := *shared.spec
		p.nominal = shared
		return &p, nil
	}
	values := s.variants.Values(place)
	p := &pointSpec{nominal: shared, variant: &variant{name: describe(values)}}
	if _, err := s.readVariant(p, base, values...); err != nil {
		return nil, err
	}
	p.variant.key = s.variants.Key(place, p.run.Seed)
	p.variant.replications = s.variants.Replications(place, min(p.run.Replications, p.run.MaxReplications))
	p.narrow()
	return p, nil
}

// summedUp are the measures that always get a range over the draws.
var summedUp = measures.Names(measures.CompletionTime, measures.Goodput, measures.RetrySuccess, measures.MTTF,
	measures.Unreliability, measures.Unavailability)

// narrow leaves a variant only the measures that are summed up or asked about, and gives it the nominal policies.
func (p *pointSpec) narrow() {
	kept := slices.Concat(summedUp, p.question.Needed())
	if len(p.measures) > 0 {
		kept = p.measures
	}
	if contest, ok := p.study.(lineup.Study); ok {
		objective := contest.Objective()
		kept = append(kept, objective.Measure().Name)
		contest.Follow(p.nominal.policies, kept, p.variant.quantiles)
		fewest := min(p.run.Replications, int64(objective.FewestReplications()))
		p.variant.replications = max(p.variant.replications, fewest)
	}
	p.measures = kept
}

// choose settles the open keys. All variants of a base take those of the nominal one, which are sought once.
func (p *pointSpec) choose(ctx context.Context, workers int) ([]result.Choice, error) {
	n := p.nominal
	if n == nil {
		return p.study.Choose(ctx, workers)
	}
	n.settling.Do(func() { n.choices, n.err = n.spec.study.Choose(ctx, workers) })
	if p.variant == nil {
		return n.choices, n.err
	}
	choices := slices.Clone(n.choices)
	for i, choice := range choices { // each draw saves its own, so they hold no more than it needs
		choices[i] = result.Choice{Policy: choice.Policy, Key: choice.Key, Value: choice.Value, Simulated: choice.Simulated}
	}
	return choices, n.err
}

// key returns the random numbers on which the point is measured.
func (p *pointSpec) key() sim.Key {
	if p.variant != nil {
		return p.variant.key
	}
	return sim.NewKey(p.run.Seed, study.Measuring)
}

// solveQuickly returns a variant's exact rows, or nil unless the solvers give all of them at about the cost of simulating it.
func (p *pointSpec) solveQuickly(e study.Experiment) *sheet.Sheet {
	s := &sheet.Sheet{Replications: p.variant.replications}
	e.Solve(s)
	s.Keep(p.measures)
	s.Replications = 0
	isUnsolved := func(row sheet.Row) bool { return row.Solved().Kind != result.Exact }
	if len(s.Rows) == 0 || slices.ContainsFunc(s.Rows, isUnsolved) || !p.question.HasNeeded(s) {
		return nil
	}
	return s
}

// reportVariant returns a variant's rows, without all else that a nominal sheet has.
func (p *pointSpec) reportVariant(e study.Experiment, work *shard.Work) *sheet.Sheet {
	s := p.variant.solution
	if s == nil && work.Plan.Solved {
		s = p.solveQuickly(e)
	}
	if s == nil {
		s = &sheet.Sheet{Replications: work.Done.Count()}
		if s.Replications > 0 {
			e.Estimate(s, work.Tally)
		}
		e.Solve(s)
		s.Keep(p.measures)
	}
	p.question.AddOutputs(s, e)
	p.keepForChoice(s, e)
	s.Finish(p.point)
	return &sheet.Sheet{Replications: s.Replications, Rows: s.Rows, Parameters: s.Parameters, Policies: s.Policies}
}

// place names the point in an error, or is "" if it is the only one.
func (p *pointSpec) place() string {
	switch {
	case p.variant == nil && p.point == nil:
		return ""
	case p.variant == nil:
		return p.point.String()
	case p.point == nil:
		return "the draw " + p.variant.name
	}
	return fmt.Sprintf("%s, in the draw %s", p.point, p.variant.name)
}

// fillVariants returns each base with the sheets of all its variants, given the nominal ones.
func (s pass) fillVariants(ctx context.Context, nominal []*sheet.Sheet, workers int, fill filler) ([]uncertain.Base, error) {
	count := s.variants.Count()
	sheets := make([]*sheet.Sheet, s.AllPoints())
	_, others := s.nominalFirst(pointsFrom(0, s.AllPoints()))
	err := s.forPoints(ctx, others, workers, func(ctx context.Context, index int, p *pointSpec, workers int) (err error) {
		sheets[index], err = fill(ctx, index, p, workers)
		return err
	})
	if err != nil {
		return nil, err
	}
	swept, designs := s.grid.Split()
	bases := make([]uncertain.Base, s.Points())
	for i := range bases {
		shared, err := s.nominals[i]()
		if err != nil {
			return nil, err
		}
		sheets[i*count] = nominal[i]
		bases[i].Question = shared.spec.design
		bases[i].Confidence = shared.spec.confidence
		bases[i].Sweep = swept.Point(s.inGrid(i) / designs.Points())
		bases[i].Design = designs.Point(s.inGrid(i) % designs.Points())
		s.variants.Fill(&bases[i], sheets[i*count:][:count])
	}
	return bases, nil
}
