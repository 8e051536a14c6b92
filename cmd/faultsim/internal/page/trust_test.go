package page

import (
	"slices"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/plot/plotter"
)

func TestBoundsAndDoubtfulValuesHaveMarksOfTheirOwn(t *testing.T) {
	row := func(estimate, low, high result.Number) *result.Row {
		return &result.Row{Estimate: &estimate, Low: &low, High: &high}
	}
	rows := []*result.Row{row(2, 1, 3), row(0, 0, 5), row(6, 5, 7), row(8, 7, 9), row(2, 1, 3)}
	result.EvidenceOf(rows[2]).Widened = true
	rows[3].Verdict = stats.Disagrees
	for _, i := range []int{0, 3, 4} {
		rows[i].Exact = new(result.Number(2))
	}
	var c chart
	c.addSeries(&series{name: "a", x: []float64{0, 1, 2, 3, 4}, rows: rows}, 0)
	drawn := map[style]plotter.XYs{}
	for _, s := range c.strokes {
		drawn[s.style] = append(drawn[s.style], s.points...)
		if s.style == solid && len(s.points) > 1 {
			t.Errorf("a line runs through %v", s.points)
		}
	}
	for s, want := range map[style]plotter.XYs{
		dots: {{X: 0, Y: 2}, {X: 4, Y: 2}}, atMost: {{X: 1, Y: 5}}, unsure: {{X: 2, Y: 6}, {X: 3, Y: 8}},
	} {
		if !slices.Equal(drawn[s], want) {
			t.Errorf("style %d is at %v, want %v", s, drawn[s], want)
		}
	}
	if f, _ := c.render(); len(f.Legend) != 3 {
		t.Errorf("the legend is %v", f.Legend)
	}
}

func TestAnExactValueUnderTheSolversErrorIsABound(t *testing.T) {
	var c chart
	c.addAcross(&result.Row{Policy: "a", Exact: new(result.Number(1)), ExactError: new(result.Number(8))}, 0)
	if len(c.strokes) != 1 || c.strokes[0].style != atMost || c.strokes[0].points[0].X != 9 {
		t.Errorf("the strokes are %v", c.strokes)
	}
}
