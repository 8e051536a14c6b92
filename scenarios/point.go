package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/mission"
	"github.com/faultsim/faultsim/scenarios/internal/released"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A pointSpec is the scenario at one point of its sweep.
type pointSpec struct {
	point    result.Point
	run      study.Run
	study    study.Study
	question *ask.Question
	formulas []ask.Formula
	design   *design.Question // nil unless a choice is asked for

	measures study.Measures
	notes    []string
	details  []string
	released *released.Point // nil unless an earlier release ran it

	confidence float64  // the share of draws in which a requirement must be met
	nominal    *nominal // nil if nothing is uncertain
	variant    *variant // nil unless it is a draw or a probe
}

// Points returns the number of points in the sweep, or 1 if there is none.
func (s *Scenario) Points() int { return s.existingPoints() }

// Point returns the point with the given index, from 0.
func (s *Scenario) Point(index int) result.Point { return s.grid.Point(s.inGrid(index)) }

// checkPoints returns the error of the first point that has one.
func (s *Scenario) checkPoints() error {
	return s.checkEach(s.Points(), func(index int) error {
		_, err := s.spec(index)
		return err
	})
}

// checkEach gives each core a stretch of so many points, and returns the first error.
func (s *Scenario) checkEach(points int, check func(index int) error) error {
	parts := min(runtime.GOMAXPROCS(0), points)
	errs := make([]error, parts)
	var checking sync.WaitGroup
	for part := range parts {
		checking.Go(func() {
			end := (part + 1) * points / parts
			for i := part * points / parts; i < end && errs[part] == nil; i++ {
				errs[part] = guarded(func() error { return check(i) })
			}
		})
	}
	checking.Wait()
	return cmp.Or(errs...)
}

func (s *Scenario) spec(index int) (*pointSpec, error) {
	if index == 0 && s.first != nil {
		return s.first, nil
	}
	p, err := s.compile(index)
	var input *InputError
	if s.grid != nil && errors.As(err, &input) {
		input.Message += fmt.Sprintf(" (at the sweep's point %s)", s.Point(index))
	}
	return p, err
}

func (s *Scenario) compile(index int) (*pointSpec, error) {
	root, err := s.grid.Apply(s.root, s.inGrid(index), s.set)
	if err != nil {
		return nil, err
	}
	p := &pointSpec{point: s.Point(index)}
	read := func(root *format.Node, recorded study.RecordedSizes) (*format.Node, *study.Reader, error) {
		return s.read(p, root, recorded)
	}
	p.released, err = s.release.Read(root, s.recorded, s.files, read)
	return p, err
}

// read fills in a point from its tree. It returns the checked tree, and the reader that took it.
func (s *Scenario) read(p *pointSpec, root *format.Node, recorded study.RecordedSizes) (*format.Node, *study.Reader, error) {
	scope, err := s.parser.Scope(root.Get("parameters"))
	if err != nil {
		return nil, nil, err
	}
	root, err = root.CheckIn(scope, s.catalog.shape, "")
	if err != nil {
		return nil, nil, adviseProgram(err, s.root)
	}
	s.noteOwnTypes(root)
	at := root.Get("at").Numbers()
	slices.Sort(at)
	r := &study.Reader{Files: s.files, Unit: root.Get("unit").TextOr(""), At: slices.Compact(at), Run: readRun(root.Get("run"))}
	r.Recorded = recorded
	r.Parameters = scope.Parameters
	r.Parser = s.parser
	r.Run.Points = s.Points()
	if p.variant != nil {
		r.Run.IsDraw = true
		r.Run.Points = s.AllPoints()
	}
	r.Measures = readMeasures(root.Get("measures"))
	kind := s.catalog.studyNamed(s.Study)
	var settings []study.Setting
	if kind.hasPolicies {
		settings = s.catalog.types.Settings(root.Get("policies"))
	}
	p.question = ask.NewQuestion(measures.Study(kind.name), settings, r.Parameters)
	if kind.name == string(measures.MissionStudy) {
		p.question.UsualAt, err = mission.Length(root)
		if err != nil {
			return nil, nil, err
		}
	}
	if err := p.question.ReadOutputs(root.Get("outputs"), r.Parser); err != nil {
		return nil, nil, err
	}
	p.design, err = design.Read(r, root, p.question, kind.hasPolicies)
	if err != nil {
		return nil, nil, err
	}
	if s.first != nil && (p.design == nil) != (s.first.design == nil) {
		return nil, nil, root.Errorf("only some points have require, minimize or maximize; give one of those at every point")
	}
	p.question.Request(r)
	p.confidence = root.Get("confidence").Or(uncertain.DefaultConfidence)
	p.run = r.Run
	p.measures = r.Measures
	p.study = kind.read(r, root)
	p.setObjective()
	for _, own := range s.ownPolicies {
		r.Fail(p.study.(lineup.Study).AddPolicy(own))
	}
	if p.variant == nil {
		p.formulas = append(p.question.ReadFormulas(r, root.Get("formulas"), p.policyNames()), s.ownFormulas...)
	}
	p.details = r.Details
	if s.first == nil { // the first point speaks for all
		p.notes = unusedParameterNotes(scope, s.root)
	}
	return root, r, r.Err
}

// workedOutLater are the keys whose expressions are not read with a point's numbers.
var workedOutLater = []string{"sweep", "outputs", "formulas", "choose", "require", "minimize", "maximize", "uncertain"}

func unusedParameterNotes(scope *format.Scope, root *format.Node) []string {
	const mostNamed = 10
	var elsewhere []*format.Node
	for _, key := range workedOutLater {
		elsewhere = append(elsewhere, root.Get(key))
	}
	unused := scope.Unused(elsewhere...)
	if len(unused) == 0 {
		return nil
	}
	if len(unused) > mostNamed {
		unused = append(unused[:mostNamed], fmt.Sprintf("%d more", len(unused)-mostNamed))
	}
	return []string{"nothing uses the parameter " + format.Either(unused) + ", so it has no effect"}
}

func readMeasures(n *format.Node) (measures study.Measures) {
	for _, item := range n.List() {
		measures = append(measures, item.Word())
	}
	slices.Sort(measures)
	return slices.Compact(measures)
}

func readRun(n *format.Node) study.Run {
	return study.Run{
		Seed:            uint64(n.Get("seed").Or(1)),
		Replications:    int64(n.Get("replications").Or(100_000)),
		MaxReplications: int64(n.Get("max_replications").Or(1e8)),
		Precision:       n.Get("precision").Or(0),
		Draws:           int(n.Get("draws").Or(defaultDraws)),
		MaxEvents:       int64(n.Get("max_events").Or(0)),
	}
}

// settle chooses what was left open, and builds the experiment.
func (p *pointSpec) settle(ctx context.Context, workers int) (study.Experiment, []result.Choice, error) {
	choices, err := p.choose(ctx, workers)
	if err != nil {
		return nil, nil, err
	}
	e, err := p.study.Prepare(choices)
	return e, choices, err
}

// begin returns the experiment that goes on with the work, and plans the work if it is new.
func (p *pointSpec) begin(ctx context.Context, work *shard.Work, workers int) (study.Experiment, error) {
	if work.Plan.Made() {
		return p.resume(work)
	}
	e, choices, err := p.settle(ctx, workers)
	if err != nil {
		return nil, err
	}
	if p.variant != nil {
		p.variant.solution = p.solveQuickly(e)
	}
	if p.variant != nil && p.variant.solution != nil {
		work.Plan = shard.Plan{Solved: true, Choices: choices}
		return e, nil
	}
	var sampling study.Sampling
	err = guarded(func() (err error) {
		sampling, err = e.Plan()
		return err
	})
	if err != nil {
		return nil, p.traceable(ctx, e, err)
	}
	if err := e.Follow(sampling); err != nil {
		return nil, err
	}
	replications, err := p.replications(ctx, e, workers)
	if err != nil {
		return nil, p.traceable(ctx, e, err)
	}
	work.Plan = shard.Plan{Replications: replications, Choices: choices, Sampling: sampling, Columns: e.Columns().Names}
	return e, nil
}

// resume returns the experiment that saved work belongs to.
func (p *pointSpec) resume(work *shard.Work) (study.Experiment, error) {
	e, err := p.study.Prepare(work.Plan.Choices)
	if err != nil || work.Plan.Solved {
		return e, err
	}
	if p.released != nil {
		e, err = p.released.Resume(e, work, followSaved)
	} else {
		err = followSaved(e, work)
	}
	if err != nil {
		return nil, fmt.Errorf("this release cannot follow the saved plan (%w); use the faultsim that began the run", err)
	}
	return e, nil
}

// followSaved has an experiment follow the plan of some work, and puts the work's columns in the experiment's order.
func followSaved(e study.Experiment, work *shard.Work) error {
	err := e.Follow(work.Plan.Sampling)
	if err != nil || work.Tally == nil {
		return err
	}
	columns := e.Columns()
	work.Tally, err = work.TallyAs(columns.Layout, columns.Names)
	work.Plan.Columns = columns.Names
	return err
}

func allOf(replications int64) batch.Span { return batch.Span{To: replications} }

// simulate brings work up to date with its part of the point's replications.
// After each batch, progress is told what share of the point that was.
func (p *pointSpec) simulate(ctx context.Context, work *shard.Work, part func(replications int64) batch.Span, workers int,
	progress func(share float64) error) (study.Experiment, error) {
	e, err := p.begin(ctx, work, workers)
	if err != nil {
		return nil, err
	}
	if work.Plan.Solved {
		return e, progress(1)
	}
	model := e.Model(p.key())
	report := func(done int64) error { return progress(float64(done) / float64(work.Plan.Replications)) }
	if err := report(work.Done.Count()); err != nil {
		return nil, err
	}
	err = batch.Run(ctx, model, part(work.Plan.Replications), &work.State, batch.Options{Workers: workers, Progress: report})
	return e, p.traceable(ctx, e, err)
}

func (p *pointSpec) report(e study.Experiment, work *shard.Work, curves bool) *sheet.Sheet {
	if p.variant != nil {
		return p.reportVariant(e, work)
	}
	s := &sheet.Sheet{Replications: work.Done.Count(), WantCurves: curves}
	var tally *stats.Tally
	if s.Replications > 0 {
		tally = work.Tally
		e.Estimate(s, tally)
		s.Keep(p.measures)
		p.notePrecision(s)
	}
	e.Solve(s)
	s.Keep(p.measures)
	s.NoteMissing(p.measures)
	e.Conclude(s, tally)
	s.Notes = append(s.Notes, p.notes...)
	s.Details = append(s.Details, p.details...)
	p.question.AddOutputs(s, e)
	p.keepForChoice(s, e)
	s.Finish(p.point)
	p.question.Claim(p.formulas, s, e)
	return s
}
