package scenarios

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/gather"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A filler gives a point's sheet, on so many workers. A point may have none.
type filler func(ctx context.Context, index int, p *pointSpec, workers int) (*sheet.Sheet, error)

// collect puts the points' sheets together.
func (s *Scenario) collect(ctx context.Context, o Options, fill filler) (*result.Result, error) {
	once := s.newPass()
	rows, sheets, err := once.fillAll(ctx, o.workers(), fill)
	if err != nil {
		return nil, err
	}
	r := s.newResult(rows)
	for _, one := range sheets {
		if one != nil {
			addSheet(r, one)
		}
	}
	r.Notes = append(r.Notes, s.inputNotes...)
	gather.AddNotes(r, sheets)
	if s.grid != nil && s.first.design == nil {
		r.Findings, r.LesserFindings = s.grid.Findings(sheets, s.objective(), s.Unit)
	}
	result.Judge(r)
	if s.grid != nil && s.first.design == nil {
		r.Conclusion = s.grid.Summary(r)
	}
	if err := s.addChoices(r, sheets); err != nil {
		return nil, err
	}
	if s.hasVariants() {
		bases, err := once.fillVariants(ctx, sheets, o.workers(), fill)
		if err != nil {
			return nil, err
		}
		uncertain.Summarize(r, s.variants.Inputs(), bases)
	}
	ask.JudgeFormulas(r)
	r.Notes = append(r.Notes, ask.Unchecked(s.first.formulas, r)...)
	return r, nil
}

// fillAll begins with a few scattered points, whose rows tell early how large the result will be.
func (s pass) fillAll(ctx context.Context, workers int, fill filler) ([]result.Row, []*sheet.Sheet, error) {
	store := gather.NewStore(s.Points())
	keep := func(ctx context.Context, index int, p *pointSpec, workers int) error {
		one, err := fill(ctx, index, p, workers)
		if err == nil {
			base, _ := s.split(index)
			store.Put(base, one)
		}
		return err
	}
	err := s.forPoints(ctx, s.nominalPoints(scattered(s.Points())), workers, keep)
	if err != nil {
		return nil, nil, err
	}
	rest := slices.DeleteFunc(pointsFrom(0, s.Points()), store.Has)
	err = s.forPoints(ctx, s.nominalPoints(rest), workers, func(ctx context.Context, index int, p *pointSpec, workers int) error {
		err := keep(ctx, index, p, workers)
		if err != nil {
			return err
		}
		return store.Flush()
	})
	if shortage, isShort := errors.AsType[*budget.Shortage](err); isShort {
		return nil, nil, &InputError{File: s.source.File, Message: shortage.Error()}
	}
	if err != nil {
		return nil, nil, err
	}
	rows, sheets := store.Finish()
	return rows, sheets, nil
}

// scattered returns a sample of a long sweep's points, and none of a short one's.
func scattered(points int) (sample []int) {
	const size, shortest = 32, 1000
	if points < shortest {
		return nil
	}
	for i := range size {
		// Steps of the golden ratio fall in with no axis of the grid.
		_, share := math.Modf(float64(i) * math.Phi)
		sample = append(sample, int(share*float64(points)))
	}
	return sample
}

// objective returns nil unless policies compete.
func (s *Scenario) objective() *decide.Objective {
	if contest, ok := s.first.study.(lineup.Study); ok {
		return new(contest.Objective())
	}
	return nil
}

func (s *Scenario) newResult(rows []result.Row) *result.Result {
	r := &result.Result{
		Version: FormatVersion, Scenario: s.Name, Study: s.Study, Unit: result.Label(s.Unit), Seed: s.Seed(),
		Rows: rows, Comparisons: []result.Comparison{}, Decisions: []result.Decision{}, Advice: []result.Advice{},
		Formulas: []result.Formula{}, Findings: []string{}, Notes: []string{},
	}
	beyondASCII := func(r rune) bool { return r > unicode.MaxASCII }
	if charset.Guessed(s.source.Text) && strings.ContainsFunc(s.root.String(), beyondASCII) {
		r.Notes = append(r.Notes, "the scenario is not in UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return r
}

// addSheet adds what a point has beside its rows and notes. Its findings and conclusion stand unless another point follows.
func addSheet(r *result.Result, s *sheet.Sheet) {
	if s.Decision != nil {
		r.Decisions = append(r.Decisions, *s.Decision)
	}
	if s.Advice != nil {
		r.Advice = append(r.Advice, *s.Advice)
	}
	r.Comparisons = append(r.Comparisons, s.Comparisons...)
	r.Replications = max(r.Replications, s.Replications)
	r.Curves = s.Curves
	r.Findings = append(r.Findings[:0], s.Findings...)
	r.Conclusion = s.Conclusion
}
