package shard

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/faultsim/faultsim/sim/stats"
)

func TestShardsMustAgreeOnThePlanButForItsLastBits(t *testing.T) {
	plan := func(sampling string, columns ...string) Plan {
		return Plan{Replications: 16, Sampling: json.RawMessage(sampling), Columns: columns}
	}
	ours := plan(`{"scale": 0.3, "missions": [{"every": 2, "way": "plain"}]}`, "life")
	for _, c := range []struct {
		other Plan
		same  bool
	}{
		{plan(`{"missions": [{"every": 2, "way": "plain"}], "scale": 0.30000000000000004}`, "life"), true},
		{plan(`{"scale": 0.3001, "missions": [{"every": 2, "way": "plain"}]}`, "life"), false},
		{plan(`{"scale": 0.3, "missions": [{"every": 3, "way": "plain"}]}`, "life"), false},
		{plan(`{"scale": 0.3, "missions": [{"every": 2, "way": "biased"}]}`, "life"), false},
		{plan(`{"scale": 0.3, "missions": {}}`, "life"), false},
		{plan(string(ours.Sampling), "cycle"), false},
	} {
		if err := (&Work{Plan: ours}).Add(&Work{Plan: c.other}); (err == nil) != c.same {
			t.Errorf("%s with %q: %v", c.other.Sampling, c.other.Columns, err)
		}
	}
}

func TestColumnsAreFoundByName(t *testing.T) {
	w := &Work{Plan: Plan{Columns: []string{"time", "faults"}}}
	w.Tally = stats.NewTally(stats.Layout{Columns: 2, Ranked: []stats.Ranked{{Column: 0}}}, nil)
	w.Tally.AddBlock([]float64{4, 1, 4, 3})
	layout := stats.Layout{Columns: 3, Ranked: []stats.Ranked{{Column: 2}}}
	got, err := w.TallyAs(layout, []string{"faults", "energy", "time"})
	if err != nil {
		t.Fatal(err)
	}
	median := got.Quantile(2, 0.5).Value()
	if got.Mean(0).Value != 2 || got.Mean(1).N != 0 || got.Mean(2).Value != 4 || median != w.Tally.Quantile(0, 0.5).Value() {
		t.Errorf("the columns are %+v, %+v and %+v, with the median %g", got.Mean(0), got.Mean(1), got.Mean(2), median)
	}
	for why, names := range map[string][]string{
		"a saved column has no place": {"energy", "cost", "time"},
		"no quantiles were saved":     {"time", "energy", "faults"},
	} {
		if _, err := w.TallyAs(layout, names); err == nil {
			t.Errorf("%s, yet the tally is taken", why)
		}
	}
}

func TestShardsSplitEvenly(t *testing.T) {
	for _, c := range [][2]int{{1, 7}, {10, 3}, {3, 10}, {1000, 64}} {
		points, count := c[0], c[1]
		for index := range count {
			var size int64
			first, end := Shard{index, count}.Points(points)
			for point := first; point < end; point++ {
				span := Shard{index, count}.Span(point, points, 10000)
				size += span.To - span.From
			}
			if math.Abs(float64(size)-10000*float64(points)/float64(count)) > stats.BlockSize {
				t.Errorf("of %d points, shard %d/%d has %d replications", points, index, count, size)
			}
		}
	}
}
