package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	// breakdown is the relative error at which an approximation counts as broken.
	breakdown    = 0.05
	mostFindings = 40
)

// A line is the points along one axis. A point that was not run has no sheet.
type line struct {
	sheets []*sheet.Sheet
	path   string
	at     []string // the name of each place
}

// Findings walks each line of the grid along its longest axis. The objective is nil where no policies compete.
// The lesser findings come last: a change of policy that an earlier line showed too, and then broken approximations.
func (g Grid) Findings(sheets []*sheet.Sheet, objective *decide.Objective, unit string) (findings []string, lesser int) {
	along, stride := g.longestAxis()
	path, names := g[along].names(unit)
	findings = []string{}
	var repeats, breakdowns []string
	seen := map[change]bool{}
	for start := range sheets {
		if g.places(start)[along] > 0 {
			continue
		}
		l := line{path: path, at: names}
		for i := range l.at {
			l.sheets = append(l.sheets, sheets[start+i*stride])
		}
		var where string
		if others := g.pointWithout(start, along); len(others) > 0 {
			where = fmt.Sprintf("with %s, ", readable.Point(others, unit))
		}
		for _, c := range l.crossovers() {
			if seen[c.change] {
				repeats = append(repeats, where+c.text)
			} else {
				findings = append(findings, where+c.text)
			}
			seen[c.change] = true
		}
		for _, text := range l.breakdowns() {
			breakdowns = append(breakdowns, where+text)
		}
	}
	if objective != nil && g.variesOnlyPolicies() {
		findings = append(findings, g.bestSetting(sheets, *objective, unit)...)
	}
	rest := slices.Concat(repeats, breakdowns)
	if room := max(0, mostFindings-len(findings)); len(rest) > room {
		rest = append(rest[:room], "there are more such findings; the rows have them all")
	}
	return append(findings, rest...), len(rest)
}

// longestAxis also returns how far apart its neighbouring points are.
func (g Grid) longestAxis() (along, stride int) {
	for i, a := range g {
		if len(a.values) >= len(g[along].values) {
			along = i
		}
	}
	return along, g[along+1:].Points()
}

// names calls each place by as few of its coordinates as tell all apart: "4", or "(4, 2 h)".
func (a axis) names(unit string) (path string, names []string) {
	var points []result.Point
	for _, v := range a.values {
		points = append(points, v.coordinates)
	}
	follows := readable.Following(points)
	join := func(p result.Point, part func(result.Coordinate) string) string {
		var parts []string
		for i, c := range p {
			if !follows[i] {
				parts = append(parts, part(c))
			}
		}
		if len(parts) == 1 {
			return parts[0]
		}
		return "(" + strings.Join(parts, ", ") + ")"
	}
	for _, p := range points {
		names = append(names, join(p, func(c result.Coordinate) string { return readable.Coordinate(c, unit) }))
	}
	return join(points[0], func(c result.Coordinate) string { return c.Path }), names
}

// contenders returns the policies that may be as good as the best at a point, the advised one first.
func contenders(s *sheet.Sheet) []string {
	if s == nil || s.Advice == nil {
		return nil
	}
	return decide.Standing(s.Advice, result.Advised, result.EquallyGood, result.NoBetter, result.Undecided)
}

// A change is from one best policy to another.
type change struct{ from, to string }

// A crossover words a change at one place.
type crossover struct {
	change
	text string
}

// crossovers finds where no policy is left that has been as good as the best since the last change.
func (l line) crossovers() (found []crossover) {
	var holders []string
	for i, s := range l.sheets {
		here := contenders(s)
		if here == nil {
			continue
		}
		left := slices.DeleteFunc(slices.Clone(holders), func(policy string) bool { return !slices.Contains(here, policy) })
		if len(left) > 0 {
			holders = left
			continue
		}
		if holders != nil {
			text := fmt.Sprintf("the best policy changes from %s to %s between %s = %s and %s",
				holders[0], here[0], l.path, l.at[l.lastBehind(here[0], i)], l.at[i])
			found = append(found, crossover{change{holders[0], here[0]}, text})
		}
		holders = here
	}
	return found
}

// lastBehind returns the last place before a given one at which a policy was behind, or else the place before.
func (l line) lastBehind(policy string, place int) int {
	for i := place - 1; i >= 0; i-- {
		if there := contenders(l.sheets[i]); there != nil && !slices.Contains(there, policy) {
			return i
		}
	}
	return place - 1
}

// broken reports that a main measure's approximation is off by more than the noise of an estimate explains.
func broken(row sheet.Row) bool {
	const standardErrors = 2
	if row.ApproximateError == nil || !measures.Named(row.Measure).Watched {
		return false
	}
	var noise float64
	if v := row.Value(); v.Kind != result.Exact && row.StdError != nil {
		noise = float64(standardErrors * *row.StdError / v.Best)
	}
	return math.Abs(float64(*row.ApproximateError)) > breakdown+noise
}

// A trouble is where one approximation is broken.
type trouble struct {
	name   string
	places []int
	worst  float64
}

func (l line) troubles() (troubles []trouble) {
	for place, s := range l.sheets {
		if s == nil {
			continue
		}
		for _, row := range s.Rows {
			if !broken(row) {
				continue
			}
			name := strings.TrimSuffix(row.Measure+" for "+string(row.Policy), " for ")
			i := slices.IndexFunc(troubles, func(t trouble) bool { return t.name == name })
			if i < 0 {
				i = len(troubles)
				troubles = append(troubles, trouble{name: name})
			}
			t := &troubles[i]
			t.places = append(t.places, place)
			if off := float64(*row.ApproximateError); math.Abs(off) > math.Abs(t.worst) {
				t.worst = off
			}
		}
	}
	return troubles
}

func (l line) breakdowns() (found []string) {
	for _, t := range l.troubles() {
		found = append(found, fmt.Sprintf("the paper's %s is off by over %g%% at %s = %s, and by %+.0f%% at worst",
			t.name, 100*breakdown, l.path, l.stretches(slices.Compact(t.places)), 100*t.worst))
	}
	return found
}

// stretches names some places on the line, joining neighbours: "1 to 4, 16".
func (l line) stretches(places []int) string {
	var parts []string
	for first := 0; first < len(places); {
		last := first
		for last+1 < len(places) && places[last+1] == places[last]+1 {
			last++
		}
		part := l.at[places[first]]
		if last > first {
			part += " to " + l.at[places[last]]
		}
		parts = append(parts, part)
		first = last + 1
	}
	return strings.Join(parts, ", ")
}
