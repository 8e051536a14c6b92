package decide

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"gonum.org/v1/gonum/mathext"
)

// An outcome is how far the simulation settles which policy is best.
type outcome int

const (
	alone       outcome = iota // no other finishes
	unbounded                  // the leader's score may be infinite
	clearLead                  // it beats every other
	tooFew                     // the run is too short to compare at all
	shortRecord                // a log cannot tell, for the hardware behind it
	heavyRival                 // a rival's score may be infinite, and cannot be shown to be higher
	unresolved                 // the gap is below the resolution of the scores
	hiddenGap                  // more replications would settle it
	allMiss                    // no policy ever met the deadline
	noneMiss                   // the leaders always met it
	equal                      // they scored the same
	untestedGap                // no fault moved the gap
)

// A race is what the simulation shows of two policies or more.
type race struct {
	outcome        outcome
	best, runnerUp Finisher
	tied           []Finisher
	lead           Gap     // over the runner-up
	alpha          float64 // for each pair
	low, high      float64
	obstacle       outcome // what more replications would not overcome, or clearLead
	tie            *tie    // the last gap that the noise hides
	needed         float64 // replications, to settle it
}

// A tie is a gap that the noise hides.
type tie struct {
	stdError, runs float64
	z              float64 // standard errors that a gap must have to show four times in five
	least          float64 // replications, however large the gap
}

// leastAdvice is the fewest replications that are worth asking for.
const leastAdvice = 100

func newTie(gap Gap, runs, alpha float64) *tie {
	const power = 0.8
	// Skewness towards the leader must come down to this. The other way it is no obstacle.
	const harmlessSkew = 0.1
	unskewed := 1 / (harmlessSkew * harmlessSkew) * runs * math.Pow(min(0, gap.Skew), 2)
	return &tie{
		stdError: gap.StdError,
		runs:     runs,
		z:        mathext.NormalQuantile(1-alpha/2) + mathext.NormalQuantile(power),
		least:    max(2*runs, unskewed, leastAdvice),
	}
}

func (t *tie) replications(gap float64) float64 {
	return max(t.least, t.runs*math.Pow(t.z*t.stdError/gap, 2))
}

// compare goes by the paired gap where the scores differ in their last digits only, as when faults are very rare.
func (c *Contest) compare(a, b Finisher) int {
	const lastDigits = 1e-12
	if math.Abs(a.Score-b.Score) < lastDigits*a.Score {
		return cmp.Compare(c.Gap(a, b).Value, 0)
	}
	return cmp.Compare(a.Score, b.Score)
}

// race allows for every pair, since which policy leads was not known beforehand.
func (c *Contest) race(runs float64) *race {
	ranked := slices.Clone(c.Finishers)
	slices.SortStableFunc(ranked, c.compare)
	r := &race{best: ranked[0]}
	if len(ranked) == 1 {
		return r
	}
	pairs := len(ranked) * (len(ranked) - 1) / 2
	r.alpha = sheet.Miss / float64(pairs)
	r.obstacle = clearLead
	r.runnerUp = ranked[1]
	r.lead = c.Gap(r.runnerUp, r.best)
	r.low, r.high, _ = r.lead.Bounds(r.alpha)
	if least := r.leastGap(r.runnerUp, r.lead); least > max(0, r.low) {
		r.low = least
	}
	if r.runnerUp.Unbounded {
		r.high = math.Inf(1)
	}
	for _, other := range ranked[1:] {
		r.weigh(other, c.Gap(other, r.best), runs)
	}
	r.outcome = c.outcomeOf(r, runs)
	return r
}

// leastGap returns how far a rival surely lies behind. Where a heavy tail leaves the paired
// gap in doubt, the two scores may still be so far apart that they need no pairing.
func (r *race) leastGap(rival Finisher, gap Gap) float64 {
	least := gap.atLeast(r.alpha)
	if !gap.Sparse() || rival.Range == nil {
		return least
	}
	rivalLow, _ := rival.Range(r.alpha)
	_, bestHigh := r.best.Range(r.alpha)
	return max(least, rivalLow-bestHigh)
}

// weigh adds a rival to the tied, unless it is beaten.
func (r *race) weigh(rival Finisher, gap Gap, runs float64) {
	beaten := r.leastGap(rival, gap) > 0 && !r.best.Unbounded
	recordAgrees := true
	if gap.Record != nil {
		low, _ := gap.recordBounds(r.alpha)
		recordAgrees = low > 0
	}
	if beaten && recordAgrees {
		return
	}
	r.tied = append(r.tied, rival)
	const farNoisier = 2
	switch {
	case r.best.Unbounded || !(gap.Value > 0):
	case !recordAgrees && (beaten || gap.Record.StdError > farNoisier*gap.StdError):
		r.obstacle = shortRecord
	case rival.Unbounded:
		r.obstacle = heavyRival
	case gap.Value <= gap.Resolution:
		r.obstacle = unresolved
	case gap.StdError > 0:
		r.tie = newTie(gap, runs, r.alpha)
		r.needed = max(r.needed, r.tie.replications(gap.Value-gap.Resolution))
	}
}

func (c *Contest) outcomeOf(r *race, runs float64) outcome {
	switch {
	case r.best.Unbounded:
		return unbounded
	case len(r.tied) == 0:
		return clearLead
	case runs < c.Objective.FewestReplications():
		return tooFew
	case r.obstacle != clearLead:
		return r.obstacle
	case r.needed > 0:
		return hiddenGap
	case c.Objective.IsChance() && r.best.Score == 1:
		return allMiss
	case c.Objective.IsChance() && r.best.Score == 0:
		return noneMiss
	case r.lead.Value == 0:
		return equal
	}
	return untestedGap
}

// leaders returns the indices of the best and of those tied with it.
func (r *race) leaders() []int {
	leaders := []int{r.best.Index}
	for _, f := range r.tied {
		leaders = append(leaders, f.Index)
	}
	return leaders
}

// roundUp keeps two digits of a number of replications.
func roundUp(replications float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(replications))-1)
	return math.Ceil(replications/step) * step
}
