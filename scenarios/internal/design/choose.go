package design

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// rounding is the relative gap below which two exact values are a tie.
const rounding = 1e-12

// An Entry is a candidate: a design, and what is known of one of its policies.
type Entry struct {
	Design result.Point
	Assessment
	// Paired is how it stands to the policy that is Advised at its design, on the same faults. It may be empty.
	Paired result.Standing
}

// Choose names the best of the candidates at one point of the sweep, and says how the others stand to it.
func (q *Question) Choose(point result.Point, entries []Entry) result.DesignChoice {
	c := result.DesignChoice{
		Point: point, Goal: result.Label(q.Goal()), Maximize: q.Maximize, Indifference: result.Number(q.Indifference),
		Candidates: make([]result.Candidate, len(entries)),
	}
	for i, e := range entries {
		c.Candidates[i] = e.candidate()
		if e.GoalIsTime {
			c.Unit = result.Label(q.unit)
		}
	}
	best := q.best(entries)
	var toSettle float64
	for i, e := range entries {
		rank, replications := q.rank(entries, i, best)
		c.Candidates[i].Rank = rank
		if rank == result.Undecided && e.Standing == result.Undecided {
			replications = max(replications, e.ToSettle)
		}
		toSettle = max(toSettle, replications)
	}
	if toSettle > 0 {
		c.Replications = sheet.Known(roundUp(toSettle))
	}
	if best != nobody {
		c.Best = &c.Candidates[best]
		c.Caveat = result.Label(entries[best].Caveat)
	} else {
		c.Nearest = nearest(c.Candidates)
	}
	c.Text = q.describe(&c)
	return c
}

func (e Entry) candidate() result.Candidate {
	c := result.Candidate{
		Design: e.Design, Policy: result.Label(e.Policy), Standing: e.Standing, Unfinished: e.Unfinished, Requirements: e.Requirements,
		Value: sheet.Known(float64(e.Goal.Best)),
	}
	c.Low, c.High = intervalOf(e.Goal)
	return c
}

// cost is the goal, turned so that less is better.
func (q *Question) cost(e Entry) result.Value {
	v := e.Goal
	if q.Maximize {
		v.Best = -e.Goal.Best
		v.Low = -e.Goal.High
		v.High = -e.Goal.Low
	}
	return v
}

const nobody = -1

// best returns the index of the best entry that surely meets the requirements, or nobody.
func (q *Question) best(entries []Entry) int {
	var meeting []int
	for i, e := range entries {
		if e.Standing == result.Meets && (q.Goal() == "" || e.Goal.HasBest()) {
			meeting = append(meeting, i)
		}
	}
	if meeting == nil {
		return nobody
	}
	tied := least(meeting, func(i int) result.Value { return q.cost(entries[i]) })
	return least(tied, func(i int) result.Value { return entries[i].Objective })[0]
}

// least returns the indexes whose values tie for the least, or all of them if none has a value.
func least(indexes []int, valueOf func(int) result.Value) []int {
	lowest := unknown()
	for _, i := range indexes {
		if v := valueOf(i); !lowest.HasBest() || v.Best < lowest.Best {
			lowest = v
		}
	}
	if !lowest.HasBest() {
		return indexes
	}
	return slices.DeleteFunc(slices.Clone(indexes), func(i int) bool { return valueOf(i).Best != lowest.Best && !isTie(valueOf(i), lowest) })
}

// isTie reports exact values that differ by no more than a negligible error.
func isTie(a, b result.Value) bool {
	if a.Kind != result.Exact || b.Kind != result.Exact {
		return false
	}
	size := min(math.Abs(float64(a.Best)), math.Abs(float64(b.Best)))
	doubt := min(a.Error+b.Error, negligibleError*size) + rounding*size
	return a.Best == b.Best || math.Abs(float64(a.Best-b.Best)) <= doubt
}

// rank says how an entry stands to the best. If its goal leaves that undecided, it gives the replications that would settle it.
func (q *Question) rank(entries []Entry, index, best int) (rank result.Standing, replications float64) {
	e := entries[index]
	switch {
	case index == best:
		return result.Advised, 0
	case e.Standing == result.Fails:
		return result.Unranked, 0
	case best == nobody:
		return result.Undecided, 0
	}
	rival := q.cost(e)
	leader := q.cost(entries[best])
	byObjective := q.Objective != nil && (q.goal == nil || isTie(rival, leader))
	if byObjective {
		rival = e.Objective
		leader = entries[best].Objective
	}
	margin := q.Indifference * math.Abs(float64(leader.Best))
	if math.IsInf(margin, 0) {
		margin = 0
	}
	rank = rankByRanges(rival, leader, margin)
	isPaired := byObjective && entries[best].Paired == result.Advised && e.Design.String() == entries[best].Design.String()
	if isPaired && rank == result.Undecided && e.Paired != "" && e.Paired != result.Unranked {
		rank = e.Paired
	}
	switch {
	case rank == result.Undecided:
		return rank, e.Replications * growthToPart(rival, leader, margin)
	case e.Standing == result.Meets:
		return rank, 0
	case rival.Best < leader.Best:
		return result.Undecided, 0
	}
	return result.Behind, 0
}

func rankByRanges(rival, leader result.Value, margin float64) result.Standing {
	if isTie(rival, leader) {
		return result.EquallyGood
	}
	leastGap := float64(rival.Low - leader.High)
	greatestGap := float64(rival.High - leader.Low)
	switch {
	case leastGap > margin:
		return result.Behind
	case math.IsNaN(leastGap) || leastGap < -margin:
		return result.Undecided
	case greatestGap <= margin:
		return result.EquallyGood
	}
	return result.NoBetter
}

// nearest returns the candidate whose worst miss is the least share of its limit. One that may yet meet them comes first.
func nearest(candidates []result.Candidate) (found *result.Candidate) {
	pool := result.Fails
	if slices.ContainsFunc(candidates, func(c result.Candidate) bool { return c.Standing == result.Undecided && hasValues(c) }) {
		pool = result.Undecided
	}
	for i := range candidates {
		c := &candidates[i]
		if c.Standing == pool && !c.Unfinished && hasValues(*c) && (found == nil || worstMiss(c) < worstMiss(found)) {
			found = c
		}
	}
	return found
}

func hasValues(c result.Candidate) bool { return slices.ContainsFunc(c.Requirements, isMeasuredMiss) }

func isMeasuredMiss(r result.Requirement) bool {
	return r.Standing != result.Meets && r.Value != nil && r.Limit != nil
}

func worstMiss(c *result.Candidate) float64 {
	worst := math.Inf(-1)
	for _, r := range c.Requirements {
		if !isMeasuredMiss(r) {
			continue
		}
		miss := float64(*r.Value - *r.Limit)
		if r.Operator[0] == '>' {
			miss = -miss
		}
		if *r.Limit != 0 {
			miss /= math.Abs(float64(*r.Limit))
		}
		worst = max(worst, miss)
	}
	return worst
}

// roundUp keeps two digits.
func roundUp(x float64) float64 {
	step := max(1, math.Pow(10, math.Ceil(math.Log10(x))-2))
	return math.Ceil(x/step) * step
}
