// Package samples writes what each replication observed, as CSV. A replication depends on its index
// alone, so it is run again when its line is due, and none has to be kept.
package samples

import (
	"bytes"
	"context"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/faultsim/faultsim/internal/csvtext"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
)

// labels stand between the axes and the observations.
var labels = []string{"replication", "policy", "play", "weight"}

var spelling = strings.NewReplacer(", ", "_", " ", "_")

// A Table is a file of samples. Its columns are all that any of its points has.
type Table struct {
	observed []string
	places   map[string]int
}

// Include adds the columns of a point. All must be included before anything is written.
func (t *Table) Include(shown []study.Observation) {
	if t.places == nil {
		t.places = map[string]int{}
	}
	for _, o := range shown {
		if _, known := t.places[o.Name]; !known {
			t.places[o.Name] = len(t.observed)
			t.observed = append(t.observed, csvtext.Inert(spelling.Replace(o.Name)))
		}
	}
}

// WriteHeader takes any point, for its axes.
func (t *Table) WriteHeader(w io.Writer, point result.Point) error {
	fields := slices.Concat(labels, t.observed)
	var axes []string
	for _, c := range point {
		if slices.Contains(fields, c.Path) { // only a parameter can have such a name
			c.Path = "parameters." + c.Path
		}
		axes = append(axes, csvtext.Inert(c.Path))
	}
	return csv.NewWriter(w).WriteAll([][]string{append(axes, fields...)})
}

// A Point is one that has been simulated.
type Point struct {
	Point        result.Point
	Experiment   study.Experiment
	Key          sim.Key
	Replications int64
}

// turnLength is how many replications a worker takes before its lines are written.
const turnLength = 512

// Write writes a point's lines, in the order of the replications.
func (t *Table) Write(ctx context.Context, w io.Writer, p Point, workers int) error {
	newReplayer := p.replayers()
	writers := make([]*lineWriter, min(int64(workers), 1+p.Replications/turnLength))
	for i := range writers {
		writers[i] = t.newLineWriter(p, newReplayer())
	}
	for next := int64(0); next < p.Replications; {
		group, running := errgroup.WithContext(ctx)
		for _, writer := range writers {
			first, end := next, min(next+turnLength, p.Replications)
			group.Go(func() error { return writer.takeTurn(running, first, end) })
			next = end
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for _, writer := range writers {
			if _, err := writer.buffer.WriteTo(w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p Point) replayers() func() study.Replayer {
	if weighted, ok := p.Experiment.(study.Weighted); ok {
		if replayers := weighted.Replayers(p.Key); replayers != nil {
			return replayers
		}
	}
	var policies []string
	for _, o := range p.Experiment.Columns().Shown {
		if !slices.Contains(policies, o.Policy) {
			policies = append(policies, o.Policy)
		}
	}
	model := p.Experiment.Model(p.Key)
	return func() study.Replayer {
		replicate := model.NewReplicator()
		row := make([]float64, model.Layout.Columns)
		return func(replication uint64, tell func(study.Play)) error {
			if err := replicate(replication, row); err != nil {
				return err
			}
			for _, policy := range policies {
				tell(study.Play{Policy: policy, Kind: "whole", Weight: 1, Row: row})
			}
			return nil
		}
	}
}

// A lineWriter is one worker's.
type lineWriter struct {
	*Table
	replay study.Replayer
	shown  map[string][]study.Observation // by policy
	axes   []string
	line   []string
	buffer bytes.Buffer
	out    *csv.Writer
}

func (t *Table) newLineWriter(p Point, replay study.Replayer) *lineWriter {
	w := &lineWriter{Table: t, replay: replay, shown: map[string][]study.Observation{}}
	w.out = csv.NewWriter(&w.buffer)
	for _, o := range p.Experiment.Columns().Shown {
		w.shown[o.Policy] = append(w.shown[o.Policy], o)
	}
	for _, c := range p.Point {
		if c.Number == nil {
			c.Text = csvtext.Inert(c.Text)
		}
		w.axes = append(w.axes, c.Text)
	}
	w.line = make([]string, len(w.axes)+len(labels)+len(t.observed))
	copy(w.line, w.axes)
	return w
}

func (w *lineWriter) takeTurn(ctx context.Context, first, end int64) error {
	for replication := first; replication < end; replication++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		err := w.replay(uint64(replication), func(play study.Play) { w.add(replication, play) })
		if err != nil {
			return err
		}
	}
	w.out.Flush()
	return w.out.Error()
}

func (w *lineWriter) add(replication int64, play study.Play) {
	fields := w.line[len(w.axes):]
	clear(fields)
	copy(fields, []string{strconv.FormatInt(replication, 10), csvtext.Inert(play.Policy), play.Kind, number(play.Weight)})
	for _, o := range w.shown[play.Policy] {
		fields[len(labels)+w.places[o.Name]] = number(o.Offset + o.Scale*play.Row[o.Column])
	}
	_ = w.out.Write(w.line) // Error reports it
}

// number writes every digit, in a form that both R and pandas read.
func number(x float64) string {
	switch {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 1):
		return "Inf"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
