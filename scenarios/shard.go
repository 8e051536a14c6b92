package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/batch"
)

// Sharded is how the command runs a scenario in parts that it saves. Other programs use [Scenario.Run].
func (s *Scenario) Sharded(o Options) shard.Runner { return sharded{s, o} }

type sharded struct {
	*Scenario
	options Options
}

func (s sharded) Run(ctx context.Context, part shard.Shard, saved []*shard.Work, save func(w *shard.Work, last bool) error) error {
	if !part.Valid() {
		return fmt.Errorf("there is no shard %s; the index runs from 0, and the count to %d", part, shard.Max)
	}
	if _, err := part.Done(s.AllPoints(), saved); err != nil {
		return err
	}
	works := map[int]*shard.Work{}
	for _, w := range saved {
		works[w.Point] = w
	}
	meter := &meter{report: s.options.Progress, total: float64(s.AllPoints()) / float64(part.Count)}
	visit := func(ctx context.Context, index int, p *pointSpec, workers int) error {
		span := func(replications int64) batch.Span { return part.Span(index, s.AllPoints(), replications) }
		work := cmp.Or(works[index], &shard.Work{Point: index})
		if work.Plan.Solved {
			meter.add(1)
			return nil
		}
		if planned := work.Plan.Replications; planned > 0 && work.Done.Missing(span(planned)) == nil {
			meter.add(float64(work.Done.Count()) / float64(planned))
			return nil
		}
		_, err := p.simulate(ctx, work, span, workers, func(share float64) error {
			meter.add(share)
			return save(work, false)
		})
		if work.Plan.Made() {
			err = cmp.Or(save(work, true), err)
		}
		return err
	}
	once := s.newPass()
	nominal, others := s.nominalFirst(pointsFrom(part.Points(s.AllPoints())))
	if err := once.forPoints(ctx, nominal, s.options.workers(), visit); err != nil {
		return err
	}
	return once.forPoints(ctx, others, s.options.workers(), visit)
}

func (s sharded) Report(ctx context.Context, load func(point int) (*shard.Work, error)) (*result.Result, error) {
	var partial atomic.Bool
	r, err := s.collect(ctx, s.options, func(_ context.Context, point int, p *pointSpec, _ int) (*sheet.Sheet, error) {
		work, err := load(point)
		if err != nil {
			return nil, err
		}
		if work == nil || work.Done.Count() < work.Plan.Replications {
			partial.Store(true)
		}
		if work == nil || work.Done.Count() == 0 && !work.Plan.Solved {
			return nil, nil
		}
		e, err := p.resume(work)
		if err != nil {
			return nil, &InputError{File: s.source.File, Message: err.Error()}
		}
		s.options.Samples.note(p, e, work)
		return p.report(e, work, s.wantsCurves(s.options)), nil
	})
	if err == nil && partial.Load() {
		r.Partial = true
		r.Conclusion = "Partial result. " + r.Conclusion
	}
	return r, err
}
