package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

// passedOver records the designs that cannot exist. They get no index, so nothing that runs points meets them.
type passedOver struct {
	existing []int // the grid's other points; nil if none is passed over
	why      error // of the first
}

// inGrid returns where a point of the sweep with a design lies in the grid.
func (s *Scenario) inGrid(base int) int {
	if s.passedOver.existing == nil {
		return base
	}
	return s.passedOver.existing[base]
}

// existingPoints counts the grid's points, less those that are passed over.
func (s *Scenario) existingPoints() int {
	if s.passedOver.existing == nil {
		return s.grid.Points()
	}
	return len(s.passedOver.existing)
}

// passOver finds the designs that cannot exist. It fails on any other mistake, and if no design can.
func (s *Scenario) passOver() error {
	if _, designs := s.grid.Split(); designs == nil {
		return nil
	}
	var found passedOver
	for i := range s.grid.Points() {
		_, err := s.spec(i)
		switch {
		case err == nil:
			found.existing = append(found.existing, i)
		case !format.IsImpossible(err):
			return err
		case found.why == nil:
			found.why = err
		}
	}
	if found.existing == nil {
		return found.why
	}
	if found.why != nil {
		s.passedOver = found
	}
	return nil
}

func (s *Scenario) passedOverNotes() []string {
	first, found := errors.AsType[*InputError](s.passedOver.why)
	if !found {
		return nil
	}
	return []string{fmt.Sprintf("passed over %d of the %d combinations, which cannot exist; in the first, %s: %s",
		s.grid.Points()-s.existingPoints(), s.grid.Points(), first.Key, first.Message)}
}

// fields groups the nominal sheets by the point of the sweep.
func (s *Scenario) fields(sheets []*sheet.Sheet) ([]design.Field, error) {
	sweep, designs := s.grid.Split()
	fields := make([]design.Field, sweep.Points())
	for i := range fields {
		fields[i] = design.Field{Point: sweep.Point(i), PassedOver: designs.Points()}
	}
	for base, one := range sheets {
		at := s.inGrid(base)
		f := &fields[at/designs.Points()]
		f.PassedOver--
		p, err := s.spec(base)
		if err != nil {
			return nil, err
		}
		if one != nil {
			f.Designs = append(f.Designs, design.Design{Point: designs.Point(at % designs.Points()), Question: p.design, Sheet: one})
		}
	}
	return fields, nil
}

// addChoices has the choice made when the result's formulas are judged, as requirements share their chance of a false alarm.
func (s *Scenario) addChoices(r *result.Result, sheets []*sheet.Sheet) error {
	q := s.first.design
	if q == nil {
		return nil
	}
	fields, err := s.fields(sheets)
	if err != nil {
		return err
	}
	r.Notes = slices.Insert(r.Notes, 0, s.passedOverNotes()...)
	r.LesserFindings = 0
	usual := *r
	usual.Advice = slices.Clone(r.Advice)
	pending := result.RequirementsOf(r)
	pending.Tests = func() int { return design.Tests(fields) }
	pending.Judge = func(alpha float64) {
		q.Judge(r, fields, alpha)
		r.Conclusion, r.Findings = q.Conclusion(r.Choices)
		// What a single point says of its policies stands, unless the choice is another or has its own warning.
		best := r.Choices[0].Best
		isOverruled := len(usual.Advice) > 0 && (best == nil || best.Policy != usual.Advice[0].Policy)
		if s.grid == nil && !isOverruled && r.Choices[0].Caveat == "" {
			r.Conclusion = strings.TrimSpace(r.Conclusion + " " + usual.Conclusion)
			r.Findings = usual.Findings
		}
	}
	return nil
}

// setObjective tells the choice what a study of policies goes by.
func (p *pointSpec) setObjective() {
	if contest, ok := p.study.(lineup.Study); ok && p.design != nil {
		p.design.Objective = new(contest.Objective())
		p.design.Incorruptible = !contest.HasLatentErrors()
	}
}

func (p *pointSpec) keepForChoice(s *sheet.Sheet, e study.Experiment) {
	if p.design != nil {
		s.Parameters = p.question.Parameters()
		s.Policies = study.PoliciesOf(e)
	}
}
