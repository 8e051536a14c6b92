package fit

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// An edge is an age, with a rank that orders what happens at that age.
type edge struct {
	age  float64
	rank int
}

const (
	enteredToFail = iota // a unit that fails as it enters is at risk then
	justBefore           // opens the span of an exact failure
	atAge                // closes a span: a failure or an entry
	justAfter            // opens a span: a unit was seen working
)

func (e edge) compare(other edge) int {
	return cmp.Or(cmp.Compare(e.age, other.age), cmp.Compare(e.rank, other.rank))
}

func (e edge) opens() bool { return e.rank == justBefore || e.rank == justAfter }

// edges returns where the units entered, and after which they may have failed.
func (o Observation) edges() (entry, working edge) {
	entry = edge{o.Entry, atAge}
	working = edge{o.lastWorking(), justAfter}
	if o.Failed && working.age == o.Time {
		working.rank = justBefore
		if o.Entry == o.Time {
			entry.rank = enteredToFail
		}
	}
	return entry, working
}

// A cell is a span in which the curve may fall: an innermost interval of
// Turnbull (1976), with entries as ends too, after Frydman (1994).
type cell struct {
	from, to edge
	survive  float64 // units watched through it and known to have outlived it
	fail     float64 // units known to have failed in it
	hazard   float64 // the chance of failing in it, having reached it
}

// A spread is some failures, each in one of the cells from first up to, but not including, end.
type spread struct {
	first, end int
	count      float64
}

// cells also returns the cells in which right-truncated units had to fail.
func (s Sample) cells() (cells []cell, spreads, truncated []spread) {
	var edges []edge
	for _, o := range s {
		entry, working := o.edges()
		edges = append(edges, entry, working)
		if o.Failed {
			edges = append(edges, edge{o.Time, atAge})
		}
	}
	windows := s.windows()
	for _, w := range windows {
		edges = append(edges, edge{w.to, justAfter})
	}
	slices.SortFunc(edges, edge.compare)
	for i := 1; i < len(edges); i++ {
		if edges[i-1].opens() && !edges[i].opens() {
			cells = append(cells, cell{from: edges[i-1], to: edges[i]})
		}
	}
	firstAfter := func(e edge) int {
		return sort.Search(len(cells), func(i int) bool { return cells[i].to.compare(e) > 0 })
	}
	change := make([]float64, len(cells)+1)
	for _, o := range s {
		entry, working := o.edges()
		first := firstAfter(working)
		change[firstAfter(entry)] += o.Count
		change[first] -= o.Count
		if !o.Failed {
			continue
		}
		end := firstAfter(edge{o.Time, atAge})
		if end == first+1 {
			cells[first].fail += o.Count
		} else {
			spreads = append(spreads, spread{first, end, o.Count})
		}
	}
	for _, w := range windows {
		truncated = append(truncated, spread{firstAfter(edge{w.from, atAge}), firstAfter(edge{w.to, atAge}), w.count})
	}
	watched := 0.0
	for i := range cells {
		watched += change[i]
		cells[i].survive = watched
	}
	return cells, spreads, truncated
}

// settle finds the hazards by expectation and maximisation: it shares each spread
// among its cells, then divides each cell's failures by its units at risk.
// With no spreads, the first round gives Kaplan and Meier's estimate.
// Right truncation hid some units that outlived it, and these are added to those at risk.
func settle(cells []cell, spreads, truncated []spread) {
	const work, fewestRounds, tolerance, nearlyOne = 2e7, 200, 1e-9, 1 - 1e-12
	for i := range cells {
		cells[i].hazard = 1 / float64(len(cells)-i+1)
	}
	logSurvival := make([]float64, len(cells)+1)
	weightChange := make([]float64, len(cells)+1)
	excessChange := make([]float64, len(cells)+1)
	hiddenChange := make([]float64, len(cells)+1)
	for range max(fewestRounds, work/(1+len(cells)+len(spreads)+len(truncated))) {
		for i, c := range cells {
			logSurvival[i+1] = logSurvival[i] + math.Log1p(-min(c.hazard, nearlyOne))
		}
		clear(weightChange)
		clear(excessChange)
		for _, s := range spreads {
			// Of weight units that reach the spread, count fail in it and the excess outlive it.
			weight := s.count / -math.Expm1(logSurvival[s.end]-logSurvival[s.first])
			excess := weight - s.count
			weightChange[s.first] += weight
			weightChange[s.end] -= excess
			excessChange[s.first] += excess
			excessChange[s.end] -= excess
		}
		clear(hiddenChange)
		for _, s := range truncated {
			if hazard := logSurvival[s.first] - logSurvival[s.end]; hazard > 0 {
				hidden := s.count / math.Expm1(hazard)
				hiddenChange[s.first] += hidden
				hiddenChange[s.end] -= hidden
			}
		}
		var weight, excess, hidden, moved float64
		for i := range cells {
			c := &cells[i]
			weight += weightChange[i]
			excess += excessChange[i]
			hidden += hiddenChange[i]
			shared := max(0, weight*min(c.hazard, nearlyOne))
			weight -= shared
			failures := c.fail + shared
			hazard := 0.0
			if c.survive == 0 && failures > tolerance {
				hazard = 1
			} else if c.survive > 0 {
				hazard = failures / (failures + c.survive + max(0, weight-excess) + max(0, hidden))
			}
			moved += math.Abs(hazard - c.hazard)
			c.hazard = hazard
		}
		if moved < tolerance {
			return
		}
	}
}

// ageWithEnoughEntered returns the age by which the square root of the number of units had entered.
// Before it, Turnbull's curve may plunge however large the sample is, since it piles
// failures into cells that few units were watched through. The sample must be sorted by entry.
func (s Sample) ageWithEnoughEntered() (age float64) {
	failures, censored := s.Counts()
	missing := math.Sqrt(failures + censored)
	for _, o := range s {
		age = o.Entry
		missing -= o.Count
		if missing <= 0 {
			break
		}
	}
	return age
}

// turnbull returns the most likely survival curve of a partial sample, for units
// that reached the age from. Each fall has a step at both of its ends.
//
// Once all the units under watch have failed the curve is 0, whatever later entrants
// do. So it starts afresh there, and the stretch with the most failures is returned.
func (s Sample) turnbull() (steps []Step, from float64) {
	s = s.withCertainFailures()
	cells, spreads, truncated := s.cells()
	settle(cells, spreads, truncated)
	byEntry := slices.Clone(s)
	slices.SortFunc(byEntry, func(a, b Observation) int { return cmp.Compare(a.Entry, b.Entry) })
	earliest := 0.0
	if len(spreads) > 0 {
		earliest = byEntry.ageWithEnoughEntered()
	}
	most := -1.0
	for len(byEntry) > 0 {
		start := max(earliest, byEntry[0].Entry)
		var stretch []Step
		survival := 1.0
		end := math.Inf(1)
		for len(cells) > 0 && math.IsInf(end, 1) {
			c := cells[0]
			cells = cells[1:]
			if c.hazard == 0 || c.from.age < start {
				continue
			}
			stretch = append(stretch, Step{c.from.age, survival})
			survival *= 1 - c.hazard
			stretch = append(stretch, Step{c.to.age, survival})
			if c.hazard == 1 {
				end = c.to.age
			}
		}
		later := max(1, sort.Search(len(byEntry), func(i int) bool { return byEntry[i].Entry >= end }))
		failures, _ := byEntry[:later].Counts()
		if failures > most {
			most = failures
			steps = stretch
			from = start
		}
		byEntry = byEntry[later:]
	}
	return steps, from
}
