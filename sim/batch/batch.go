package batch

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

// A Replicator runs the replication with the given index, and fills row with
// what it observed. The row must depend on the index alone.
type Replicator func(index uint64, row []float64) error

// A Model is something to replicate.
type Model struct {
	Layout stats.Layout
	// NewReplicator is called once for each worker.
	NewReplicator func() Replicator
}

// State is the work done so far. The zero State has done none.
type State struct {
	Done  Spans
	Tally *stats.Tally
}

// Merge adds other to s, unless they share a replication.
func (s *State) Merge(other State) error {
	if other.Tally == nil {
		return nil
	}
	for _, span := range other.Done {
		if !s.Done.Add(span) {
			return errors.New("some replications would count twice")
		}
	}
	if s.Tally == nil {
		s.Tally = other.Tally.Empty()
	}
	return s.Tally.Merge(other.Tally)
}

// Options say how to run.
type Options struct {
	Workers int // at least 1
	// Progress, if set, is told of each batch of replications that reaches the
	// state. The state does not change during the call. An error stops the run.
	Progress func(replications int64) error
}

// chunkTime is how long a worker should go between reports: long enough to make
// merging free, and short enough for progress to be smooth.
const chunkTime = 20 * time.Millisecond

// Run adds to state the replications of span that it lacks. The span must begin
// at a multiple of [stats.BlockSize]. After an error or a cancellation, state
// holds the blocks that were finished, and Run can go on from it.
func Run(ctx context.Context, model Model, span Span, state *State, options Options) error {
	r := &run{model: model, state: state, options: options, todo: state.Done.Missing(span)}
	if len(r.todo) == 0 {
		return nil
	}
	replicate := model.NewReplicator()
	if state.Tally == nil {
		typical := make([]float64, model.Layout.Columns)
		if err := replicate(0, typical); err != nil {
			return err
		}
		state.Tally = stats.NewTally(model.Layout, typical)
	}
	r.stop.Store(ctx.Err() != nil)
	defer context.AfterFunc(ctx, func() { r.stop.Store(true) })()

	var others sync.WaitGroup
	for range min(int64(options.Workers), r.todo.Count()/stats.BlockSize) - 1 {
		others.Go(func() { r.work(model.NewReplicator()) })
	}
	r.work(replicate)
	others.Wait()
	if r.err == nil && len(state.Done.Missing(span)) > 0 {
		return context.Cause(ctx)
	}
	return r.err
}

type run struct {
	model   Model
	options Options
	stop    atomic.Bool

	mu    sync.Mutex
	state *State
	todo  Spans
	err   error
}

func (r *run) work(replicate Replicator) {
	r.mu.Lock()
	tally := r.state.Tally.Empty()
	r.mu.Unlock()
	rows := sim.Unshared[float64](stats.BlockSize * r.model.Layout.Columns)
	for blocks := int64(1); ; {
		chunk, ok := r.claim(blocks)
		if !ok {
			return
		}
		start := time.Now()
		done, err := r.simulate(replicate, chunk, rows, tally)
		r.report(done, tally, err)
		tally.Clear()
		if took := time.Since(start); took < chunkTime/2 {
			blocks = 4 * (chunk.To - chunk.From + stats.BlockSize - 1) / stats.BlockSize
		} else if took > 4*chunkTime {
			blocks = max(1, blocks/2)
		}
	}
}

// claim hands out at most the given number of blocks, and fewer towards the
// end, so that the workers finish together.
func (r *run) claim(blocks int64) (Span, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.todo) == 0 || r.stop.Load() {
		return Span{}, false
	}
	if workers := int64(r.options.Workers); workers > 1 {
		blocks = min(blocks, 1+r.todo.Count()/stats.BlockSize/workers)
	}
	next := &r.todo[0]
	chunk := Span{next.From, min(next.To, next.From+blocks*stats.BlockSize)}
	next.From = chunk.To
	if next.From == next.To {
		r.todo = slices.Delete(r.todo, 0, 1)
	}
	return chunk, true
}

// simulate runs a chunk, or as many of its blocks as it can, and returns those.
func (r *run) simulate(replicate Replicator, chunk Span, rows []float64, tally *stats.Tally) (Span, error) {
	width := r.model.Layout.Columns
	done := Span{chunk.From, chunk.From}
	for done.To < chunk.To {
		size := int(min(stats.BlockSize, chunk.To-done.To))
		for i := range size {
			if r.stop.Load() {
				return done, nil
			}
			if err := replicate(uint64(done.To)+uint64(i), rows[i*width:(i+1)*width]); err != nil {
				return done, err
			}
		}
		tally.AddBlock(rows[:size*width])
		done.To += int64(size)
	}
	return done, nil
}

func (r *run) report(done Span, tally *stats.Tally, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.state.Done.Add(done)
	err = errors.Join(err, r.state.Tally.Merge(tally))
	if err == nil && r.options.Progress != nil {
		err = r.options.Progress(done.To - done.From)
	}
	if err != nil && r.err == nil {
		r.err = err
		r.stop.Store(true)
	}
}
