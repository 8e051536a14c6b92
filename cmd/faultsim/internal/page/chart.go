package page

import (
	"cmp"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// palette is Okabe and Ito's, which readers with any common colour blindness can tell apart.
var palette = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x66, 0x66, 0x66, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

const black = 7

// Markers differ in shape too, so that colour is never the only cue.
var markers = []struct {
	shape  draw.GlyphDrawer
	symbol string
}{
	{draw.CircleGlyph{}, "●"}, {draw.BoxGlyph{}, "■"}, {draw.PyramidGlyph{}, "▲"}, {draw.RingGlyph{}, "○"},
	{draw.SquareGlyph{}, "□"}, {draw.TriangleGlyph{}, "△"}, {draw.PlusGlyph{}, "+"}, {draw.CrossGlyph{}, "×"},
}

type style uint8

const (
	solid style = iota
	dashed
	steps
	dots
	whisker // a thin segment that the legend leaves out
	band    // a thick segment
	atMost  // markers of upper bounds
	atLeast
	unsure // markers of values that failed a check
	unsureWhisker
	shaded // an area, by its corners
)

func (s style) isBound() bool { return s == atMost || s == atLeast }

// A stroke is one line or set of markers. Strokes of one name share a place in the legend.
type stroke struct {
	name   string
	colour int
	style  style
	points plotter.XYs
}

// The most characters in a name on an axis.
const shortName, longName = 18, 56

type axis struct {
	label   string
	log     bool
	names   []string    // of the places 0, 1, ..., if it is not a scale
	zero    bool        // it must reach 0
	reach   float64     // and this, if it is above 0
	ceiling float64     // it goes no higher, if this is above 0
	ticks   []plot.Tick // of a logarithmic axis, in place of round numbers
	roomy   bool        // its names may be long
}

type chart struct {
	title, caption string
	x, y           axis
	strokes        []stroke
	wide           bool
}

// A figure is a chart as the template takes it. Its legend and labels are HTML, so that they wrap and hide no data.
type figure struct {
	Title, Caption string
	XLabel, YLabel string
	SVG            template.HTML
	Legend         []legendEntry
	Wide           bool
}

type legendEntry struct {
	Name, Symbol string
	Colour       template.CSS
}

func (a axis) shows(value float64) bool {
	return math.Abs(value) <= math.MaxFloat64 && (!a.log || value > 0)
}

func (c *chart) shows(p plotter.XY) bool { return c.x.shows(p.X) && c.y.shows(p.Y) }

// add leaves out the points that the axes cannot show.
func (c *chart) add(name string, colour int, s style, points ...plotter.XY) {
	points = slices.DeleteFunc(slices.Clone(points), func(p plotter.XY) bool { return !c.shows(p) })
	if len(points) > 0 {
		c.strokes = append(c.strokes, stroke{name, colour % len(palette), s, points})
	}
}

func zip(x, y []float64) (points plotter.XYs) {
	for i := range x {
		points = append(points, plotter.XY{X: x[i], Y: y[i]})
	}
	return points
}

func (c *chart) plotter(s stroke, drawn *crowd) plot.Plotter {
	if s.style == shaded {
		outline := draw.LineStyle{Color: palette[s.colour], Width: 0.5}
		return &plotter.Polygon{XYs: []plotter.XYs{s.points}, Color: color.NRGBA{0x66, 0x66, 0x66, 0x30}, LineStyle: outline}
	}
	special, isSign := c.signOf(s)
	if isSign || s.style == dots || len(s.points) == 1 {
		glyph := draw.GlyphStyle{Color: palette[s.colour], Radius: markerRadius, Shape: markers[s.colour].shape}
		if isSign {
			glyph.Shape = special
		}
		scatter := &plotter.Scatter{XYs: s.points, GlyphStyle: glyph}
		if s.style == solid || s.style == dashed {
			return scatter
		}
		if s.style.isBound() {
			scatter.Radius *= 3 // room for the arrow
		}
		return dodgers{scatter, drawn}
	}
	line := &plotter.Line{XYs: s.points, LineStyle: draw.LineStyle{Color: palette[s.colour], Width: 1.5}}
	switch s.style {
	case dashed:
		line.Dashes = []vg.Length{5, 4}
	case unsureWhisker:
		line.Width = 1
		line.Dashes = []vg.Length{1, 3}
	case steps:
		line.StepStyle = plotter.PostStep
	case band:
		line.Width = 14
	default:
	}
	return line
}

var svgOpening = regexp.MustCompile(`(?s)^.*?<svg[^>]*>`)

// render returns false for a chart with nothing to show.
func (c *chart) render() (f figure, ok bool) {
	if !slices.ContainsFunc(c.strokes, func(s stroke) bool {
		return c.y.names != nil || s.style != whisker && slices.ContainsFunc(s.points, func(p plotter.XY) bool { return p.Y != 0 })
	}) {
		return f, false
	}
	f = figure{Title: c.title, Caption: c.caption, XLabel: c.x.label, YLabel: c.y.label, Wide: c.wide}
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xcc}, color.Gray{0xcc}
	p.Add(grid)
	var drawn crowd
	for _, s := range c.strokes {
		p.Add(c.plotter(s, &drawn))
		colour := palette[s.colour]
		entry := legendEntry{s.name, "━", template.CSS(fmt.Sprintf("#%02x%02x%02x", colour.R, colour.G, colour.B))}
		if s.style == dots {
			entry.Symbol = markers[s.colour].symbol
		}
		if i := slices.IndexFunc(f.Legend, func(e legendEntry) bool { return e.Name == s.name }); i < 0 && s.name != "" {
			f.Legend = append(f.Legend, entry)
		} else if i >= 0 && s.style == dots {
			f.Legend[i] = entry
		}
	}
	f.Legend = append(f.Legend, c.signLegend()...)
	c.x.apply(&p.X)
	c.y.apply(&p.Y)
	width, height := vg.Length(440), vg.Length(260)
	if c.wide {
		width = 900
	}
	if c.y.names != nil {
		height = vg.Length(30 + 36*len(c.y.names))
		p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	canvas := vgsvg.New(width, height)
	p.Draw(draw.Crop(draw.New(canvas), 2, -10, 2, -6))
	if drawn.moved {
		f.Caption += " Markers that coincide stand side by side."
	}
	var svg strings.Builder
	_, _ = canvas.WriteTo(&svg) // a Builder cannot fail
	opening := fmt.Sprintf(`<svg viewBox="0 0 %g %g" role="img" aria-label="%s">`, width, height, template.HTMLEscapeString(c.title))
	f.SVG = template.HTML(opening + svgOpening.ReplaceAllString(svg.String(), "")) // vgsvg escapes all text
	return f, true
}

func (a axis) apply(to *plot.Axis) {
	to.Tick.Label.Font.Variant = "Sans"
	to.Tick.Label.Font.Size = 13
	to.Tick.Length = 3
	if a.reach > 0 {
		to.Max = max(to.Max, a.reach)
	}
	if a.ceiling > max(0, to.Min) {
		to.Max = min(to.Max, a.ceiling)
	}
	switch span := to.Max - to.Min; {
	case a.names != nil:
		longest := shortName
		if a.roomy {
			longest = longName
		}
		var ticks plot.ConstantTicks
		for i, name := range a.names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(name, longest)})
		}
		to.Min = -0.5
		to.Max = float64(len(a.names)) - 0.5
		to.Tick.Marker = ticks
	case a.log:
		margin := max(1.1, math.Pow(to.Max/to.Min, 0.03))
		to.Min /= margin
		to.Max *= margin
		to.Scale = plot.LogScale{}
		to.Tick.Marker = plot.TickerFunc(logTicks)
		if a.ticks != nil {
			to.Tick.Marker = plot.ConstantTicks(a.ticks)
		}
	default:
		if a.zero {
			to.Min = min(to.Min, 0)
			to.Max = max(to.Max, 0)
			span = to.Max - to.Min
		}
		margin := max(0.04*span, 1e-9*math.Abs(to.Max))
		if span == 0 {
			margin = cmp.Or(0.05*math.Abs(to.Max), 1)
		}
		to.Max += margin
		if to.Min != 0 {
			to.Min -= margin
		}
		to.Tick.Marker = plot.TickerFunc(roundTicks)
	}
}

func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: result.Number(value).Rounded(0, 11)}
}

// roundTicks and logTicks stand in for gonum's, which label only three places and spell out 1e17 in full.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 6 {
			step *= factor
			break
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 10; i++ {
		ticks = append(ticks, tick(i*step))
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades < 0.7 {
		return roundTicks(low, high)
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 6) {
		for _, factor := range []float64{1, 2, 5} {
			if value := factor * math.Pow(10, power); value >= low && value <= high && (factor == 1 || decades < 2) {
				ticks = append(ticks, tick(value))
			}
		}
	}
	return ticks
}

func shorten(text string, most int) string {
	if runes := []rune(report.Printable(text)); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return report.Printable(text)
}

// spread reports whether values are positive and far enough apart for a logarithmic axis.
func spread(values []float64, ratio float64) bool {
	return len(values) > 0 && slices.Min(values) > 0 && slices.Max(values) >= ratio*slices.Min(values)
}
