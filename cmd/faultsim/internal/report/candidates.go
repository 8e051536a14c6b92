package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A candidateLine is one candidate of an answer.
type candidateLine struct {
	*answer.Answer
	entry *answer.Entry
}

// A candidateTable sets candidates side by side: a leader's neighbours, or the leaders along a sweep.
type candidateTable struct {
	lines   []candidateLine
	columns []column
	ranks   []int
	omitted string // says that there are more lines
}

// Candidates returns the table of about so many candidates, or nil, and a note if there are more.
func Candidates(answers []*answer.Answer, most int) (table [][]string, note string) {
	t := candidatesOf(answers, most)
	if t.columns == nil {
		return nil, ""
	}
	return tableOf(t.columns), t.omitted
}

func candidatesOf(answers []*answer.Answer, most int) *candidateTable {
	t := new(candidateTable)
	first := answers[0]
	switch {
	case first.Point != nil:
		t.addLeaders(answers, most)
	case len(first.Entries) > 1 || first.Choice != nil:
		t.addNeighbours(first, most)
	default:
		return t
	}
	t.addGoal()
	t.addRequirements()
	t.addProspects()
	t.add(essential, "standing", candidateLine.standing)
	if first.Point != nil {
		t.addDoubt()
	}
	return t
}

func (t *candidateTable) add(rank int, header string, cell func(candidateLine) string) {
	t.columns = append(t.columns, columnOf(header, t.lines, cell))
	t.ranks = append(t.ranks, rank)
}

func (t *candidateTable) addNeighbours(a *answer.Answer, most int) {
	for _, e := range a.Neighbours(most) {
		t.lines = append(t.lines, candidateLine{a, e})
	}
	t.add(essential, a.LabelHeader(), func(l candidateLine) string { return cmp.Or(l.Label(l.entry), "the system") })
	if len(t.lines) < len(a.Entries) {
		t.omitted = fmt.Sprintf("these are %d of the %s candidates", len(t.lines), Count(int64(len(a.Entries))))
	}
}

func (t *candidateTable) addLeaders(answers []*answer.Answer, most int) {
	for _, i := range Evenly(len(answers), most) {
		t.lines = append(t.lines, candidateLine{answers[i], answers[i].Leader})
	}
	t.add(essential, answers[0].PointHeader(), candidateLine.PointLabel)
	t.add(essential, answers[0].LabelHeader(), func(l candidateLine) string { return l.Label(l.entry) })
	if len(t.lines) < len(answers) {
		t.omitted = fmt.Sprintf("these are %d of the %s points", len(t.lines), Count(int64(len(answers))))
	}
}

// addGoal leaves out a goal that the label gives already.
func (t *candidateTable) addGoal() {
	first := t.lines[0]
	if first.Choice == nil || first.Choice.Goal == "" {
		return
	}
	goal := string(first.Choice.Goal)
	if slices.ContainsFunc(first.entry.Design, func(c result.Coordinate) bool { return c.Path == goal }) {
		return
	}
	if first.Uncertainty != nil && !strings.HasPrefix(goal, "mean ") {
		goal = "mean " + goal
	}
	t.add(asked, clipped(goal), func(l candidateLine) string {
		return l.estimate(l.entry.Value, l.entry.Low, l.entry.High, l.Choice.Unit != "")
	})
}

func (t *candidateTable) addRequirements() {
	for i, model := range t.lines[0].Requirements() {
		t.add(asked, clipped(model.Text), func(l candidateLine) string {
			if i >= len(l.entry.Requirements) {
				return "-"
			}
			q := l.entry.Requirements[i]
			text := l.estimate(q.Value, q.Low, q.High, q.Unit != "")
			if len(l.entry.Requirements) > 1 && q.Standing != result.Meets {
				text += " (" + string(q.Standing) + ")"
			}
			return text
		})
	}
}

// clipped keeps an expression from crowding out the other columns.
func clipped(header string) string {
	const longest = 32
	if runes := []rune(header); len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return header
}

// estimate words a value with its confidence interval, if it has one.
func (l candidateLine) estimate(value, low, high *result.Number, isTime bool) string {
	if low == nil || high == nil || *low == *high {
		return l.Amount(value, isTime)
	}
	row := &result.Row{Estimate: value, Low: low, High: high}
	var unit string
	if isTime {
		unit = l.Unit
	}
	return phraseIn(row, unit)
}

func (t *candidateTable) addProspects() {
	if t.lines[0].Requirements() != nil {
		t.add(essential, "chance meets", func(l candidateLine) string { return chance(l.entry.Prospect.ChanceMeets) })
	}
	if !slices.ContainsFunc(t.lines, func(l candidateLine) bool { return len(l.Entries) > 1 }) {
		return
	}
	t.add(wanted, "chance best", func(l candidateLine) string { return chance(l.entry.Prospect.ChanceBest) })
	t.add(wanted, "regret", func(l candidateLine) string { return regret(l.entry.Prospect.Regret) })
}

func regret(share *result.Number) string {
	switch {
	case share == nil:
		return ""
	case math.IsInf(float64(*share), 1):
		return "infinite"
	}
	return strings.TrimPrefix(shortGap(result.Option{Gap: share}), "+")
}

// chance rounds down, as the conclusion does, so that a near miss does not read as enough.
func chance(share *result.Number) string {
	const steps, rounding = 1000, 1e-9
	switch {
	case share == nil:
		return ""
	case *share > 0 && *share < 1.0/steps:
		return "< 0.1%"
	}
	return fmt.Sprintf("%.1f%%", 100*math.Floor(steps*float64(*share)+rounding)/steps)
}

func (l candidateLine) standing() string {
	var standing, rank string
	switch {
	case l.entry.Unfinished:
		standing = "cannot finish"
	case l.Requirements() != nil:
		standing = string(l.entry.Standing)
	}
	isLeader := l.entry == l.Leader
	switch {
	case len(l.Entries) == 1, isLeader && l.Advised && l.Point != nil:
	case isLeader && l.Advised:
		rank = "advised"
	case isLeader && l.Choice.Nearest != nil:
		rank = "nearest"
	case isLeader:
		rank = "not advised"
	case l.entry.Rank == result.EquallyGood:
		rank = "as good"
	case l.entry.Rank == result.Undecided:
		rank = "may be better"
	case l.entry.Rank == result.NoBetter:
		rank = "may be as good"
	}
	return answer.Joined(standing, rank)
}

// addDoubt gives each leader of a sweep its ranges, and the input that matters most.
func (t *candidateTable) addDoubt() {
	const mostLeading = 2
	for i, model := range t.lines[0].LeadingRanges() {
		rank := asked
		if i >= mostLeading {
			rank = optional
		}
		t.add(rank, t.lines[0].MeasureLabel(model.Measure, model.At)+", 5% to 95%", func(l candidateLine) string {
			spread := l.entry.RangeOf(model.Measure, model.At)
			if spread == nil {
				return ""
			}
			return l.Amount(spread.P5, spread.Time) + " to " + l.Amount(spread.P95, spread.Time)
		})
	}
	t.add(helpful, "matters most", func(l candidateLine) string {
		if l.Uncertainty == nil || len(l.Uncertainty.Influence) < 2 {
			return ""
		}
		return l.Uncertainty.Influence[0].Path
	})
}
