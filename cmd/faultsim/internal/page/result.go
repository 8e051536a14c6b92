package page

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/missions"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/plot/plotter"
)

// Result writes the report of a run.
func Result(w io.Writer, program string, s *scenarios.Scenario, r *result.Result) error {
	p := &page{Title: r.Scenario, Conclusion: r.Conclusion, Findings: r.Findings}
	if n := r.Count(stats.Disagrees); n > 0 {
		p.Alarms = append(p.Alarms, fmt.Sprintf("The simulation and the solver disagree on %d rows. Do not rely on these results.", n))
	}
	if why := r.Unfinished(); why != "" {
		p.Alarms = append(p.Alarms, why)
	}
	p.Small = []string{strings.TrimPrefix(s.Description+". "+report.Subtitle(r, true)+".", ". ")}
	if r.Replications > 0 {
		p.Small = append(p.Small, "Simulation against the exact solvers: "+report.Tally(r)+".")
	}
	p.Small = append(p.Small, r.Notes...)
	contest := missions.Of(r)
	if contest != nil {
		p.Sections = append(p.Sections, missionSection(r, contest))
	}
	p.Sections = append(p.Sections, answerSections(r)...)
	var charts []*chart
	switch {
	case contest != nil && contest.Chosen: // the sweep is over the length, and has been drawn
	case s.Point(0) != nil:
		charts = sweepCharts(r)
	case len(r.Advice) > 0:
		p.Sections = append(p.Sections, section{Table: report.Policies(r)})
		charts = append([]*chart{policyChart(r), differenceChart(r)}, profileCharts(r)...)
		charts = append(charts, outputCharts(r)...)
		charts = append(charts, partsChart(r))
		charts = append(charts, curveCharts(r)...)
	default:
		charts = curveCharts(r)
	}
	p.Sections = append(p.Sections, section{Figures: figures(charts...)})
	if len(r.Formulas) > 0 {
		p.Sections = append(p.Sections, formulaSection(r))
	}
	if limits := retryTable(r); limits.Table != nil {
		p.Sections = append(p.Sections, limits)
	}
	command := "solve"
	if r.Replications > 0 {
		command = "run"
	}
	p.Sections = append(p.Sections, resultTable(r), reproduction(program, s.Source(), command))
	return p.write(w)
}

// measureLabel names an axis with a measure and its unit.
func measureLabel(r *result.Result, m measures.Measure) string {
	title := strings.ToLower(m.Title)
	switch {
	case m == gapMeasure:
		return title + " (%)"
	case m.Unit == measures.Time:
		return timeLabel(title, string(r.Unit))
	case m.Unit == measures.Probability:
		return title + " (probability)"
	case m.Unit == measures.ShareOfTime:
		return title + " (share of the time)"
	}
	return title
}

func objectiveOf(r *result.Result) (measure measures.Measure, at *result.Number) {
	if len(r.Advice) > 0 {
		return measures.Named(r.Advice[0].Measure), r.Advice[0].At
	}
	return measures.CompletionTime, nil
}

func isObjective(r *result.Result, row *result.Row) bool {
	measure, at := objectiveOf(r)
	return row.Measure == measure.Name && !row.IsOutput() && (at == nil || *row.At == *at)
}

func objectiveRows(r *result.Result) (rows []*result.Row) {
	for i := range r.Rows {
		if isObjective(r, &r.Rows[i]) {
			rows = append(rows, &r.Rows[i])
		}
	}
	return rows
}

func policyNames(r *result.Result) (names []string) {
	for i := range r.Rows {
		if name := string(r.Rows[i].Policy); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// exact returns a row's exact value. If it has none, or the simulation disagrees, it returns NaN, which no chart shows.
func exact(row *result.Row) float64 {
	if v := row.Value(); v.Kind == result.Exact {
		return soundOrNaN(row)
	}
	return math.NaN()
}

// orNaN is like exact for a number that may be missing.
func orNaN(n *result.Number) float64 {
	if n == nil {
		return math.NaN()
	}
	return float64(*n)
}

// addAcross draws an estimate and its confidence interval on the next line of a chart.
func (c *chart) addAcross(row *result.Row, colour int) {
	const exactOffset = 0.28
	y := float64(len(c.y.names))
	c.y.names = append(c.y.names, string(row.Policy))
	c.addSimulated("", colour, row, func(x float64) plotter.XY { return plotter.XY{X: x, Y: y} })
	above := func(x float64) plotter.XY { return plotter.XY{X: x, Y: y - exactOffset} }
	c.add("exact", black, dots, above(exact(row)))
	c.addSolversBound("exact", black, row, above)
}

func policyChart(r *result.Result) *chart {
	measure, at := objectiveOf(r)
	c := &chart{title: measure.Title, x: axis{label: measureLabel(r, measure)},
		caption: "Lower is better. Bars are 95% intervals, and may be narrower than the markers."}
	if at != nil {
		c.title += strings.TrimPrefix(readable.Label(&result.Row{Measure: measure.Name, At: at}, string(r.Unit)), measure.Name)
	}
	c.addPolicies(r, objectiveRows(r))
	return c
}

// addPolicies draws a row of each policy on a line of its own.
func (c *chart) addPolicies(r *result.Result, rows []*result.Row) {
	var heights []float64
	for _, row := range rows {
		heights = append(heights, height(row))
	}
	c.x.log = spread(heights, logSpreadY)
	for _, row := range rows {
		c.addAcross(row, slices.Index(policyNames(r), string(row.Policy)))
	}
}

func differenceChart(r *result.Result) *chart {
	measure, _ := objectiveOf(r)
	c := &chart{x: axis{label: "difference in " + measureLabel(r, measure), zero: true},
		caption: "Each policy met the same faults. The intervals hold together at 95%; one that spans 0 shows no difference."}
	for i, comparison := range r.Comparisons {
		if comparison.Measure == measure.Name {
			c.title = "Each policy less " + comparison.Baseline
			row := report.ComparisonRow(&r.Comparisons[i])
			result.EvidenceOf(row).Sparse = slices.ContainsFunc(objectiveRows(r), func(own *result.Row) bool {
				compared := string(own.Policy) == comparison.Policy || string(own.Policy) == comparison.Baseline
				return compared && own.Doubtful()
			})
			c.addAcross(row, slices.Index(policyNames(r), comparison.Policy))
		}
	}
	if len(c.y.names) > 0 {
		c.add("", black, dashed, plotter.XY{Y: -0.5}, plotter.XY{Y: float64(len(c.y.names)) - 0.5})
	}
	return c
}

func partsChart(r *result.Result) *chart {
	c := &chart{title: "Where the time went", caption: "Mean time for each task, beyond its useful work.",
		x: axis{label: timeLabel("time", string(r.Unit)), zero: true}, y: axis{names: policyNames(r)}}
	ends := make([]float64, len(c.y.names))
	var rough []string
	for colour, part := range measures.Losses() {
		name := strings.ReplaceAll(part.Name, "_", " ")
		for i, policy := range c.y.names {
			row := r.Row(policy, part.Name)
			if row == nil {
				continue
			}
			if time := float64(row.Value().Best); time > 0 {
				y := float64(i)
				c.add(name, colour, band, plotter.XY{X: ends[i], Y: y}, plotter.XY{X: ends[i] + time, Y: y})
				ends[i] += time
				if !isSound(row) && !slices.Contains(rough, name) {
					rough = append(rough, name)
				}
			}
		}
	}
	if rough != nil {
		c.caption += " These are only rough for some policy: " + strings.Join(rough, ", ") + "."
	}
	return c
}

// addEstimates draws rows' estimates and confidence intervals at the given places.
func (c *chart) addEstimates(name string, colour int, x []float64, rows []*result.Row) {
	for i, row := range rows {
		place := func(y float64) plotter.XY { return plotter.XY{X: x[i], Y: y} }
		c.addSolversBound(name, colour, row, place)
		// The bound on what never happened would dwarf a tiny exact value.
		needlessBound := row.Simulated().Kind == result.BoundedAbove && row.Value().Kind == result.Exact && row.Verdict != stats.Disagrees
		if !needlessBound {
			c.addSimulated(name, colour, row, place)
		}
	}
}

// curveCharts has a chart for each measure that is a function of time. Those that the result lacks are empty.
func curveCharts(r *result.Result) (charts []*chart) {
	isCurve := func(m measures.Measure) bool { return m.At == measures.AtTime && m.Prominence != measures.Minor }
	for _, m := range measures.Where(isCurve) {
		if m == measures.CompletionSurvival {
			charts = append(charts, survivalChart(r))
		} else {
			charts = append(charts, curveChart(r, m))
		}
	}
	return charts
}

// curveChart draws a measure against its At: the solver's curve, and what was simulated.
func curveChart(r *result.Result, measure measures.Measure) *chart {
	c := &chart{
		title: measure.Title,
		x:     axis{label: timeLabel(measure.AtTitle, string(r.Unit)), log: measure.LogX},
		y:     axis{label: measureLabel(r, measure), log: measure.LogY, zero: true},
	}
	for _, curve := range r.Curves {
		if curve.Measure == measure.Name {
			c.add(cmp.Or(curve.Policy, "exact"), max(0, slices.Index(policyNames(r), curve.Policy)), solid, zip(curve.X, curve.Y)...)
			if slices.Contains(curve.Y, math.Inf(1)) {
				c.caption = "Where a line is missing there is no limit: retry until the fault calms."
			}
		}
	}
	var at, solved []float64
	var rows []*result.Row
	for i := range r.Rows {
		if row := &r.Rows[i]; row.Measure == measure.Name && row.Policy == "" && !row.IsOutput() {
			at = append(at, orNaN(row.At))
			solved = append(solved, exact(row))
			rows = append(rows, row)
			c.caption = "Bars are 95% intervals, and may be narrower than the markers."
		}
	}
	if len(c.strokes) == 0 {
		c.addLine("exact", 0, solid, zip(at, solved))
	}
	c.addEstimates("simulated", 1, at, rows)
	return c
}

// survivalChart draws the distribution of completion times: as simulated, and over that the exact one where it is known.
func survivalChart(r *result.Result) *chart {
	c := curveChart(r, measures.CompletionSurvival)
	c.title = "The distribution of completion times"
	c.caption = "The share of simulated tasks that took longer than each time."
	for _, curve := range r.Curves {
		if curve.Measure == measures.ExactSurvival.Name {
			c.add("exact (dashed)", black, dashed, zip(curve.X, curve.Y)...)
		}
	}
	return c
}

func retryTable(r *result.Result) section {
	s := section{
		Title: "Retry limits",
		Notes: []string{"How long to retry before reconfiguring. A learning policy's are those that it starts with."},
	}
	for _, curve := range r.Curves {
		limit := measures.Named(curve.Measure).Limit
		if limit == "" {
			continue
		}
		if s.Table == nil {
			s.Table = [][]string{{timeLabel("work left", string(r.Unit))}}
			for i := 9; i < len(curve.X); i += 10 {
				s.Table = append(s.Table, []string{result.Number(curve.X[i]).Rounded(0, 4)})
			}
		}
		s.Table[0] = append(s.Table[0], curve.Policy+": "+limit)
		for row := 1; row < len(s.Table) && 10*row <= len(curve.Y); row++ {
			s.Table[row] = append(s.Table[row], strings.Replace(result.Number(curve.Y[10*row-1]).Rounded(0, 3), "inf", "no limit", 1))
		}
	}
	return s
}

func resultTable(r *result.Result) section {
	const mostRows = 2000
	s := section{Title: "Results", Table: [][]string{{"measure", "estimate", "95% interval", "exact", "approximate", "verdict", ""}}}
	var notes report.Footnotes
	var heading string
	rows := report.Shown(r)
	for _, row := range rows[:min(mostRows, len(rows))] {
		if next := strings.Trim(row.Point.String()+" · "+string(row.Policy), " ·"); next != heading {
			heading = next
			s.Table = append(s.Table, []string{heading})
		}
		c := report.CellsOf(row)
		s.Table = append(s.Table, []string{c.Label, c.Estimate, c.Interval, c.Exact, c.Approximate, string(row.Verdict), notes.Marks(row)})
	}
	for i, note := range notes {
		s.Notes = append(s.Notes, fmt.Sprintf("[%d] %s", i+1, note))
	}
	if hidden := len(r.Rows) - min(mostRows, len(rows)); hidden > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The JSON and CSV have %s more rows.", report.Count(int64(hidden))))
	}
	s.Notes = append(s.Notes, "Exact solves the very model that was simulated; approximate is a paper's shortcut, with its error.")
	return s
}
