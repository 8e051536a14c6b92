package page

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// markOf returns the style in which a value is drawn, and the number at which.
func markOf(v result.Value, doubtful bool) (s style, at float64) {
	spansZero := v.Low < 0 && v.Best == 0 // a difference, and not an event that never happened
	switch {
	case v.Kind == result.BoundedAbove && !spansZero:
		return atMost, float64(v.High)
	case v.Kind == result.BoundedBelow:
		return atLeast, float64(v.Low)
	case v.Kind == result.Unknown || doubtful:
		return unsure, float64(v.Best)
	}
	return dots, float64(v.Best)
}

// bestMark is the mark of the best that a row knows. An exact value is in doubt only if the simulation disagrees.
func bestMark(row *result.Row) (s style, at float64) {
	v := row.Value()
	if v.Kind == result.Exact {
		return markOf(v, row.Verdict == stats.Disagrees)
	}
	return markOf(v, row.Doubtful())
}

// addSolversBound draws the solver's bound, if the row knows nothing better.
func (c *chart) addSolversBound(name string, colour int, row *result.Row, place func(float64) plotter.XY) {
	if v := row.Solved(); v.Kind == result.BoundedAbove && row.Value().High == v.High {
		c.valueAxis().zero = true
		c.addMarker(name, colour, atMost, place(float64(v.High)))
	}
}

func isSound(row *result.Row) bool {
	s, _ := bestMark(row)
	return s == dots
}

// addSimulated draws what the simulation knows of a row. place turns a value into a point of the chart.
func (c *chart) addSimulated(name string, colour int, row *result.Row, place func(float64) plotter.XY) {
	v := row.Simulated()
	s, at := markOf(v, row.Doubtful())
	if v.Error > 0 && !s.isBound() {
		bar := whisker
		if s == unsure {
			bar = unsureWhisker
		}
		low, high := place(float64(v.Low)), place(float64(v.High))
		if c.shows(low) && c.shows(high) {
			c.add("", colour, bar, low, high)
		}
	}
	if s == atMost { // the value may lie anywhere down to 0
		c.valueAxis().zero = true
	}
	c.addMarker(name, colour, s, place(at))
}

// valueAxis is the horizontal one where each policy has a line of the chart.
func (c *chart) valueAxis() *axis {
	if c.y.names != nil {
		return &c.x
	}
	return &c.y
}

// addMarker joins a marker to the like ones of its series, which do not step aside for each other.
func (c *chart) addMarker(name string, colour int, s style, point plotter.XY) {
	like := slices.IndexFunc(c.strokes, func(other stroke) bool {
		return other.name == name && other.colour == colour%len(palette) && other.style == s
	})
	if like >= 0 && c.shows(point) {
		c.strokes[like].points = append(c.strokes[like].points, point)
		return
	}
	c.add(name, colour, s, point)
}

// addLine draws a line that breaks wherever a value is missing.
func (c *chart) addLine(name string, colour int, s style, points plotter.XYs) {
	start := 0
	for i, point := range points {
		if !c.shows(point) {
			c.add(name, colour, s, points[start:i]...)
			start = i + 1
		}
	}
	c.add(name, colour, s, points[start:]...)
}

// A sign is a marker that says how far a value can be trusted. No series has one of these shapes.
type sign struct {
	paths           [][]vg.Point // in radii
	symbol, meaning string
}

var (
	diamond = sign{
		paths:  [][]vg.Point{{{X: 1.5}, {Y: 1.5}, {X: -1.5}, {Y: -1.5}, {X: 1.5}}},
		symbol: "◇", meaning: "not to be relied on: rough, widened, unfinished or at odds with the solver",
	}
	// These stand for a line of one point.
	dash       = sign{paths: [][]vg.Point{{{X: -2}, {X: 2}}}}
	brokenDash = sign{paths: [][]vg.Point{{{X: -2.5}, {X: -0.5}}, {{X: 0.5}, {X: 2.5}}}}
)

// arrow has a bar at the bound, and points one step along (x, y), to where the value lies.
func arrow(x, y vg.Length, symbol, meaning string) sign {
	at := func(along, aside vg.Length) vg.Point { return vg.Point{X: along*x + aside*y, Y: along*y + aside*x} }
	paths := [][]vg.Point{{at(0, -1.3), at(0, 1.3)}, {at(0, 0), at(3, 0)}, {at(2, -0.9), at(3, 0), at(2, 0.9)}}
	return sign{paths, symbol, meaning}
}

// signOf reports false for a stroke that is an ordinary line or marker.
func (c *chart) signOf(s stroke) (sign, bool) {
	const upper, lower = "only an upper bound", "only a lower bound"
	across := c.y.names != nil
	switch {
	case s.style == unsure:
		return diamond, true
	case s.style == atMost && across:
		return arrow(-1, 0, "↤", upper), true
	case s.style == atMost:
		return arrow(0, -1, "↧", upper), true
	case s.style == atLeast && across:
		return arrow(1, 0, "↦", lower), true
	case s.style == atLeast:
		return arrow(0, 1, "↥", lower), true
	case s.style == solid && len(s.points) == 1:
		return dash, true
	case s.style == dashed && len(s.points) == 1:
		return brokenDash, true
	}
	return sign{}, false
}

// DrawGlyph implements [draw.GlyphDrawer].
func (s sign) DrawGlyph(canvas *draw.Canvas, glyph draw.GlyphStyle, centre vg.Point) {
	for _, path := range s.paths {
		var points []vg.Point
		for _, p := range path {
			points = append(points, centre.Add(p.Scale(markerRadius)))
		}
		canvas.StrokeLines(draw.LineStyle{Color: glyph.Color, Width: 1.3}, points)
	}
}

// signLegend explains the signs that a chart uses.
func (c *chart) signLegend() (legend []legendEntry) {
	for _, s := range c.strokes {
		used, _ := c.signOf(s)
		entry := legendEntry{used.meaning, used.symbol, "#000"}
		if used.meaning != "" && !slices.Contains(legend, entry) {
			legend = append(legend, entry)
		}
	}
	return legend
}

// soundOrNaN returns a row's best number if a line may pass through it.
func soundOrNaN(row *result.Row) float64 {
	if !isSound(row) {
		return math.NaN()
	}
	return float64(row.Value().Best)
}
