package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A sweptPoint is the results at one point of a sweep.
type sweptPoint struct {
	rows   []*result.Row
	advice *result.Advice // nil outside a task study
}

// pointsOf returns at most so many points, evenly spread, and how many there are.
func pointsOf(r *result.Result, most int) (points []sweptPoint, all int) {
	sameText := func(a, b result.Coordinate) bool { return a.Text == b.Text }
	var starts []int
	for i := range r.Rows {
		if i == 0 || !slices.EqualFunc(r.Rows[i].Point, r.Rows[i-1].Point, sameText) {
			starts = append(starts, i)
		}
	}
	all = len(starts)
	starts = append(starts, len(r.Rows))
	for _, place := range Evenly(all, most) {
		var s sweptPoint
		for i := starts[place]; i < starts[place+1]; i++ {
			s.rows = append(s.rows, &r.Rows[i])
		}
		if len(r.Advice) == all {
			s.advice = &r.Advice[place]
		}
		points = append(points, s)
	}
	return points, all
}

// sweepColumns are a sweep's table as it is built. Where there is no room for all columns, those of low rank come first.
type sweepColumns struct {
	*result.Result
	points  []sweptPoint
	columns []column
	ranks   []int
	remarks *remarks
}

// The ranks of columns.
const (
	essential = iota
	asked     // for by the scenario, as an output is
	wanted
	helpful
	optional
)

func (l *sweepColumns) add(rank int, header string, cell func(sweptPoint) string) {
	l.columns = append(l.columns, columnOf(header, l.points, cell))
	l.ranks = append(l.ranks, rank)
}

// sweepTable has a line for each point.
func sweepTable(r *result.Result, lines int) (*Text, *remarks) {
	points, all := pointsOf(r, lines-1)
	l := &sweepColumns{Result: r, points: points}
	l.addCoordinates()
	if points[0].advice != nil {
		l.addPolicies()
	} else {
		l.addMeasures()
	}
	if len(points) < all {
		l.remarks.more = append(l.remarks.more, fmt.Sprintf("these are %d of the %s points", len(points), Count(int64(all))))
	}
	t := new(Text)
	shown := fitting(l.columns, l.ranks)
	t.Table(tableOf(shown))
	l.noteLeftOut(shown)
	return t, l.remarks
}

func (l *sweepColumns) noteLeftOut(shown []column) {
	leftOut := 0
	for i, c := range l.columns {
		if l.ranks[i] <= wanted && c.width() > 0 && shown[i].width() == 0 {
			leftOut++
		}
	}
	if leftOut > 0 {
		l.remarks.more = append(l.remarks.more, fmt.Sprintf("there is no room for %d of the columns; --csv has everything", leftOut))
	}
}

// addCoordinates makes one column of all swept paths, so that none can be left out.
func (l *sweepColumns) addCoordinates() {
	header := readable.Paths(l.points[0].rows[0].Point)
	l.add(essential, header, func(s sweptPoint) string { return readable.Values(s.rows[0].Point, string(l.Unit)) })
}

// addMain adds the columns of the main row at each point.
func (l *sweepColumns) addMain(title string, main func(sweptPoint) *result.Row) {
	var rows []*result.Row
	for _, s := range l.points {
		rows = append(rows, main(s))
	}
	l.remarks = remarksOn(rows)
	cells := func(s sweptPoint) Cells {
		row := main(s)
		return readableCells(l.Result, row, readable.UnitOf(row, unitOf(l.Result, row)))
	}
	l.add(essential, title, func(s sweptPoint) string { return cells(s).Estimate })
	l.add(essential, "95% interval", func(s sweptPoint) string { return cells(s).Interval })
	if l.Replications > 0 {
		l.add(helpful, "exact", func(s sweptPoint) string { return cells(s).Exact })
	} else {
		l.add(essential, "exact "+title, func(s sweptPoint) string { return cells(s).Exact })
	}
	l.add(optional, "approximate", func(s sweptPoint) string { return cells(s).Approximate })
	l.add(essential, "verdict", func(s sweptPoint) string { return l.remarks.mark(string(main(s).Verdict), main(s)) })
}

// leader returns the advised policy, or the first where none can be named.
func (s sweptPoint) leader() result.Option {
	advised := slices.IndexFunc(s.advice.Options, func(o result.Option) bool { return o.Standing == result.Advised })
	return s.advice.Options[max(0, advised)]
}

func (l *sweepColumns) addPolicies() {
	first := l.points[0].advice
	several := slices.ContainsFunc(l.points, func(s sweptPoint) bool { return len(s.advice.Options) > 1 })
	if several {
		l.add(essential, "best", func(s sweptPoint) string {
			if s.advice.Policy == "" {
				return "none (" + s.leader().Policy + " is shown)"
			}
			return string(s.advice.Policy)
		})
	}
	l.addMain(objectiveTitle(first), func(s sweptPoint) *result.Row { return objectiveRow(s.rows, s.advice, s.leader().Policy) })
	for _, name := range Outputs(l.Result) {
		l.add(asked, name, func(s sweptPoint) string { return phraseOf(l.Result, find(s.rows, s.leader().Policy, name, nil)) })
	}
	if several {
		l.addGaps()
	}
	for _, m := range Relevant(l.Result, measures.InSweep()) {
		row := func(s sweptPoint) *result.Row { return find(s.rows, s.leader().Policy, m.Name, nil) }
		if slices.ContainsFunc(l.points, func(s sweptPoint) bool { return row(s) != nil && !isZero(row(s)) }) {
			l.add(helpful, headerOf(m.Name), func(s sweptPoint) string { return phraseOf(l.Result, row(s)) })
		}
	}
	l.addSettings()
}

// addGaps adds a column for each policy that is not always the best.
func (l *sweepColumns) addGaps() {
	var names []string
	for _, s := range l.points {
		for _, o := range s.advice.Options {
			if o.Standing != result.Advised && !slices.Contains(names, o.Policy) {
				names = append(names, o.Policy)
			}
		}
	}
	for _, name := range names {
		l.add(wanted, name, func(s sweptPoint) string {
			i := slices.IndexFunc(s.advice.Options, func(o result.Option) bool { return o.Policy == name })
			if i < 0 {
				return ""
			}
			return markedGap(s.advice.Options[i])
		})
	}
	legend := "under a policy's name is its gap to the best; = is as good, and ? unsure"
	l.remarks.more = append(l.remarks.more, legend)
}

func markedGap(o result.Option) string {
	switch o.Standing {
	case result.EquallyGood:
		return "="
	case result.NoBetter, result.Undecided:
		return shortGap(o) + "?"
	default:
		return shortGap(o)
	}
}

// addSettings adds what was chosen for the leaders.
func (l *sweepColumns) addSettings() {
	chosen := func(s sweptPoint, key string) string {
		for _, setting := range s.leader().Settings {
			if setting.Key == key && find(s.rows, s.leader().Policy, key, nil) != nil {
				return readable.Value(setting)
			}
		}
		return ""
	}
	var keys []string
	for _, s := range l.points {
		for _, setting := range s.leader().Settings {
			if !slices.Contains(keys, setting.Key) {
				keys = append(keys, setting.Key)
			}
		}
	}
	for _, key := range keys {
		l.add(wanted, key, func(s sweptPoint) string { return chosen(s, key) })
	}
	for _, measure := range measures.Names(measures.RetryLimits()...) {
		limit := func(s sweptPoint) *result.Row { return middle(s.rows, s.leader().Policy, measure) }
		if row := limit(l.points[0]); row != nil {
			l.add(helpful, labelOf(l.Result, row), func(s sweptPoint) string {
				return retryLimit(l.Result, find(s.rows, s.leader().Policy, measure, row.At))
			})
		}
	}
}

// addMeasures leads with the answer of a retry or lifetime study, and adds what else there is room for.
func (l *sweepColumns) addMeasures() {
	rows := l.points[0].rows
	main := readable.Headline(rows)
	like := func(model *result.Row) func(sweptPoint) *result.Row {
		return func(s sweptPoint) *result.Row {
			return cmp.Or(find(s.rows, "", model.Measure, model.At), &result.Row{})
		}
	}
	l.addMain(labelOf(l.Result, main), like(main))
	for _, row := range rows {
		m := MeasureOf(row)
		if row != main && m.Prominence != measures.Detail && m.Rank.Sweep != measures.Omit && row.State == "" {
			rank := wanted
			if row.At != nil {
				rank = helpful
			}
			if row.IsOutput() {
				rank = asked
			}
			header := strings.TrimPrefix(labelOf(l.Result, row), main.Measure+" ")
			l.add(rank, header, func(s sweptPoint) string { return phraseOf(l.Result, like(row)(s)) })
		}
	}
}
