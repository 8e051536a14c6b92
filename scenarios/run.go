package scenarios

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/faultsim/faultsim/faults/table"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A study is a question, as read from a scenario.
type study interface {
	// choose settles the keys that were left open. Without workers, it does not simulate.
	choose(ctx context.Context, workers int) ([]Choice, error)
	prepare(choices []Choice) (experiment, error)
}

// An experiment is a study with nothing left open. Its two sides do not see each other.
type experiment interface {
	model(key sim.Key) batch.Model
	estimate(*sheet, *stats.Tally)
	solve(*sheet)
	trace(key sim.Key, replication uint64, log func(policy string) func(modules.Event)) error
}

// What is measured, what sets the number of replications and what chooses
// settings each have random numbers of their own, so that none biases another.
const (
	measuring = iota
	piloting
	choosing
)

// Options say how to run. The zero value uses every core.
type Options struct {
	Workers int
	// Progress, if set, is told the share of the work that is done. It is not called concurrently.
	Progress func(done float64)
	// Curves asks for the data of plots, where there is no sweep.
	Curves bool
}

func (o Options) workers() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}

// Run simulates, solves, and judges the one against the other.
func (s *Scenario) Run(ctx context.Context, o Options) (*Result, error) {
	meter := &meter{report: o.Progress, total: float64(s.Points())}
	return s.collect(ctx, o, func(ctx context.Context, index int, p *pointSpec, workers int) (*sheet, error) {
		work := &Work{Point: index}
		e, err := p.simulate(ctx, work, allOf, workers, func(share float64) error { meter.add(share); return nil })
		if err != nil {
			return nil, err
		}
		return p.report(e, work, o.Curves && s.axes == nil), nil
	})
}

// Solve runs the solvers alone.
func (s *Scenario) Solve(ctx context.Context, o Options) (*Result, error) {
	meter := &meter{report: o.Progress, total: float64(s.Points())}
	return s.collect(ctx, o, func(ctx context.Context, _ int, p *pointSpec, _ int) (*sheet, error) {
		defer meter.add(1)
		e, err := p.settle(ctx, 0)
		if err != nil {
			return nil, err
		}
		return p.report(e, &Work{}, o.Curves && s.axes == nil), nil
	})
}

// settle chooses what was left open, and builds the experiment.
func (p *pointSpec) settle(ctx context.Context, workers int) (experiment, error) {
	choices, err := p.study.choose(ctx, workers)
	if err != nil {
		return nil, err
	}
	return p.study.prepare(choices)
}

func allOf(replications int64) batch.Span { return batch.Span{To: replications} }

// simulate brings work up to date with its part of the point's replications.
// After each batch, progress is told what share of the point that was.
func (p *pointSpec) simulate(ctx context.Context, work *Work, part func(replications int64) batch.Span, workers int,
	progress func(share float64) error) (e experiment, err error) {
	fresh := work.Plan.Replications == 0
	if fresh {
		if work.Plan.Choices, err = p.study.choose(ctx, workers); err != nil {
			return nil, err
		}
	}
	if e, err = p.study.prepare(work.Plan.Choices); err != nil {
		return nil, err
	}
	if fresh {
		if work.Plan.Replications, err = p.replications(ctx, e, workers); err != nil {
			return nil, err
		}
	}
	model, total := e.model(sim.NewKey(p.run.seed, measuring)), float64(work.Plan.Replications)
	if work.Tally != nil && !work.Tally.Fits(model.Layout) {
		return nil, errForeignWork
	}
	if err := progress(float64(work.Done.Count()) / total); err != nil {
		return nil, err
	}
	return e, batch.Run(ctx, model, part(work.Plan.Replications), &work.State,
		batch.Options{Workers: workers, Progress: func(done int64) error { return progress(float64(done) / total) }})
}

func (p *pointSpec) report(e experiment, work *Work, curves bool) *sheet {
	s := &sheet{replications: work.Done.Count(), wantCurves: curves}
	if s.replications > 0 {
		e.estimate(s, work.Tally)
		p.notePrecision(s)
	}
	e.solve(s)
	for _, row := range s.rows {
		row.Point = p.point
		row.finish()
	}
	for i := range s.comparisons {
		s.comparisons[i].Point = p.point
	}
	if s.decision != nil {
		s.decision.Point = p.point
	}
	s.index = nil
	return s
}

// forPoints visits the points from first up to end. Where there are many, each
// gets one worker; else they take turns with all.
func (s *Scenario) forPoints(ctx context.Context, first, end, workers int, visit func(ctx context.Context, index int, p *pointSpec, workers int) error) error {
	atOnce := max(1, min(workers, (end-first)/8))
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var next atomic.Int64
	var lanes sync.WaitGroup
	for lane := range atOnce {
		lanes.Go(func() {
			for index := first + int(next.Add(1)) - 1; index < end && ctx.Err() == nil; index = first + int(next.Add(1)) - 1 {
				p, err := s.spec(index)
				if err == nil {
					err = visit(ctx, index, p, (workers+lane)/atOnce)
				}
				if err != nil && p.point != nil && ctx.Err() == nil {
					err = fmt.Errorf("at %s: %w", p.point, err)
				}
				if err != nil {
					cancel(err)
				}
			}
		})
	}
	lanes.Wait()
	return context.Cause(ctx)
}

// collect puts the points' sheets together. A point may have none.
func (s *Scenario) collect(ctx context.Context, o Options, fill func(context.Context, int, *pointSpec, int) (*sheet, error)) (*Result, error) {
	sheets := make([]*sheet, s.Points())
	err := s.forPoints(ctx, 0, len(sheets), o.workers(), func(ctx context.Context, index int, p *pointSpec, workers int) (err error) {
		sheets[index], err = fill(ctx, index, p, workers)
		return err
	})
	if err != nil {
		return nil, err
	}
	r := &Result{Version: FormatVersion, Scenario: s.Name, Study: s.Study, Unit: Label(s.Unit), Seed: s.Seed(),
		Comparisons: []Comparison{}, Decisions: []Decision{}, Findings: []string{}, Notes: []string{}}
	if table.Guessed(s.source.Text) && strings.ContainsFunc(s.root.String(), func(r rune) bool { return r > unicode.MaxASCII }) {
		r.Notes = append(r.Notes, "the scenario is not in UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	rows := 0
	for _, sheet := range sheets {
		if sheet != nil {
			rows += len(sheet.rows)
		}
	}
	r.Rows = make([]Row, 0, rows)
	for _, sheet := range sheets {
		if sheet == nil {
			continue
		}
		for _, row := range sheet.rows {
			r.Rows = append(r.Rows, *row)
		}
		for _, note := range sheet.notes {
			if len(r.Notes) < 100 && !slices.Contains(r.Notes, note) {
				r.Notes = append(r.Notes, note)
			}
		}
		if sheet.decision != nil {
			r.Decisions = append(r.Decisions, *sheet.decision)
		}
		r.Comparisons, r.Curves = append(r.Comparisons, sheet.comparisons...), sheet.curves
		r.Findings = append(r.Findings[:0], sheet.findings...)
		r.Replications, r.Conclusion = max(r.Replications, sheet.replications), sheet.conclusion
	}
	Judge(r)
	if s.axes != nil {
		r.Findings, r.Conclusion = s.findings(sheets), summarizeSweep(r, len(sheets))
	}
	return r, nil
}

// A meter adds up progress from all workers.
type meter struct {
	mu          sync.Mutex
	report      func(float64)
	done, total float64
}

func (m *meter) add(amount float64) {
	if m.report != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done += amount
		m.report(min(1, m.done/m.total))
	}
}
