package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// An axis is logarithmic only if its values span such a ratio.
const logSpreadX, logSpreadY = 15, 100

// sweepCharts draws the main measures against whichever of the swept paths, or their own At, has most values.
func sweepCharts(r *result.Result) (charts []*chart) {
	objective, _ := objectiveOf(r)
	pick := func(keep func(*result.Row) bool) (rows []*result.Row) {
		for i := range r.Rows {
			if keep(&r.Rows[i]) {
				rows = append(rows, &r.Rows[i])
			}
		}
		return rows
	}
	objectives := objectiveRows(r)
	if objective.At == measures.AtTime { // a mission is drawn at every length, which the sweep may change too
		objectives = pick(func(row *result.Row) bool { return row.Measure == objective.Name && !row.IsOutput() })
	}
	charts = lineCharts(r, objective, objectives)
	for _, c := range lineCharts(r, gapMeasure, gapRows(r)) {
		c.y.zero = true
		c.caption = "How much worse each policy is than the best at that point, on the same faults. " + c.caption
		charts = append(charts, c)
	}
	for _, rows := range outputRows(r) {
		charts = append(charts, lineCharts(r, report.MeasureOf(rows[0]), rows)...)
	}
	for _, m := range report.Relevant(r, measures.Plotted()) {
		rows := pick(func(row *result.Row) bool { return row.Measure == m.Name && !row.IsOutput() })
		charts = append(charts, lineCharts(r, m, rows)...)
	}
	return charts
}

// gapMeasure is that of the rows that hold a policy's gap to the best, in percent. No result has them.
var gapMeasure = measures.Measure{Name: "gap", Title: "Gap to the best"}

func gapRows(r *result.Result) (rows []*result.Row) {
	percent := func(share *result.Number) *result.Number {
		if share == nil {
			return nil
		}
		return new(100 * *share)
	}
	type policyAt struct{ policy, point string }
	sound := map[policyAt]bool{}
	for _, row := range objectiveRows(r) {
		sound[policyAt{string(row.Policy), row.Point.String()}] = isSound(row)
	}
	for _, advice := range r.Advice {
		if len(advice.Options) < 2 {
			continue
		}
		point := advice.Point.String()
		for _, o := range advice.Options {
			row := &result.Row{Policy: result.Label(o.Policy), Measure: gapMeasure.Name, Point: advice.Point,
				Estimate: percent(o.Gap), Low: percent(cmp.Or(o.Low, o.Gap)), High: percent(cmp.Or(o.High, o.Gap))}
			// A gap is no surer than the two values that it lies between.
			result.EvidenceOf(row).Sparse = !sound[policyAt{o.Policy, point}] || !sound[policyAt{string(advice.Policy), point}]
			rows = append(rows, row)
		}
	}
	return rows
}

// place returns a row's point, with its At as one more coordinate.
func place(row *result.Row) result.Point {
	if row.At == nil {
		return row.Point
	}
	at := result.Coordinate{Path: measures.Named(row.Measure).AtTitle, Text: row.At.String(), Number: (*float64)(row.At)}
	return append(slices.Clone(row.Point), at)
}

// following marks the coordinates of the rows' places that need neither an axis nor a line of their own.
func following(rows []*result.Row) []bool {
	var places []result.Point
	for _, row := range rows {
		places = append(places, place(row))
	}
	return readable.Following(places)
}

// A series is the rows that differ only along the x axis.
type series struct {
	name   string
	policy result.Label
	x      []float64
	rows   []*result.Row
}

// seriesOf picks an x axis, and sorts some rows into lines along it.
func seriesOf(r *result.Result, rows []*result.Row) (axis, []*series) {
	along, x := xAxis(r, rows)
	follows := following(rows)
	var all []*series
	byName := map[string]*series{}
	for _, row := range rows {
		parts, at := []string{string(row.Policy)}, place(row)
		for i, c := range at {
			if steps := strings.Split(c.Path, "."); i != along && !follows[i] {
				parts = append(parts, strings.Join(steps[max(0, len(steps)-2):], ".")+" = "+c.Text)
			}
		}
		name := strings.TrimPrefix(strings.Join(parts, ", "), ", ")
		if byName[name] == nil {
			byName[name] = &series{name: name, policy: row.Policy}
			all = append(all, byName[name])
		}
		s := byName[name]
		s.rows = append(s.rows, row)
		if x.names != nil {
			s.x = append(s.x, float64(slices.Index(x.names, at[along].Text)))
		} else {
			s.x = append(s.x, *at[along].Number)
		}
	}
	return x, all
}

func lineCharts(r *result.Result, measure measures.Measure, rows []*result.Row) (charts []*chart) {
	const mostCharts = 4
	if len(rows) == 0 {
		return nil
	}
	x, all := seriesOf(r, rows)
	y := yAxis(r, measure, all)
	for group := range slices.Chunk(all, len(palette)) {
		if len(charts) == mostCharts {
			charts[mostCharts-1].caption += fmt.Sprintf(" Of %d lines, the first %d are drawn.", len(all), mostCharts*len(palette))
			break
		}
		c := &chart{title: measure.Title, x: x, y: y}
		for colour, s := range group {
			if s.name == string(s.policy) {
				colour = slices.Index(policyNames(r), string(s.policy)) // a policy keeps its colour from chart to chart
			}
			c.addSeries(s, colour)
		}
		if measure != gapMeasure {
			c.caption = c.key(slices.ContainsFunc(rows, func(row *result.Row) bool { return math.IsInf(exact(row), 1) }))
		}
		c.caption += offScale(group, y.ceiling) + unknownPoints(group)
		charts = append(charts, c)
	}
	return charts
}

func height(row *result.Row) float64 {
	_, at := bestMark(row)
	return at
}

// heights returns those that are finite.
func (s *series) heights() (heights []float64) {
	for _, row := range s.rows {
		if y := height(row); math.Abs(y) <= math.MaxFloat64 {
			heights = append(heights, y)
		}
	}
	return heights
}

// yAxis leaves a hopeless policy to run off the top, so that it does not flatten the others.
func yAxis(r *result.Result, measure measures.Measure, all []*series) axis {
	y := axis{label: measureLabel(r, measure)}
	var heights, peaks []float64
	for _, s := range all {
		if own := s.heights(); own != nil {
			heights = append(heights, own...)
			peaks = append(peaks, slices.Max(own))
		}
	}
	policiesCompete := len(peaks) > 1 && all[0].policy != all[1].policy
	if policiesCompete && measure.Unit != measures.Probability {
		y.ceiling = ceilingFor(slices.Min(heights), peaks)
	}
	if y.ceiling > 0 {
		heights = slices.DeleteFunc(heights, func(height float64) bool { return height > y.ceiling })
	}
	first := all[0].rows[0]
	y.log = spread(heights, logSpreadY) && (first.Verdict != "" || first.IsOutput()) && measure.Unit != measures.ShareOfTime
	return y
}

// ceilingFor returns a height a little above the lower lines, if the next rises far higher. Else it returns 0.
func ceilingFor(floor float64, peaks []float64) float64 {
	const farHigher, headroom, leastRise = 10, 1.5, 0.05
	slices.Sort(peaks)
	for i, peak := range peaks[:len(peaks)-1] {
		// A line that is nearly flat sets no scale: the best policy's gap, for one, is 0 throughout.
		rise := peak - floor
		setsScale := rise > leastRise*cmp.Or(math.Abs(floor), 1)
		if setsScale && peaks[i+1]-floor > farHigher*rise {
			return floor + headroom*rise
		}
	}
	return 0
}

// offScale names the lines that rise above a ceiling.
func offScale(group []*series, ceiling float64) (caption string) {
	for _, s := range group {
		if heights := s.heights(); ceiling > 0 && heights != nil && slices.Max(heights) > ceiling {
			caption += fmt.Sprintf(" %s runs off the top, to %s.", s.name, result.Number(slices.Max(heights)).Rounded(0, 2))
		}
	}
	return caption
}

// unknownPoints counts those that have neither a value nor a bound.
func unknownPoints(group []*series) string {
	unknown := 0
	for _, s := range group {
		for _, row := range s.rows {
			if math.IsNaN(height(row)) {
				unknown++
			}
		}
	}
	if unknown == 0 {
		return ""
	}
	return fmt.Sprintf(" No value is known at %d of the points.", unknown)
}

// xAxis picks the coordinate with most values.
func xAxis(r *result.Result, rows []*result.Row) (along int, x axis) {
	var most []result.Coordinate
	for i, follows := range following(rows) {
		var values []result.Coordinate
		seen := map[string]bool{}
		for _, row := range rows {
			if c := place(row)[i]; !seen[c.Text] {
				seen[c.Text] = true
				values = append(values, c)
			}
		}
		if len(values) > len(most) && !follows {
			along = i
			most = values
		}
	}
	var numbers []float64
	for _, c := range most {
		x.names = append(x.names, c.Text)
		if c.Number != nil && !math.IsInf(*c.Number, 0) {
			numbers = append(numbers, *c.Number)
		}
	}
	if len(numbers) == len(most) {
		slices.Sort(numbers)
		crowdedLow := numbers[len(numbers)/2] < numbers[len(numbers)-1]/4
		x.names = nil
		x.log = spread(numbers, logSpreadX) && crowdedLow
	}
	atTime := along == len(rows[0].Point) && measures.Named(rows[0].Measure).At == measures.AtTime
	x.label = pathLabel(most[0].Path, string(r.Unit), atTime || most[0].Time)
	return along, x
}

var timeKeys = strings.Fields("mean scale value min max work deadline duration retry backoff timeout scrub latency time")

// pathLabel gives a swept path the unit of its key.
func pathLabel(path, unit string, isTime bool) string {
	key := path[strings.LastIndex(path, ".")+1:]
	isParameter := key == strings.TrimPrefix(path, "parameters.") // whose name says nothing of its unit
	switch {
	case isParameter && !isTime:
		return path
	case isParameter:
		return timeLabel(path, unit)
	case key == "rate":
		return fmt.Sprintf("%s (per %s)", path, cmp.Or(unit, "time unit"))
	case key == "interval":
		return fmt.Sprintf("%s (%s or instructions)", path, cmp.Or(unit, "time units"))
	case isTime || strings.HasPrefix(path, "costs.") || slices.Contains(timeKeys, key):
		return timeLabel(path, unit)
	}
	return path
}

func (c *chart) addSeries(s *series, colour int) {
	order := make([]int, len(s.x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.x[a], s.x[b]) })
	var x, line, approximate []float64
	for _, i := range order {
		row := s.rows[i]
		y := exact(row)
		if row.Measure == gapMeasure.Name && !row.IsOutput() && c.x.names == nil {
			y = soundOrNaN(row)
		}
		x = append(x, s.x[i])
		line = append(line, y)
		approximate = append(approximate, orNaN(row.Value().Aside))
	}
	if c.x.names == nil {
		c.addLine(s.name, colour, solid, zip(x, line))
		c.addLine(s.name, colour, dashed, zip(x, approximate))
	} else { // nothing lies between two names
		const halfDash = 0.2
		for i, y := range line {
			c.add(s.name, colour, solid, zip([]float64{x[i] - halfDash, x[i] + halfDash}, []float64{y, y})...)
		}
	}
	c.addEstimates(s.name, colour, s.x, s.rows)
}

// key explains the styles that a chart uses.
func (c *chart) key(infinite bool) string {
	var parts []string
	meanings := []string{
		solid:  "Lines are exact.",
		dashed: "Dashes are a published approximation.",
		dots:   "Markers are simulated, with 95% intervals.",
	}
	for s, meaning := range meanings {
		if slices.ContainsFunc(c.strokes, func(stroke stroke) bool { return stroke.style == style(s) }) {
			parts = append(parts, meaning)
		}
	}
	if infinite {
		parts = append(parts, "Infinite values are left out.")
	}
	return strings.Join(parts, " ")
}
