package decide

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A place is how a policy stands to the advised one.
type place struct {
	standing       result.Standing
	gap, low, high *result.Number // as shares of the advised policy's objective; nil if not known
	toSettle       float64        // replications that would settle the standing, or 0
}

// placeOf goes by exact values if they settle it, and else by the simulation.
func (r *ranking) placeOf(policy int) place {
	switch r.advised {
	case nobody:
		return place{standing: result.Unranked}
	case policy:
		return place{standing: result.Advised, gap: sheet.Known(0)}
	}
	if r.Alike != nil && r.Alike(policy, r.advised) {
		return place{standing: result.EquallyGood, gap: sheet.Known(0)}
	}
	p := r.placeExactly(policy)
	settled := p.standing == result.EquallyGood || p.standing == result.Behind
	rival, leader, simulated := r.simulatedPair(policy, r.advised)
	if settled || !simulated {
		return p
	}
	return r.placeBySimulation(rival, leader)
}

func (r *ranking) placeExactly(policy int) place {
	rival, leader, solved := r.exactPair(policy, r.advised)
	if !solved {
		return place{standing: result.Unranked}
	}
	gap := float64(rival.Best - leader.Best)
	doubt := float64(exactDoubt(leader, rival))
	margin := r.Indifference * float64(leader.Best)
	p := place{standing: standingOf(gap-doubt, gap+doubt, margin)}
	if leader.isBound() || rival.isBound() {
		return p
	}
	p.gap = share(gap, float64(leader.Best))
	preciselyEqual := math.Abs(gap) <= doubt && doubt <= negligibleDoubt*float64(leader.Best)
	if preciselyEqual {
		p.standing = result.EquallyGood
	}
	return p
}

func (r *ranking) placeBySimulation(rival, leader Finisher) place {
	gap := r.Gap(rival, leader)
	margin := r.Indifference * leader.Score
	low, high := r.race.sureBounds(rival, gap)
	p := place{standing: standingOf(low, high, margin), gap: share(gap.Value, leader.Score)}
	shownLow, shownHigh, _ := gap.Bounds(r.race.alpha)
	if !math.IsInf(shownHigh, 1) && leader.Score > 0 {
		p.low = share(shownLow, leader.Score)
		p.high = share(shownHigh, leader.Score)
	}
	unseen := gap.unseen(r.race.alpha)
	hiddenByFewEvents := p.standing == result.Undecided && unseen > 0 && gap.Record == nil && margin > gap.Resolution
	if hiddenByFewEvents {
		p.toSettle = roundUp(float64(gap.N) * unseen / (margin - gap.Resolution))
	}
	if gap.Value == 0 && leader.Score == 0 {
		p.gap = nil // neither was seen to fail, so their ratio is not known
	}
	hiddenByNoise := p.standing == result.Undecided && r.race.outcome == hiddenGap && gap.StdError > 0
	room := gap.Value + margin - gap.Resolution
	if hiddenByNoise && room > 0 {
		p.toSettle = roundUp(newTie(gap, float64(r.sheet.Replications), r.race.alpha).replications(room))
	}
	return p
}

// level reports that nothing tells two policies apart, which does not show that they are equal.
func (r *ranking) level(policy, best int) bool {
	rivalRun, leaderRun, simulated := r.simulatedPair(policy, best)
	sameScore := simulated && rivalRun.Score == leaderRun.Score
	rival, leader, solved := r.exactPair(policy, best)
	if !solved {
		return sameScore
	}
	gap := rival.Best - leader.Best
	doubt := exactDoubt(leader, rival)
	bothNearZero := leader.Best <= doubt && gap <= doubt
	if bothNearZero {
		return sameScore || !simulated
	}
	return gap <= min(doubt, negligibleDoubt*leader.Best)
}

func (r *ranking) exactPair(policy, best int) (rival, leader solution, solved bool) {
	rival, rivalSolved := r.solutionOf(policy)
	leader, leaderSolved := r.solutionOf(best)
	return rival, leader, rivalSolved && leaderSolved
}

func (c *Contest) simulatedPair(policy, best int) (rival, leader Finisher, simulated bool) {
	first := slices.IndexFunc(c.Finishers, func(f Finisher) bool { return f.Index == policy })
	second := slices.IndexFunc(c.Finishers, func(f Finisher) bool { return f.Index == best })
	if first < 0 || second < 0 {
		return rival, leader, false
	}
	return c.Finishers[first], c.Finishers[second], true
}

// sureBounds returns what a gap surely lies between, also for the hardware behind a log.
func (r *race) sureBounds(rival Finisher, gap Gap) (low, high float64) {
	// An interval that rests on few events is rough, but not by this factor.
	const roughness = 10
	low, high, trusted := gap.Bounds(r.alpha)
	switch {
	case !trusted && gap.StdError > 0:
		width := high - low
		low -= roughness * width
		high += roughness * width
	case !trusted:
		low = math.Inf(-1)
		high = math.Inf(1)
	}
	low = max(low, r.leastGap(rival, gap))
	if rival.Unbounded {
		high = math.Inf(1)
	}
	if gap.Record != nil {
		recordLow, recordHigh := gap.recordBounds(r.alpha)
		low = min(low, recordLow)
		high = max(high, recordHigh)
	}
	return low, high
}

// standingOf places a gap that lies from low to high.
func standingOf(low, high, margin float64) result.Standing {
	switch {
	case low >= -margin && high <= margin && margin > 0:
		return result.EquallyGood
	case low > 0:
		return result.Behind
	case low >= -margin && margin > 0:
		return result.NoBetter
	}
	return result.Undecided
}

func share(gap, of float64) *result.Number {
	if gap == 0 {
		return sheet.Known(0)
	}
	return sheet.Known(gap / of)
}
