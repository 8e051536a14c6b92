// Package array is the lifetime study of a memory array.
package array

import (
	"context"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A question is the study as it was read.
type question struct {
	array *memory.Array
	at    []float64
	run   study.Run
	unit  string
	notes []string

	wantsMTTF bool
}

// Read reads a lifetime study that has the key array.
func Read(r *study.Reader, root *format.Node) study.Study {
	n := root.Get("array")
	q := &question{array: r.Array(n), run: r.Run, unit: r.Unit, wantsMTTF: r.Measures.Wants(measures.MTTF)}
	if r.Measures.Wants(measures.Unreliability) {
		q.at = r.At
	}
	for _, measure := range r.Measures {
		given := measure == measures.MTTF.Name || measure == measures.Unreliability.Name
		r.Require(given, root.Get("measures"), "an array has no %s; its measures are mttf and unreliability", measure)
	}
	err := q.array.Validate()
	r.Require(err == nil, n, "%v", err)
	q.notes = r.Notes
	return q
}

func (q *question) Choose(context.Context, int) ([]result.Choice, error) { return nil, nil }

type experiment struct {
	*question
	plan    plan
	columns study.Columns
}

func (q *question) Prepare([]result.Choice) (study.Experiment, error) {
	return &experiment{question: q}, nil
}

func (q *question) newSimulator() *memory.Simulator { return memory.NewSimulator(*q.array) }
