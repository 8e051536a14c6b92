package page

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/plot/plotter"
)

// Result writes the report of a run.
func Result(w io.Writer, s *scenarios.Scenario, r *result.Result) error {
	p := &page{Title: r.Scenario, Conclusion: r.Conclusion, Findings: r.Findings}
	if n := r.Count(stats.Disagrees); n > 0 {
		p.Alarms = append(p.Alarms, fmt.Sprintf("The simulation and the solver disagree on %d rows. Do not rely on these results.", n))
	}
	if why := r.Unfinished(); why != "" {
		p.Alarms = append(p.Alarms, why)
	}
	if p.Small = []string{strings.TrimPrefix(s.Description+". "+report.Subtitle(r, true)+".", ". ")}; r.Replications > 0 {
		p.Small = append(p.Small, "Simulation against the exact solvers: "+report.Tally(r)+".")
	}
	p.Small = append(p.Small, r.Notes...)
	var charts []*chart
	switch {
	case s.Point(0) != nil:
		charts = sweepCharts(r)
	case len(r.Advice) > 0:
		p.Sections = append(p.Sections, section{Table: report.Policies(r)})
		charts = append([]*chart{policyChart(r), differenceChart(r)}, profileCharts(r)...)
		charts = append(charts, partsChart(r), survivalChart(r), curveChart(r, "first_retry"), curveChart(r, "repeat_retry"))
	default:
		charts = []*chart{curveChart(r, "retry_success"), curveChart(r, "retry_time"), curveChart(r, "unreliability")}
	}
	p.Sections = append(p.Sections, section{Figures: figures(charts...)})
	if limits := retryTable(r); limits.Table != nil {
		p.Sections = append(p.Sections, limits)
	}
	command := "solve"
	if r.Replications > 0 {
		command = "run"
	}
	p.Sections = append(p.Sections, resultTable(r), reproduction(s.Source(), command))
	return p.write(w)
}

// A quantity says how to plot a measure.
type quantity struct {
	title string
	unit  string // "time" for the scenario's
	at    string // what its At is
}

var quantities = map[string]quantity{
	"completion_time":     {"Mean completion time", "time", ""},
	"goodput":             {"Goodput", "share of the time", ""},
	gapMeasure:            {"Gap to the best", "%", ""},
	"waiting":             {"Waiting for spares", "time", ""},
	"priced_time":         {"Mean time with priced reconfigurations", "time", ""},
	"completion_quantile": {"Quantile of completion time", "time", "level"},
	"deadline_miss":       {"Missed deadlines", "probability", ""},
	"silent_corruption":   {"Silent corruption", "probability", ""},
	"completion_survival": {"Tasks that take longer", "probability", "completion time"},
	"first_retry":         {"Retry limit for a new fault", "time", "work left"},
	"repeat_retry":        {"Retry limit for a returning fault", "time", "work left"},
	"retry_success":       {"Retry success", "probability", "retry period"},
	"retry_time":          {"Mean length of a retry", "time", "retry period"},
	"clear_time":          {"Mean time until no fault is active", "time", ""},
	"retry_period":        {"Least retry period", "time", ""},
	"mttf":                {"Mean time to failure", "time", ""},
	"unreliability":       {"Unreliability", "probability", "mission time"},
	"unavailability":      {"Unavailability", "probability", ""},
}

func measureLabel(r *result.Result, measure string) string {
	q := quantities[measure]
	if q.unit == "time" {
		return timeLabel(strings.ToLower(q.title), string(r.Unit))
	}
	return fmt.Sprintf("%s (%s)", strings.ToLower(q.title), q.unit)
}

func objectiveOf(r *result.Result) (measure string, at *result.Number) {
	if len(r.Advice) > 0 {
		return r.Advice[0].Measure, r.Advice[0].At
	}
	return "completion_time", nil
}

func isObjective(r *result.Result, row *result.Row) bool {
	measure, at := objectiveOf(r)
	return row.Measure == measure && (at == nil || *row.At == *at)
}

func policyNames(r *result.Result) (names []string) {
	for i := range r.Rows {
		if name := string(r.Rows[i].Policy); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// value returns NaN, which no chart shows, for what a row lacks.
func value(n *result.Number) float64 {
	if n == nil {
		return math.NaN()
	}
	return float64(*n)
}

// addAcross draws an estimate and its interval on the next line of a chart.
func (c *chart) addAcross(row *result.Row, colour int) {
	y := float64(len(c.y.names))
	c.y.names = append(c.y.names, string(row.Policy))
	if row.Low != nil && *row.Low != *row.High {
		c.add("", colour, whisker, plotter.XY{X: value(row.Low), Y: y}, plotter.XY{X: value(row.High), Y: y})
	}
	c.add("", colour, dots, plotter.XY{X: value(row.Estimate), Y: y})
	c.add("exact", black, dots, plotter.XY{X: value(row.Exact), Y: y - 0.28})
}

func policyChart(r *result.Result) *chart {
	measure, at := objectiveOf(r)
	c := &chart{title: quantities[measure].title, x: axis{label: measureLabel(r, measure)},
		caption: "Lower is better. Bars are 95% intervals, and may be narrower than the markers."}
	if at != nil {
		c.title += " at " + at.String()
	}
	for i := range r.Rows {
		if row := &r.Rows[i]; isObjective(r, row) {
			c.addAcross(row, slices.Index(policyNames(r), string(row.Policy)))
		}
	}
	return c
}

func differenceChart(r *result.Result) *chart {
	measure, _ := objectiveOf(r)
	c := &chart{x: axis{label: "difference in " + measureLabel(r, measure), zero: true},
		caption: "Each policy met the same faults. The intervals hold together at 95%; one that spans 0 shows no difference."}
	for i, comparison := range r.Comparisons {
		if comparison.Measure == measure {
			c.title = "Each policy less " + comparison.Baseline
			c.addAcross(report.ComparisonRow(&r.Comparisons[i]), slices.Index(policyNames(r), comparison.Policy))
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
	for colour, part := range report.Parts[1:] {
		for y, policy := range c.y.names {
			if row := r.Row(policy, part); row != nil {
				if time := value(cmp.Or(row.Estimate, row.Exact)); time > 0 {
					c.add(strings.ReplaceAll(part, "_", " "), colour, band, plotter.XY{X: ends[y], Y: float64(y)}, plotter.XY{X: ends[y] + time, Y: float64(y)})
					ends[y] += time
				}
			}
		}
	}
	return c
}

// addEstimates draws rows' estimates and intervals at the given places.
func (c *chart) addEstimates(name string, colour int, x []float64, rows []*result.Row) {
	var points plotter.XYs
	for i, row := range rows {
		// The bound on what never happened would dwarf a tiny exact value.
		onlyBounds := value(row.Estimate) == 0 && row.Exact != nil
		if c.y.shows(value(row.Low)) && c.y.shows(value(row.High)) && !onlyBounds {
			c.add("", colour, whisker, plotter.XY{X: x[i], Y: value(row.Low)}, plotter.XY{X: x[i], Y: value(row.High)})
		}
		points = append(points, plotter.XY{X: x[i], Y: value(row.Estimate)})
	}
	c.add(name, colour, dots, points...)
}

// curveChart draws a measure against its At: the solver's curve, and what was simulated.
func curveChart(r *result.Result, measure string) *chart {
	q := quantities[measure]
	c := &chart{title: q.title, x: axis{label: timeLabel(q.at, string(r.Unit)), log: measure == "unreliability"},
		y: axis{label: measureLabel(r, measure), log: measure == "unreliability" || measure == "completion_survival", zero: true}}
	for _, curve := range r.Curves {
		if curve.Measure == measure {
			c.add(cmp.Or(curve.Policy, "exact"), max(0, slices.Index(policyNames(r), curve.Policy)), solid, zip(curve.X, curve.Y)...)
			if slices.Contains(curve.Y, math.Inf(1)) {
				c.caption = "Where a line is missing there is no limit: retry until the fault calms."
			}
		}
	}
	var at, exact []float64
	var rows []*result.Row
	for i := range r.Rows {
		if row := &r.Rows[i]; row.Measure == measure && row.Policy == "" {
			at, exact, rows = append(at, value(row.At)), append(exact, value(row.Exact)), append(rows, row)
			c.caption = "Bars are 95% intervals, and may be narrower than the markers."
		}
	}
	if len(c.strokes) == 0 {
		c.add("exact", 0, solid, zip(at, exact)...)
	}
	c.addEstimates("simulated", 1, at, rows)
	return c
}

// survivalChart draws the distribution of completion times: as simulated, and over that the exact one where it is known.
func survivalChart(r *result.Result) *chart {
	c := curveChart(r, "completion_survival")
	c.title = "The distribution of completion times"
	c.caption = "The share of simulated tasks that took longer than each time."
	for _, curve := range r.Curves {
		if curve.Measure == "exact_completion_survival" {
			c.add("exact (dashed)", black, dashed, zip(curve.X, curve.Y)...)
		}
	}
	return c
}

func retryTable(r *result.Result) section {
	s := section{Title: "Retry limits", Notes: []string{"How long to retry before reconfiguring. A learning policy's are those that it starts with."}}
	for _, curve := range r.Curves {
		if !strings.HasSuffix(curve.Measure, "_retry") {
			continue
		}
		if s.Table == nil {
			s.Table = [][]string{{timeLabel("work left", string(r.Unit))}}
			for i := 9; i < len(curve.X); i += 10 {
				s.Table = append(s.Table, []string{result.Number(curve.X[i]).Rounded(0, 4)})
			}
		}
		s.Table[0] = append(s.Table[0], curve.Policy+map[string]string{"first_retry": ": new fault", "repeat_retry": ": returning fault"}[curve.Measure])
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
			heading, s.Table = next, append(s.Table, []string{next})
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
