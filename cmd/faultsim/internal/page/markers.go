package page

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const markerRadius = 3.5

// A crowd is the markers that a chart has drawn so far.
type crowd struct {
	taken []vg.Point
	moved bool
}

// room returns the nearest place beside a point where no other series has a marker.
func (c *crowd) room(point vg.Point) vg.Point {
	const step = 2*markerRadius + 0.5
	covers := func(place vg.Point) bool {
		return slices.ContainsFunc(c.taken, func(other vg.Point) bool {
			return math.Hypot(float64(other.X-place.X), float64(other.Y-place.Y)) < markerRadius
		})
	}
	place := point
	for try := 1; try < len(palette) && covers(place); try++ {
		side := vg.Length(try%2*2 - 1) // right, then left
		place.X = point.X + side*step*vg.Length((try+1)/2)
		c.moved = true
	}
	return place
}

// dodgers are markers that step aside from those of earlier series. gonum's would hide them.
type dodgers struct {
	*plotter.Scatter
	crowd *crowd
}

func (d dodgers) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	var places []vg.Point
	for _, xy := range d.XYs {
		if point := (vg.Point{X: toX(xy.X), Y: toY(xy.Y)}); canvas.Contains(point) {
			places = append(places, d.crowd.room(point))
		}
	}
	inner := d.GlyphStyle // which thickens the hairline of a hollow marker
	inner.Radius -= 0.5
	for _, place := range places {
		canvas.DrawGlyphNoClip(d.GlyphStyle, place)
		canvas.DrawGlyphNoClip(inner, place)
	}
	d.crowd.taken = append(d.crowd.taken, places...)
}
