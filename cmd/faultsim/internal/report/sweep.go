package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A station is the results at one point of a sweep.
type station struct {
	rows   []*result.Row
	advice *result.Advice // nil outside a task study
}

// stationsOf returns at most so many points, evenly spread, and how many there are.
func stationsOf(r *result.Result, most int) (stations []station, all int) {
	sameText := func(a, b result.Coordinate) bool { return a.Text == b.Text }
	var starts []int
	for i := range r.Rows {
		if i == 0 || !slices.EqualFunc(r.Rows[i].Point, r.Rows[i-1].Point, sameText) {
			starts = append(starts, i)
		}
	}
	all = len(starts)
	starts = append(starts, len(r.Rows))
	for _, place := range evenly(all, most) {
		var s station
		for i := starts[place]; i < starts[place+1]; i++ {
			s.rows = append(s.rows, &r.Rows[i])
		}
		if len(r.Advice) == all {
			s.advice = &r.Advice[place]
		}
		stations = append(stations, s)
	}
	return stations, all
}

// A ledger is a sweep's table as it is built. Where there is no room for all columns, those of low rank come first.
type ledger struct {
	*result.Result
	stations []station
	columns  []column
	ranks    []int
	remarks  *remarks
}

// The ranks of columns.
const (
	essential = iota
	wanted
	helpful
	optional
)

func (l *ledger) add(rank int, header string, cell func(station) string) {
	l.columns = append(l.columns, columnOf(header, l.stations, cell))
	l.ranks = append(l.ranks, rank)
}

// sweepTable has a line for each point.
func sweepTable(r *result.Result, lines int) (*Text, *remarks) {
	stations, points := stationsOf(r, lines-1)
	l := &ledger{Result: r, stations: stations}
	l.addCoordinates()
	if stations[0].advice != nil {
		l.addPolicies()
	} else {
		l.addMeasures()
	}
	if len(stations) < points {
		l.remarks.more = append(l.remarks.more, fmt.Sprintf("these are %d of the %s points", len(stations), Count(int64(points))))
	}
	t := new(Text)
	shown := fitting(l.columns, l.ranks)
	t.Table(tableOf(shown))
	l.noteLeftOut(shown)
	return t, l.remarks
}

func (l *ledger) noteLeftOut(shown []column) {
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
func (l *ledger) addCoordinates() {
	var paths []string
	for _, c := range l.stations[0].rows[0].Point {
		paths = append(paths, c.Path)
	}
	const longestHeader = 26
	for kept := 2; kept >= 1 && len(strings.Join(paths, ", ")) > longestHeader; kept-- {
		for i, path := range paths {
			steps := strings.Split(path, ".")
			paths[i] = strings.Join(steps[max(0, len(steps)-kept):], ".")
		}
	}
	l.add(essential, strings.Join(paths, ", "), func(s station) string {
		var values []string
		for _, c := range s.rows[0].Point {
			values = append(values, readable.Coordinate(c, string(l.Unit)))
		}
		return strings.Join(values, ", ")
	})
}

// addMain adds the columns of the main row at each point.
func (l *ledger) addMain(title string, main func(station) *result.Row) {
	var rows []*result.Row
	for _, s := range l.stations {
		rows = append(rows, main(s))
	}
	l.remarks = remarksOn(rows)
	cells := func(s station) Cells {
		row := main(s)
		return readableCells(l.Result, row, readable.UnitOf(row, unitOf(l.Result, row.Measure)))
	}
	l.add(essential, title, func(s station) string { return cells(s).Estimate })
	l.add(essential, "95% interval", func(s station) string { return cells(s).Interval })
	if l.Replications > 0 {
		l.add(helpful, "exact", func(s station) string { return cells(s).Exact })
	} else {
		l.add(essential, "exact "+title, func(s station) string { return cells(s).Exact })
	}
	l.add(optional, "approximate", func(s station) string { return cells(s).Approximate })
	l.add(essential, "verdict", func(s station) string { return l.remarks.mark(string(main(s).Verdict), main(s)) })
}

// leader returns the advised policy, or the first where none can be named.
func (s station) leader() result.Option {
	advised := slices.IndexFunc(s.advice.Options, func(o result.Option) bool { return o.Standing == result.Advised })
	return s.advice.Options[max(0, advised)]
}

func (l *ledger) addPolicies() {
	first := l.stations[0].advice
	several := slices.ContainsFunc(l.stations, func(s station) bool { return len(s.advice.Options) > 1 })
	if several {
		l.add(essential, "best", func(s station) string {
			if s.advice.Policy == "" {
				return "none (" + s.leader().Policy + " is shown)"
			}
			return string(s.advice.Policy)
		})
	}
	l.addMain(objectiveTitle(first), func(s station) *result.Row { return objectiveRow(s.rows, s.advice, s.leader().Policy) })
	if several {
		l.addGaps()
	}
	for _, measure := range []string{"goodput", "waiting", "silent_corruption", "deadline_miss"} {
		if measure == first.Measure || measure == "goodput" && !TakesCheckpoints(l.Result) {
			continue
		}
		row := func(s station) *result.Row { return find(s.rows, s.leader().Policy, measure, nil) }
		if slices.ContainsFunc(l.stations, func(s station) bool { return row(s) != nil && !isZero(row(s)) }) {
			l.add(helpful, strings.ReplaceAll(measure, "_", " "), func(s station) string { return phraseOf(l.Result, row(s)) })
		}
	}
	l.addSettings()
}

// addGaps adds a column for each policy that is not always the best.
func (l *ledger) addGaps() {
	var names []string
	for _, s := range l.stations {
		for _, o := range s.advice.Options {
			if o.Standing != result.Advised && !slices.Contains(names, o.Policy) {
				names = append(names, o.Policy)
			}
		}
	}
	for _, name := range names {
		l.add(wanted, name, func(s station) string {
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
func (l *ledger) addSettings() {
	chosen := func(s station, key string) string {
		for _, setting := range s.leader().Settings {
			if setting.Key == key && find(s.rows, s.leader().Policy, key, nil) != nil {
				return readable.Value(setting)
			}
		}
		return ""
	}
	var keys []string
	for _, s := range l.stations {
		for _, setting := range s.leader().Settings {
			if !slices.Contains(keys, setting.Key) {
				keys = append(keys, setting.Key)
			}
		}
	}
	for _, key := range keys {
		l.add(wanted, key, func(s station) string { return chosen(s, key) })
	}
	for _, measure := range []string{"first_retry", "repeat_retry"} {
		limit := func(s station) *result.Row { return middle(s.rows, s.leader().Policy, measure) }
		if row := limit(l.stations[0]); row != nil {
			l.add(helpful, labelOf(l.Result, row), func(s station) string {
				return retryLimit(l.Result, find(s.rows, s.leader().Policy, measure, row.At))
			})
		}
	}
}

// addMeasures leads with the answer of a retry or lifetime study, and adds what else there is room for.
func (l *ledger) addMeasures() {
	rows := l.stations[0].rows
	main := readable.Headline(rows)
	like := func(model *result.Row) func(station) *result.Row {
		return func(s station) *result.Row {
			return cmp.Or(find(s.rows, "", model.Measure, model.At), &result.Row{})
		}
	}
	l.addMain(labelOf(l.Result, main), like(main))
	for _, row := range rows {
		if row != main && !slices.Contains(details, row.Measure) && row.State == "" {
			rank := wanted
			if row.At != nil {
				rank = helpful
			}
			header := strings.TrimPrefix(labelOf(l.Result, row), main.Measure+" ")
			l.add(rank, header, func(s station) string { return phraseOf(l.Result, like(row)(s)) })
		}
	}
}
