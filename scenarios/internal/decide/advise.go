package decide

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// An adviser sets every policy against the one to use.
type adviser struct {
	*Contest
	sheet   *sheet.Sheet
	ranking *ranking // nil if no policies were compared by simulation
	advice  *result.Advice
}

// advise goes by the sheet's decision, which must be made.
func (c *Contest) advise(s *sheet.Sheet, r *ranking) *result.Advice {
	a := adviser{Contest: c, sheet: s, ranking: r}
	a.advice = &result.Advice{Measure: c.Objective.Measure().Name, At: c.Objective.At(), Indifference: result.Number(c.Indifference)}
	best := a.leader()
	if best >= 0 {
		best = a.fastestOfLevel(best)
		a.advice.Policy = result.Label(c.Policies[best])
	}
	if best >= 0 && c.Caveat != nil {
		a.advice.Caveat = result.Label(c.Caveat(c.Policies[best]))
	}
	for i, name := range c.Policies {
		option := result.Option{Policy: name, Standing: result.Unranked}
		switch {
		case i == best:
			option.Standing = result.Advised
			option.Gap = sheet.Known(0)
		case best >= 0:
			a.place(&option, i, best)
		}
		if c.Settings != nil {
			option.Settings = c.Settings[i]
		}
		a.advice.Options = append(a.advice.Options, option)
	}
	return a.advice
}

// leader returns the index of the best policy, or -1 if none can be named.
func (a *adviser) leader() int {
	d := a.sheet.Decision
	rows, solved := a.exactRows(a.sheet)
	solved = solved && len(rows) > 0 && !math.IsInf(float64(*rows[0].Exact), 1)
	switch {
	case a.sheet.Replications > 0 && len(a.Finishers) == 0:
		return -1
	case len(a.Policies) == 1:
		return 0
	case d != nil && a.ranking.standing == allMiss || d == nil && a.allMissExactly(a.sheet):
		return -1
	case solved && (d == nil || len(d.Tied) > 0):
		return slices.Index(a.Policies, string(rows[0].Policy))
	case d == nil:
		return -1
	case !solved && slices.Contains([]standing{unbounded, tooFew}, a.ranking.standing):
		return -1
	}
	return slices.Index(a.Policies, d.Best)
}

// allMissExactly reports that by the solver no policy has a real chance to meet the deadline.
func (c *Contest) allMissExactly(s *sheet.Sheet) bool {
	const almostSurely = 0.999
	rows, solved := c.exactRows(s)
	return c.Objective.Deadline && solved && len(rows) > 0 && *rows[0].Exact > almostSurely
}

// fastestOfLevel lets the mean time choose among policies that are level in a deadline or a quantile.
func (a *adviser) fastestOfLevel(leader int) int {
	meanTime := func(i int) result.Number {
		row := a.sheet.Row(a.Policies[i], measures.CompletionTime)
		return *cmp.Or(row.Exact, row.Estimate, sheet.Known(math.Inf(1)))
	}
	fastest := leader
	for i := range a.Policies {
		if !a.Objective.IsMeanTime() && i != leader && a.level(i, leader) && meanTime(i) < meanTime(fastest) {
			fastest = i
		}
	}
	return fastest
}

// level reports that nothing tells two policies apart.
func (a *adviser) level(i, best int) bool {
	rivalRun, leaderRun, simulated := a.simulatedPair(i, best)
	sameScore := simulated && rivalRun.Score == leaderRun.Score
	rival, leader, solved := a.exactPair(i, best)
	if !solved {
		return sameScore
	}
	gap, doubt := *rival.Exact-*leader.Exact, exactDoubt(leader, rival)
	if bothNearZero := *leader.Exact <= doubt && gap <= doubt; bothNearZero {
		return sameScore || !simulated
	}
	return gap <= min(doubt, negligibleDoubt**leader.Exact)
}

func (a *adviser) exactPair(i, best int) (rival, leader sheet.Row, solved bool) {
	rival, rivalSolved := a.exactRow(a.sheet, a.Policies[i])
	leader, leaderSolved := a.exactRow(a.sheet, a.Policies[best])
	return rival, leader, rivalSolved && leaderSolved
}

func (a *adviser) simulatedPair(i, best int) (rival, leader Finisher, simulated bool) {
	first := slices.IndexFunc(a.Finishers, func(f Finisher) bool { return f.Index == i })
	second := slices.IndexFunc(a.Finishers, func(f Finisher) bool { return f.Index == best })
	if first < 0 || second < 0 {
		return rival, leader, false
	}
	return a.Finishers[first], a.Finishers[second], true
}

// place sets policy i against the best: by exact values if they settle it, and else by the simulation.
func (a *adviser) place(option *result.Option, i, best int) {
	if rival, leader, solved := a.exactPair(i, best); solved {
		gap, doubt := float64(*rival.Exact-*leader.Exact), float64(exactDoubt(leader, rival))
		option.Gap = share(gap, float64(*leader.Exact))
		option.Standing = standingOf(gap-doubt, gap+doubt, a.Indifference*float64(*leader.Exact))
		if a.level(i, best) {
			option.Standing = result.EquallyGood
		}
		if option.Standing == result.EquallyGood || option.Standing == result.Behind {
			return
		}
	}
	if rival, leader, simulated := a.simulatedPair(i, best); simulated {
		a.placeBySimulation(option, rival, leader)
	}
}

func (a *adviser) placeBySimulation(option *result.Option, rival, leader Finisher) {
	gap := a.Gap(rival, leader)
	margin := a.Indifference * leader.Score
	option.Gap = share(gap.Value, leader.Score)
	low, high := a.sureBounds(rival, gap)
	if shownLow, shownHigh, _ := gap.Bounds(a.ranking.alpha); !math.IsInf(shownHigh, 1) && leader.Score > 0 {
		option.Low = share(shownLow, leader.Score)
		option.High = share(shownHigh, leader.Score)
	}
	option.Standing = standingOf(low, high, margin)
	sameEveryTime := gap.Value == 0 && gap.StdError == 0 && leader.Score > 0 && a.sheet.Replications >= leastAdvice
	if sameEveryTime && (gap.Record == nil || gap.Record.StdError == 0) {
		option.Standing = result.EquallyGood
	}
	noise := option.Standing == result.Undecided && a.ranking.standing == hiddenGap && gap.StdError > 0
	if room := gap.Value + margin - gap.Resolution; noise && room > 0 {
		needed := roundUp(newTie(gap, float64(a.sheet.Replications), a.ranking.alpha).replications(room))
		a.advice.Replications = new(max(result.Number(needed), *cmp.Or(a.advice.Replications, sheet.Known(0))))
	}
}

// sureBounds returns what a gap surely lies between, also for the hardware behind a log.
func (a *adviser) sureBounds(rival Finisher, gap Gap) (low, high float64) {
	// An interval that rests on few events is rough, but not by this factor.
	const roughness = 10
	low, high, trusted := gap.Bounds(a.ranking.alpha)
	switch {
	case !trusted && gap.StdError > 0:
		width := high - low
		low, high = low-roughness*width, high+roughness*width
	case !trusted:
		low, high = math.Inf(-1), math.Inf(1)
	}
	low = max(low, a.ranking.leastGap(rival, gap))
	if rival.Unbounded {
		high = math.Inf(1)
	}
	if gap.Record != nil {
		recordLow, recordHigh := gap.recordBounds(a.ranking.alpha)
		low, high = min(low, recordLow), max(high, recordHigh)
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

// Standing returns the names of the policies with some standings, the advised one first.
func Standing(a *result.Advice, standings ...result.Standing) (names []string) {
	for _, standing := range standings {
		for _, option := range a.Options {
			if option.Standing == standing {
				names = append(names, option.Policy)
			}
		}
	}
	return names
}
