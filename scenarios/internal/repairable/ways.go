package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
)

// A way is one in which a system may come to the brink: so many failures of units and of domains, placed by a pattern.
type way struct {
	pattern int
	wanted  [2]float64 // of each source
}

// A pattern says when the planted failures come, and what becomes of their repairs.
type pattern struct {
	shape   int
	outlast float64 // the chance that a repair is made to outlast the moment: 0, a half or 1
	extra   float64 // failures of units beyond those that must count at the moment
	slowing float64 // the factor on the hazard of all repairs that begin within the shape; 0 for none
	earlier bool    // those may come at any time, which leaves a young unit in service
}

// earlierShare returns the chance that a seed of some source is placed anywhere.
func (p pattern) earlierShare(w way, source int) float64 {
	if !p.earlier || source != ofUnits {
		return 0
	}
	return p.extra / w.wanted[ofUnits]
}

// A layout is the ways to a target, and the cells in which its times are drawn. It follows from the system alone.
type layout struct {
	target   Target
	ageEdges []float64 // from 0
	shapes   []shape
	patterns []pattern
	ways     []way // the first plants nothing; those of one pattern stand together

	// A moment is a whole number of periods and a phase, which is a share of one.
	period                  float64
	periodEdges, phaseEdges []float64
}

func newLayout(r Redundancy, target Target) *layout {
	l := &layout{target: target}
	l.cutMoments(r)
	repairEdges, windows := r.repairEdges(target.Quantity), r.queueWindows(target)
	ages := r.favoursTheYoung(target)
	l.cutAges(slices.Concat(repairEdges, windows), ages)
	l.addIndependentPatterns(r, repairEdges[len(repairEdges)-1], ages)
	for _, window := range windows {
		l.addQueuePatterns(r, window)
	}
	l.ways = []way{{}} // with the first pattern, which slows nothing
	brinks := r.brinks(target.Quantity)
	for i, p := range l.patterns {
		for _, brink := range brinks {
			l.ways = append(l.ways, way{pattern: i, wanted: [2]float64{brink[ofUnits] + p.extra, brink[ofDomains]}})
		}
	}
	return l
}

// highestLevel returns the most units that must be down at the moment.
func (r Redundancy) highestLevel(q Quantity) int {
	if q == Downtime {
		return r.spares() + 1
	}
	return r.spares()
}

// levels returns the numbers of units down from which one more failure can be fatal, or at which the system is down.
func (r Redundancy) levels(q Quantity) []int {
	const mostByCoverage = 4
	levels := []int{r.highestLevel(q)}
	if q == Downtime {
		return levels
	}
	var uncovered float64
	for down := 0; down < min(r.spares(), len(r.Coverage)) && len(levels) <= mostByCoverage; down++ {
		if share := 1 - r.CoverageAt(down+1); share > uncovered {
			uncovered = share
			levels = append(levels, down)
		}
	}
	if r.Common != nil {
		levels = append(levels, max(0, r.spares()-r.CommonSize+1))
	}
	return levels
}

// brinks returns the numbers of failures, of units and of domains, that add up to one of the levels.
func (r Redundancy) brinks(q Quantity) (brinks [][2]float64) {
	const mostCounts = 6
	for _, level := range r.levels(q) {
		var mostDomains float64
		if r.Common != nil {
			mostDomains = math.Ceil(float64(level) / float64(r.CommonSize))
		}
		for step := range mostCounts + 1 {
			domains := math.Round(mostDomains * float64(step) / mostCounts)
			units := max(0, float64(level)-domains*float64(r.CommonSize))
			if brink := [2]float64{units, domains}; !slices.Contains(brinks, brink) {
				brinks = append(brinks, brink)
			}
		}
	}
	return brinks
}

// turns returns how many units each crew has to repair at the highest level.
func (r Redundancy) turns(q Quantity) float64 {
	return max(1, math.Ceil(float64(r.highestLevel(q))/float64(r.Crews)))
}

// repairEdges cut the times for which a repair lasts into cells, as far as such times matter.
func (r Redundancy) repairEdges(q Quantity) []float64 {
	const firstHazard, growth, leastStep, lastHazard, negligible = 0.125, 1.25, 0.25, 700, 12
	if !r.repairs() {
		return []float64{0, math.Inf(1)}
	}
	// Behind a long repair, a queue grows until it is fatal. That makes the long ones count for more.
	fatalWait := float64(r.highestLevel(q)) / r.failureRate()
	law, edges := hazard.Of(r.Repair), []float64{0}
	greatest := math.Inf(-1)
	for h := firstHazard; h < lastHazard; h = max(h+leastStep, h*growth) {
		age := law.AgeAt(h)
		if age <= edges[len(edges)-1] || math.IsInf(age, 1) {
			continue
		}
		edges = append(edges, age)
		logShare := math.Log(age) - h
		if r.turns(q) > 1 {
			logShare += (r.turns(q) - 1) * math.Log(min(age, fatalWait))
		}
		greatest = max(greatest, logShare)
		if logShare < greatest-negligible {
			break
		}
	}
	return edges
}

// queues reports that units may wait for a crew on the way to the highest level.
func (r Redundancy) queues(q Quantity) bool {
	return r.repairs() && r.Repair.Mean() > 0 && r.turns(q) > 1
}

// longestBacklog returns how long before the moment the crews may have become busy.
func (r Redundancy) longestBacklog(q Quantity) float64 {
	const overTurns = 3
	edges := r.repairEdges(q)
	return max(edges[len(edges)-1], overTurns*r.turns(q)*r.Repair.Mean())
}

// queueWindows returns the lengths of time in which a queue may have built up.
func (r Redundancy) queueWindows(target Target) (windows []float64) {
	const mostWindows = 16
	if !r.queues(target.Quantity) {
		return nil
	}
	shortest := min(r.Repair.Mean(), target.To)
	longest := min(r.longestBacklog(target.Quantity), target.To)
	ratio := max(math.Sqrt2, math.Pow(longest/shortest, 1.0/mostWindows))
	for window := shortest; window < longest*ratio; window *= ratio {
		windows = append(windows, window)
	}
	return windows
}

// favoursTheYoung reports that a repaired unit fails much sooner than the others, and that few would be seen unless planted.
func (r Redundancy) favoursTheYoung(target Target) bool {
	const muchSooner, fewFailures = 1.5, 20
	if !r.repairs() || r.Repair.Mean() == 0 {
		return false
	}
	later := hazard.Of(r.Failure)
	first := later
	if target.InService {
		first = later.Residual()
	}
	youth := r.Repair.Mean()
	failures := float64(r.Units) * first.By(target.To)
	return later.By(youth)/youth > muchSooner*first.By(target.To)/target.To && failures < fewFailures
}

func (l *layout) cutAges(edges []float64, toTheStart bool) {
	const growth = 4
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for toTheStart && edges[len(edges)-1] < l.target.To {
		edges = append(edges, growth*edges[len(edges)-1])
	}
	l.ageEdges = edges
}

// addShape returns the index of a shape whose value in each cell of ages is given by its ends.
func (l *layout) addShape(cover func(from, to float64) float64) int {
	var s shape
	for cell := 1; cell < len(l.ageEdges); cell++ {
		s = append(s, cover(l.ageEdges[cell-1], l.ageEdges[cell]))
	}
	l.shapes = append(l.shapes, s)
	return len(l.shapes) - 1
}

// addIndependentPatterns adds those in which each outage lasts for its own repair.
func (l *layout) addIndependentPatterns(r Redundancy, longestRepair float64, favoursTheYoung bool) {
	own := l.addShape(func(from, to float64) float64 {
		switch {
		case !r.repairs():
			return 1
		case from >= longestRepair:
			return 0
		}
		return (dist.Survival(r.Repair, from) + dist.Survival(r.Repair, (from+to)/2)) / 2
	})
	l.patterns = append(l.patterns, pattern{shape: own, outlast: 1})
	if r.Common != nil && r.repairs() { // part of a domain may be back, or have been down already
		l.patterns = append(l.patterns, pattern{shape: own, outlast: 0.5}, pattern{shape: own, outlast: 1, extra: 1})
	}
	if favoursTheYoung {
		for _, extra := range []float64{1, 2} {
			l.patterns = append(l.patterns, pattern{shape: own, outlast: 1, extra: extra, earlier: true})
		}
	}
}

// addQueuePatterns adds those in which failures come within a window, and wait: for one long repair, or for many.
func (l *layout) addQueuePatterns(r Redundancy, window float64) {
	within := l.addShape(func(from, _ float64) float64 {
		if from < window {
			return 1
		}
		return 0
	})
	l.patterns = append(l.patterns, pattern{shape: within, outlast: 1}, pattern{shape: within, outlast: 0.5, extra: 1})
	if r.Common != nil {
		l.patterns = append(l.patterns, pattern{shape: within, outlast: 0.5})
	}
	l.addBusyPattern(r, pattern{shape: within}, window/r.Repair.Mean()-1)
	const longQueue = 4
	if _, fixed := r.Repair.(dist.Constant); fixed || r.turns(l.target.Quantity) < longQueue {
		return
	}
	for _, slowing := range []float64{0.6, 0.3, 0.12} {
		l.addBusyPattern(r, pattern{shape: within, slowing: slowing}, window/r.slowedRepair(slowing, window)-1)
	}
}

// addBusyPattern adds one whose failures make up for so many repairs by each crew, unless those are far too many.
func (l *layout) addBusyPattern(r Redundancy, busy pattern, repairsEach float64) {
	const mostOverLevel = 4
	busy.extra = math.Round(float64(r.Crews) * max(0, repairsEach))
	if busy.extra <= mostOverLevel*float64(r.highestLevel(l.target.Quantity)) {
		l.patterns = append(l.patterns, busy)
	}
}

// slowedRepair returns about how long a repair takes, up to a limit, if its hazard is multiplied by a factor.
func (r Redundancy) slowedRepair(slowing, limit float64) (mean float64) {
	const levels = 32
	law := hazard.Of(r.Repair)
	for i := range levels {
		mean += min(limit, law.AgeAt(-math.Log((float64(i)+0.5)/levels)/slowing)) / levels
	}
	return mean
}

// cutMoments makes the cells finer where the rate may change fast: early on, and after each inspection.
func (l *layout) cutMoments(r Redundancy) {
	const evenCells, growth, mostEarlyCells, negligible = 16, 4, 60, 1e-5
	length := l.target.To - l.target.From
	l.period = length
	if r.hiddenShare() > 0 {
		l.period = min(length, r.Inspection)
	}
	periods := math.Ceil(length / l.period * (1 - 1e-12))
	l.periodEdges = []float64{0}
	for edge := 1.0; edge < periods; edge = min(2*edge, edge+math.Ceil(periods/evenCells)) {
		l.periodEdges = append(l.periodEdges, edge)
	}
	l.periodEdges = append(l.periodEdges, periods)

	l.phaseEdges = []float64{0}
	for cell := range evenCells {
		l.phaseEdges = append(l.phaseEdges, float64(cell+1)/evenCells)
	}
	matters := func(phase float64) bool {
		early := func(d dist.Dist) bool { return d != nil && d.CDF(phase*l.period) > negligible*d.CDF(l.period) }
		return early(r.Failure) || early(r.Common)
	}
	for phase := 1.0 / evenCells; matters(phase) && len(l.phaseEdges) < evenCells+mostEarlyCells; phase /= growth {
		l.phaseEdges = slices.Insert(l.phaseEdges, 1, phase/growth)
	}
}
