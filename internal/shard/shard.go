// Package shard says how a run is split into parts that need no contact, and what each part saves.
// It lies between a scenario, which does the work, and a run directory, which keeps it.
package shard

import (
	"context"
	"fmt"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// Max is the most parts into which a run can be split.
const Max = 100_000

// A Shard is one of Count equal parts of a run, from 0. The points lie end to
// end, so a shard has a stretch of whole points, and parts of at most two.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Valid reports whether there can be such a shard.
func (s Shard) Valid() bool { return s.Index >= 0 && s.Index < s.Count && s.Count <= Max }

// Points returns the points that the shard has a part of.
func (s Shard) Points(total int) (first, end int) {
	return s.Index * total / s.Count, ((s.Index+1)*total + s.Count - 1) / s.Count
}

// Span returns the shard's replications of one point.
func (s Shard) Span(point, total int, replications int64) batch.Span {
	blocks := (replications + stats.BlockSize - 1) / stats.BlockSize
	edge := func(index int) int64 {
		share := int64(max(0, min(s.Count, index*total-point*s.Count)))
		return min(replications, blocks*share/int64(s.Count)*stats.BlockSize)
	}
	return batch.Span{From: edge(s.Index), To: edge(s.Index + 1)}
}

// Done returns the share of the shard that some work amounts to, in a run of so many points.
// It fails if the work is not the shard's.
func (s Shard) Done(total int, works []*Work) (share float64, err error) {
	first, end := s.Points(total)
	whole, seen := 0, map[int]bool{}
	for _, w := range works {
		span := s.Span(w.Point, total, w.Plan.Replications)
		size, missing := span.To-span.From, w.Done.Missing(span).Count()
		if w.Point < first || w.Point >= end || seen[w.Point] || !w.Plan.Made() || w.Done.Count() != size-missing {
			return 0, ErrForeign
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

// A Runner runs a scenario shard by shard.
type Runner interface {
	// Run simulates a shard, going on from the work that was saved before. It calls save often, and with last set when
	// it leaves a point, done or not. Calls for different points may be concurrent; the work does not change during one.
	Run(ctx context.Context, part Shard, saved []*Work, save func(w *Work, last bool) error) error
	// Report gives the result of a single run, from the shards' work added up point by point. It asks load, perhaps
	// concurrently, for the work at each point, which may be nil. If some is missing, the result is marked as partial.
	Report(ctx context.Context, load func(point int) (*Work, error)) (*result.Result, error)
}

// An Origin is what a run directory records of its scenario, beside the files and settings.
type Origin struct {
	Format  int // of the directory
	Digest  string
	Name    string // "" if the directory records none
	Copy    string // the name under which the scenario's file is kept there
	Program Program
}

// A Program is where a run's types of policy come from, if some are not built in.
type Program struct {
	Path         string `json:"path"` // of its main package
	Types        string `json:"policy_types"`
	Declarations string `json:"declarations"` // a digest of those types
}
