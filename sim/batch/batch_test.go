package batch

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

var exponentials = Model{
	Layout: stats.Layout{Columns: 1, Ranked: []stats.Ranked{{}}},
	NewReplicator: func() Replicator {
		var s sim.Stream
		return func(index uint64, row []float64) error {
			s.Open(sim.NewKey(1), index)
			row[0] = s.Exp()
			return nil
		}
	},
}

func mustRun(t *testing.T, span Span, state *State, workers int) *State {
	t.Helper()
	if err := Run(t.Context(), exponentials, span, state, Options{Workers: workers}); err != nil {
		t.Fatal(err)
	}
	return state
}

func TestWorkersShardsAndResumingGiveTheSameBits(t *testing.T) {
	all := Span{0, 100003}
	want := mustRun(t, all, &State{}, 1).Tally.Mean(0)
	if want.N != all.To {
		t.Fatalf("%d replications were counted", want.N)
	}

	sharded := mustRun(t, Span{4800, all.To}, &State{}, 2)
	if err := sharded.Merge(*mustRun(t, Span{0, 4800}, &State{}, 3)); err != nil {
		t.Fatal(err)
	}
	resumed := &State{}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Run(ctx, exponentials, all, resumed, Options{Workers: 2}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled run returned %v", err)
	}
	full := errors.New("disk full")
	if err := Run(t.Context(), exponentials, all, resumed, Options{3, func(int64) error { return full }}); !errors.Is(err, full) {
		t.Fatalf("a failed save returned %v", err)
	}
	for name, state := range map[string]*State{
		"seven workers": mustRun(t, all, &State{}, 7), "sharded": sharded, "resumed": mustRun(t, all, resumed, 2),
	} {
		if got := state.Tally.Mean(0); got != want || !slices.Equal(state.Done, Spans{all}) {
			t.Errorf("%s: got %+v over %v, want %+v", name, got, state.Done, want)
		}
	}
}

func TestNoReplicationCountsTwice(t *testing.T) {
	if mustRun(t, Span{0, 32}, &State{}, 1).Merge(*mustRun(t, Span{16, 48}, &State{}, 1)) == nil {
		t.Error("overlapping states were merged")
	}
}

func TestAllocationsDoNotFollowReplications(t *testing.T) {
	if allocs := testing.AllocsPerRun(1, func() { mustRun(t, Span{0, 1000000}, &State{}, 1) }); allocs > 500 {
		t.Errorf("a million replications allocated %g times", allocs)
	}
}
