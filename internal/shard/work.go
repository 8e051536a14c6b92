package shard

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// ErrForeign refuses work that cannot have come from the scenario at hand.
var ErrForeign = errors.New("the saved work does not fit this scenario")

// A Plan holds all that was decided for a point as a whole. It follows from the
// scenario and the seed alone, so every shard arrives at the same one.
type Plan struct {
	Replications int64 `json:"replications"`
	// Solved marks a draw that a solver answers, which has no replications.
	Solved  bool            `json:"solved,omitempty"`
	Choices []result.Choice `json:"choices,omitempty"`
	// Sampling says how the columns were filled, in the study's own terms.
	Sampling json.RawMessage `json:"sampling,omitempty"`
	// Columns names those of the tally, in order.
	Columns []string `json:"columns,omitempty"`
}

// Made reports whether the plan has been decided.
func (p Plan) Made() bool { return p.Replications > 0 || p.Solved }

func (p Plan) same(other Plan) bool {
	sameChoice := func(a, b result.Choice) bool { return a.Policy == b.Policy && a.Key == b.Key && near(a.Value, b.Value) }
	return p.Replications == other.Replications && slices.Equal(p.Columns, other.Columns) &&
		slices.EqualFunc(p.Choices, other.Choices, sameChoice) && sameValue(decoded(p.Sampling), decoded(other.Sampling))
}

// near allows for the last bits, in which processors differ.
func near(a, b float64) bool {
	const rounding = 1e-9
	return math.Abs(a-b) <= rounding*math.Abs(a)
}

func decoded(text json.RawMessage) (value any) {
	_ = json.Unmarshal(text, &value) // it is valid, or absent
	return value
}

// sameValue compares decoded JSON.
func sameValue(a, b any) bool {
	switch a := a.(type) {
	case float64:
		b, alike := b.(float64)
		return alike && near(a, b)
	case []any:
		b, alike := b.([]any)
		return alike && slices.EqualFunc(a, b, sameValue)
	case map[string]any:
		b, alike := b.(map[string]any)
		return alike && maps.EqualFunc(a, b, sameValue)
	}
	return a == b
}

// Work is what has been done at one point.
type Work struct {
	Point int
	Plan  Plan
	batch.State
}

// Add adds more work on the same point.
func (w *Work) Add(more *Work) error {
	if !w.Plan.same(more.Plan) {
		return errors.New("it settled on other replications, settings or sampling than the shards before it; " +
			"run all shards on one kind of processor")
	}
	return w.Merge(more.State)
}

// TallyAs returns the work's tally in a layout whose columns have the given names. A column that
// was not saved is left unobserved; one that was saved must have a place.
func (w *Work) TallyAs(layout stats.Layout, names []string) (*stats.Tally, error) {
	if w.Tally == nil || w.Tally.Columns() != len(w.Plan.Columns) {
		return nil, ErrForeign
	}
	places := make(map[string]int, len(names))
	for i, name := range names {
		places[name] = i
	}
	from := slices.Repeat([]int{stats.Unobserved}, len(names))
	for saved, name := range w.Plan.Columns {
		place, known := places[name]
		if !known {
			return nil, fmt.Errorf("it has the unknown column %q", name)
		}
		from[place] = saved
	}
	return w.Tally.Pick(layout, from)
}
