package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/missions"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A lineup is the policies of a run without a sweep.
type lineup struct {
	*result.Result
	advice  *result.Advice
	rows    []*result.Row
	remarks *remarks
}

func lineupOf(r *result.Result) *lineup {
	l := &lineup{Result: r, advice: &r.Advice[0], rows: allRows(r)}
	var objectives []*result.Row
	for _, option := range l.advice.Options {
		objectives = append(objectives, l.objective(option))
	}
	l.remarks = remarksOn(objectives)
	return l
}

// policyTables sets the policies side by side. To fit, it leaves out the lesser measures.
func policyTables(r *result.Result, lines int) (*Text, *remarks) {
	l := lineupOf(r)
	if contest := missions.Of(r); contest != nil {
		return l.missionTables(contest, lines)
	}
	names := l.column("policy", func(o result.Option) string { return o.Policy })
	tables := [][]column{append([]column{names}, l.objectiveColumns()...)}
	if !fitAcross(tables[0]...) {
		tables[0] = fitting(tables[0], []int{0, 0, 0, 1, 2, 0, 0})
	}
	parts := append([]column{{header: "time lost to", cells: names.cells}}, l.partColumns()...)
	for len(parts) > 1 && !fitAcross(parts...) {
		parts = parts[:len(parts)-1]
	}
	settings := l.column("settings", l.settings)
	height := len(names.cells) + 2
	roomForMore := lines >= 4*height-1
	tables = place(tables, l.measureColumns(), roomForMore)
	tables = append(tables, l.outputTables(names)...)
	if len(parts) > 1 {
		tables = append(tables, parts)
	}
	t := new(Text)
	for i, columns := range tables {
		if i > 0 {
			t.Line()
		}
		t.Table(tableOf(columns))
	}
	t.paragraphs(names, settings)
	return t, l.remarks
}

// place adds columns to the first table while they fit, and the rest to a second one if there is room for it.
func place(tables [][]column, more []column, roomForMore bool) [][]column {
	second := tables[0][:1:1]
	for _, c := range more {
		switch {
		case c.width() == 0:
		case len(second) == 1 && fitAcross(append(slices.Clone(tables[0]), c)...):
			tables[0] = append(tables[0], c)
		case fitAcross(append(slices.Clone(second), c)...):
			second = append(second, c)
		}
	}
	if len(second) > 1 && roomForMore {
		return append(tables, second)
	}
	return tables
}

// paragraphs adds a column whose cells may need several lines. It leaves out the empty ones.
func (t *Text) paragraphs(names, c column) {
	if c.width() == 0 {
		return
	}
	t.Line()
	width := min(names.width(), mostLabelWidth)
	for i, cell := range c.cells {
		lead := Printable(names.cells[i])
		if cell != "" && len(lead) > width {
			t.Wrap("", "%s", lead)
			lead = ""
		}
		if cell != "" {
			t.Wrap(padded(lead, width), "%s", cell)
		}
	}
}

func (l *lineup) column(header string, cell func(result.Option) string) column {
	return columnOf(header, l.advice.Options, cell)
}

func (l *lineup) objective(o result.Option) *result.Row {
	return objectiveRow(l.rows, l.advice, o.Policy)
}

// objectiveRow falls back on the mean time's notes where a policy has no row of the objective.
func objectiveRow(rows []*result.Row, a *result.Advice, policy string) *result.Row {
	if row := find(rows, policy, a.Measure, a.At); row != nil {
		return row
	}
	empty := &result.Row{Measure: a.Measure, At: a.At}
	if time := find(rows, policy, measures.CompletionTime.Name, nil); time != nil && !time.Value().HasBest() {
		empty.Notes = time.Notes
	}
	return empty
}

// objectiveTitle heads the objective's column.
func objectiveTitle(a *result.Advice) string {
	switch a.Measure {
	case measures.CompletionTime.Name:
		return "mean time"
	case measures.CompletionQuantile.Name:
		return "p" + (100**a.At).Rounded(0, 6) + " time"
	}
	return headerOf(a.Measure)
}

func (l *lineup) objectiveColumns() []column {
	leader := objectiveRow(l.rows, l.advice, cmp.Or(string(l.advice.Policy), l.advice.Options[0].Policy))
	unit := readable.UnitOf(leader, unitOf(l.Result, leader))
	cells := func(o result.Option) Cells { return readableCells(l.Result, l.objective(o), unit) }
	columns := []column{
		l.column(objectiveTitle(l.advice), func(o result.Option) string { return cells(o).Estimate }),
		l.column("95% interval", func(o result.Option) string { return cells(o).Interval }),
		l.column("exact", func(o result.Option) string { return cells(o).Exact }),
		l.column("approximate", func(o result.Option) string { return cells(o).Approximate }),
		l.column("verdict", func(o result.Option) string { return l.remarks.mark(string(l.objective(o).Verdict), l.objective(o)) }),
		l.column("gap to best", describeGap),
	}
	if l.Replications == 0 {
		columns[2].header = "exact " + objectiveTitle(l.advice)
		columns[4].header = "notes"
	}
	if len(l.advice.Options) == 1 {
		columns[5] = column{}
	}
	return columns
}

// describeGap gives a policy's gap to the advised one, with its interval unless it is exact.
func describeGap(o result.Option) string {
	text := shortGap(o)
	if width := gapWidth(o); width > 0 && math.Abs(float64(*o.Gap)) < manyTimes {
		text += " ± " + (100*width).Rounded(0, 2)
	}
	switch o.Standing {
	case result.EquallyGood:
		return text + ", as good"
	case result.NoBetter, result.Undecided:
		return strings.TrimPrefix(text+", unsure", "-, ")
	default:
		return text
	}
}

// manyTimes is the gap from which a factor reads better than a percentage.
const manyTimes = 9

func gapWidth(o result.Option) result.Number {
	if o.Gap == nil || o.Low == nil || o.High == nil {
		return 0
	}
	return (*o.High - *o.Low) / 2
}

func shortGap(o result.Option) string {
	const negligible = 5e-6
	switch {
	case o.Standing == result.Advised:
		return "best"
	case o.Gap == nil:
		return "-"
	case math.IsInf(float64(*o.Gap), 1):
		return "worse"
	case math.Abs(float64(*o.Gap)) < negligible:
		return "0%"
	case *o.Gap >= manyTimes:
		return "x" + (1+*o.Gap).Rounded(0, 2)
	}
	digits := 3
	if math.Abs(float64(*o.Gap)) < 0.01 {
		digits = 2
	}
	if gapWidth(o) > 0 {
		digits = 6 // at most; the width decides
	}
	return strings.Replace("+"+(100**o.Gap).Rounded(100*float64(gapWidth(o)), digits)+"%", "+-", "-", 1)
}

// measureColumns are what a choice also depends on, the weightiest first.
func (l *lineup) measureColumns() (columns []column) {
	for _, m := range Relevant(l.Result, measures.InSummary()) {
		columns = append(columns, l.column(headerOf(m.Name), func(o result.Option) string {
			row := find(l.rows, o.Policy, m.Name, nil)
			if row == nil || !row.Value().HasBest() {
				return ""
			}
			return phraseOf(l.Result, row)
		}))
	}
	return columns
}

// outputTables have a column for each output, in as many tables as that takes.
func (l *lineup) outputTables(names column) (tables [][]column) {
	for _, name := range Outputs(l.Result) {
		c := l.column(name, func(o result.Option) string {
			row := find(l.rows, o.Policy, name, nil)
			if row == nil {
				return ""
			}
			return l.remarks.mark(cmp.Or(phraseOf(l.Result, row), "-"), row)
		})
		last := len(tables) - 1
		if last >= 0 && fitAcross(append(slices.Clone(tables[last]), c)...) {
			tables[last] = append(tables[last], c)
		} else {
			tables = append(tables, []column{names, c})
		}
	}
	return tables
}

// partColumns say where the time went, the largest part first.
func (l *lineup) partColumns() (columns []column) {
	timeIn := func(o result.Option, part string) float64 {
		if row := find(l.rows, o.Policy, part, nil); row != nil && !isZero(row) {
			return float64(row.Value().Best)
		}
		return 0
	}
	longest := func(part string) (time float64) {
		for _, o := range l.advice.Options {
			time = max(time, timeIn(o, part))
		}
		return time
	}
	parts := slices.DeleteFunc(measures.Names(measures.Losses()...), func(part string) bool { return longest(part) == 0 })
	slices.SortStableFunc(parts, func(a, b string) int { return cmp.Compare(longest(b), longest(a)) })
	for _, part := range parts {
		columns = append(columns, l.column(headerOf(part), func(o result.Option) string {
			if timeIn(o, part) == 0 {
				return "-"
			}
			return readable.Time(timeIn(o, part), string(l.Unit), 3)
		}))
	}
	return columns
}

func (l *lineup) settings(o result.Option) string {
	var words []string
	var chosen []*result.Row
	for _, s := range o.Settings {
		words = append(words, describeSetting(s))
		chosen = append(chosen, find(l.rows, o.Policy, s.Key, nil))
	}
	if limits := retryLimits(l.Result, l.rows, o.Policy); limits != "" {
		words = append(words, limits)
	}
	return l.remarks.mark(strings.Join(words, ", "), chosen...)
}

func describeSetting(s result.Setting) string {
	text := s.Key + " = " + readable.Value(s)
	if span := readable.Range(s); span != "" {
		return text + " (within 1%: " + span + ")"
	}
	if s.Profile != nil {
		return text + " (within 1%: no other)"
	}
	return text
}

// retryLimit returns a limit that a policy works out for itself, or "".
func retryLimit(r *result.Result, row *result.Row) string {
	if row == nil {
		return ""
	}
	switch v := row.Value(); {
	case v.Kind == result.Exact:
		return readable.Value(result.Setting{Value: v.Best, Unit: r.Unit})
	case v.Aside != nil: // the policy acts on it, however far from the optimum it is
		return readable.Value(result.Setting{Value: *v.Aside, Unit: r.Unit})
	}
	return ""
}

// retryLimits words those in the middle of a task.
func retryLimits(r *result.Result, rows []*result.Row, policy string) string {
	first := middle(rows, policy, measures.FirstRetry.Name)
	if retryLimit(r, first) == "" {
		return ""
	}
	text := measures.FirstRetry.Name + " = " + retryLimit(r, first)
	if repeat := retryLimit(r, middle(rows, policy, measures.RepeatRetry.Name)); repeat != "" {
		text += ", " + measures.RepeatRetry.Name + " = " + repeat
	}
	if first.At != nil {
		text += " with " + readable.Given(float64(*first.At), string(r.Unit)) + " of work left"
	}
	return text
}

// Policies returns the table of a run without a sweep, with a line for each policy.
func Policies(r *result.Result) [][]string {
	l := lineupOf(r)
	l.remarks.unmarked = true
	names := l.column("policy", func(o result.Option) string { return o.Policy })
	return tableOf(slices.Concat([]column{names}, l.objectiveColumns(), []column{l.column("settings", l.settings)}))
}
