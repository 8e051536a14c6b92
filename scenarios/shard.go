package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// MaxShards is the most parts into which a run can be split.
const MaxShards = 100_000

// A Shard is one of Count equal parts of a run, from 0. The points lie end to
// end, so a shard has a stretch of whole points, and parts of at most two.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// points returns the points that the shard has a part of.
func (s Shard) points(total int) (first, end int) {
	return s.Index * total / s.Count, ((s.Index+1)*total + s.Count - 1) / s.Count
}

// span returns the shard's replications of one point.
func (s Shard) span(point, total int, replications int64) batch.Span {
	blocks := (replications + stats.BlockSize - 1) / stats.BlockSize
	edge := func(index int) int64 {
		share := int64(max(0, min(s.Count, index*total-point*s.Count)))
		return min(replications, blocks*share/int64(s.Count)*stats.BlockSize)
	}
	return batch.Span{From: edge(s.Index), To: edge(s.Index + 1)}
}

// A Plan holds what must be decided for a point as a whole. It follows from the
// scenario and the seed alone, so every shard arrives at the same one.
type Plan struct {
	Replications int64           `json:"replications"`
	Choices      []result.Choice `json:"choices,omitempty"`
	// Edition names the columns of the work's tally. Any release reports on work of an earlier edition.
	Edition int `json:"edition,omitempty"`
}

func (p Plan) edition() study.Edition { return study.Edition(p.Edition) }

// same allows for the last bits, in which processors differ.
func (p Plan) same(other Plan) bool {
	return p.Replications == other.Replications && p.Edition == other.Edition && slices.EqualFunc(p.Choices, other.Choices, func(a, b result.Choice) bool {
		return a.Policy == b.Policy && a.Key == b.Key && math.Abs(a.Value-b.Value) <= 1e-9*a.Value
	})
}

// Work is what has been done at one point.
type Work struct {
	Point int
	Plan  Plan
	batch.State
}

var (
	errForeignWork  = errors.New("the saved work does not fit this scenario")
	errOtherEdition = errors.New("the saved work comes from another release of faultsim; go on with that release")
)

// Add adds more work on the same point.
func (w *Work) Add(more *Work) error {
	if !w.Plan.same(more.Plan) {
		return errors.New("it settled on other replications or settings than the shards before it; run all shards on one kind of processor")
	}
	return w.Merge(more.State)
}

// Done returns the share of a shard that some work amounts to. It fails if the work is not that shard's.
func (s *Scenario) Done(shard Shard, works []*Work) (share float64, err error) {
	first, end := shard.points(s.Points())
	whole, seen := 0, map[int]bool{}
	for _, w := range works {
		span := shard.span(w.Point, s.Points(), w.Plan.Replications)
		size, missing := span.To-span.From, w.Done.Missing(span).Count()
		if w.Point < first || w.Point >= end || seen[w.Point] || w.Plan.Replications <= 0 || w.Done.Count() != size-missing {
			return 0, errForeignWork
		}
		seen[w.Point] = true
		if missing == 0 {
			whole++
		} else {
			share += 1 - float64(missing)/float64(size)
		}
	}
	return (float64(whole) + share) / float64(end-first), nil
}

// RunShard simulates a shard, going on from the work that was saved before. It
// calls save often, and with last set when it leaves a point, done or not. Calls
// for different points may be concurrent; the work does not change during one.
func (s *Scenario) RunShard(ctx context.Context, shard Shard, saved []*Work, save func(w *Work, last bool) error, o Options) error {
	if shard.Index < 0 || shard.Index >= shard.Count || shard.Count > MaxShards {
		return fmt.Errorf("there is no shard %s; the index runs from 0, and the count to %d", shard, MaxShards)
	}
	if _, err := s.Done(shard, saved); err != nil {
		return err
	}
	works := byPoint(saved)
	meter := &meter{report: o.Progress, total: float64(s.Points()) / float64(shard.Count)}
	first, end := shard.points(s.Points())
	return s.forPoints(ctx, pointsFrom(first, end), o.workers(), func(ctx context.Context, index int, p *pointSpec, workers int) error {
		part := func(replications int64) batch.Span { return shard.span(index, s.Points(), replications) }
		work := cmp.Or(works[index], &Work{Point: index})
		if planned := work.Plan.Replications; planned > 0 && work.Done.Missing(part(planned)) == nil {
			meter.add(float64(work.Done.Count()) / float64(planned))
			return nil
		}
		_, err := p.simulate(ctx, work, part, workers, func(share float64) error {
			meter.add(share)
			return save(work, false)
		})
		if work.Plan.Replications > 0 {
			err = cmp.Or(save(work, true), err)
		}
		return err
	})
}

func byPoint(works []*Work) map[int]*Work {
	index := map[int]*Work{}
	for _, w := range works {
		index[w.Point] = w
	}
	return index
}

// Report gives the result that Run would, from the shards' work added up point
// by point. If some is missing, the result is marked as partial.
func (s *Scenario) Report(ctx context.Context, works []*Work, o Options) (*result.Result, error) {
	index := byPoint(works)
	return s.ReportFrom(ctx, func(point int) (*Work, error) { return index[point], nil }, o)
}

// ReportFrom is like Report for work that is too much to hold at once. It asks load, perhaps concurrently,
// for the work at each point, which may be nil.
func (s *Scenario) ReportFrom(ctx context.Context, load func(point int) (*Work, error), o Options) (*result.Result, error) {
	var partial atomic.Bool
	r, err := s.collect(ctx, o, func(_ context.Context, point int, p *pointSpec, _ int) (*sheet.Sheet, error) {
		work, err := load(point)
		if err != nil {
			return nil, err
		}
		if work == nil || work.Done.Count() < work.Plan.Replications {
			partial.Store(true)
		}
		if work == nil || work.Done.Count() == 0 {
			return nil, nil
		}
		if work.Plan.edition() > study.CurrentEdition {
			return nil, errOtherEdition
		}
		e, err := p.resume(work.Plan)
		if err != nil {
			return nil, err
		}
		if work.Tally == nil || !work.Tally.Fits(e.Columns().Layout) {
			return nil, errForeignWork
		}
		return p.report(e, work, s.wantsCurves(o)), nil
	})
	if err == nil && partial.Load() {
		r.Partial = true
		r.Conclusion = "Partial result. " + r.Conclusion
	}
	return r, err
}
