package uncertain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A candidate is a design with one of its policies, and how it does in each variant.
type candidate struct {
	result.CandidateName
	base   *Base
	draws  []design.Assessment
	probes [][2]design.Assessment
}

// candidatesOf takes the draws of a base that count.
func candidatesOf(b *Base, draws []*sheet.Sheet) (all []candidate) {
	for _, a := range b.assess(b.Nominal) {
		all = append(all, candidate{
			CandidateName: result.CandidateName{Design: b.Design, Policy: result.Label(a.Policy)},
			base:          b,
			probes:        make([][2]design.Assessment, len(b.Probes)),
		})
	}
	for _, draw := range draws {
		for i, a := range b.assess(draw) {
			all[i].draws = append(all[i].draws, a)
		}
	}
	for input, pair := range b.Probes {
		for end, probe := range pair {
			for i, a := range b.assess(probe) {
				all[i].probes[input][end] = a
			}
		}
	}
	return all
}

func unknown() result.Value { return new(result.Row).Solved() }

// assess says how each policy does in one variant. In one that cannot exist, all fail.
func (b *Base) assess(s *sheet.Sheet) (all []design.Assessment) {
	switch {
	case s == nil:
		for _, a := range b.assess(b.Nominal) {
			all = append(all, design.Assessment{Policy: a.Policy, Goal: unknown(), Objective: unknown(), Standing: result.Fails})
		}
		return all
	case b.Question != nil:
		return b.Question.Assess(s, sheet.Miss)
	case b.Nominal.Advice == nil:
		return []design.Assessment{{Goal: unknown(), Objective: unknown(), Standing: result.Meets, MeetsAtBest: true}}
	}
	for _, option := range b.Nominal.Advice.Options {
		policy := result.Label(option.Policy)
		objective := find(s, objectiveOf(b.Nominal.Advice, policy)).Value()
		a := design.Assessment{Policy: option.Policy, Goal: objective, Objective: objective, Standing: result.Meets}
		a.Unfinished = cannotFinish(s, policy)
		a.MeetsAtBest = !a.Unfinished
		if a.Unfinished {
			a.Standing = result.Fails
		}
		all = append(all, a)
	}
	return all
}

func objectiveOf(a *result.Advice, policy result.Label) rowName {
	return nameOf(&result.Row{Policy: policy, Measure: a.Measure, At: a.At})
}

// A contest is the candidates at one point of the sweep.
type contest struct {
	candidates []candidate
	question   *design.Question
	confidence float64
	draws      int
}

// cost is the goal, turned so that less is better. It is NaN if it is not known.
func (c *contest) cost(a design.Assessment) float64 {
	switch {
	case a.Unfinished && !a.Goal.HasBest():
		return math.Inf(1)
	case c.question.Maximize:
		return -float64(a.Goal.Best)
	}
	return float64(a.Goal.Best)
}

// leastCost returns that of a draw's best candidate, among those that meet the requirements there.
// It is infinite if none does, and NaN if one of them has no value.
func (c *contest) leastCost(draw int) float64 {
	least := math.Inf(1)
	for _, one := range c.candidates {
		if a := one.draws[draw]; a.MeetsAtBest {
			least = min(least, c.cost(a))
		}
	}
	return least
}

func (c *contest) prospects() (all []result.Prospect) {
	least := make([]float64, c.draws)
	for draw := range least {
		least[draw] = c.leastCost(draw)
	}
	for _, one := range c.candidates {
		all = append(all, result.Prospect{
			CandidateName: one.CandidateName,
			ChanceBest:    c.chanceBest(one, least),
			ChanceMeets:   c.chanceMeets(one),
			Regret:        c.regret(one, least),
		})
	}
	return all
}

// share returns that of the draws in which something holds, or nil if too many more leave it open.
func (c *contest) share(holds, open int) *result.Number {
	return agreed(float64(holds)/float64(c.draws), float64(holds+open)/float64(c.draws))
}

func (c *contest) chanceBest(one candidate, least []float64) *result.Number {
	const rounding = 1e-12
	var best, open int
	for draw, a := range one.draws {
		cost := c.cost(a)
		margin := (c.question.Indifference + rounding) * math.Abs(least[draw])
		switch {
		case isUnchecked(a):
			open++
		case !a.MeetsAtBest:
		case len(c.candidates) == 1, cost == least[draw], cost <= least[draw]+margin:
			best++
		case math.IsNaN(least[draw]):
			open++
		}
	}
	return c.share(best, open)
}

// isUnchecked reports a standing that is open for want of a value, or of a single event.
func isUnchecked(a design.Assessment) bool {
	return a.Standing == result.Undecided && slices.ContainsFunc(a.Requirements, func(r result.Requirement) bool {
		isAt := func(end *result.Number) bool { return end != nil && *end == *r.Value }
		return r.Standing == result.Undecided && (r.Value == nil || r.Limit == nil || isAt(r.Low) || isAt(r.High))
	})
}

func (c *contest) chanceMeets(one candidate) *result.Number {
	var meets, open int
	for _, a := range one.draws {
		switch {
		case isUnchecked(a):
			open++
		case a.MeetsAtBest:
			meets++
		}
	}
	return c.share(meets, open)
}

// regret leaves out the draws in which no candidate can finish, as no choice could have mended those.
func (c *contest) regret(one candidate, least []float64) *result.Number {
	if c.question.HasRequirements() {
		return nil
	}
	var loss, total float64
	for draw, a := range one.draws {
		if !math.IsInf(least[draw], 1) {
			loss += c.cost(a) - least[draw]
			total += least[draw]
		}
	}
	if total == 0 {
		return nil
	}
	return sheet.Known(loss / math.Abs(total))
}

// choose ranks the candidates by their means over the draws. It also counts the draws that the goal's means leave out.
func (c *contest) choose(point result.Point) (choice result.DesignChoice, leftOut int) {
	goals, leftOut := c.means(func(a design.Assessment) result.Value { return orEndless(a.Goal, a, c.question.Maximize) })
	objectives, _ := c.means(func(a design.Assessment) result.Value { return orEndless(a.Objective, a, false) })
	entries := make([]design.Entry, len(c.candidates))
	for i, one := range c.candidates {
		nominal := one.nominal()
		entries[i] = design.Entry{Design: one.Design, Assessment: design.Assessment{
			Policy:       nominal.Policy,
			Goal:         goals[i],
			GoalIsTime:   nominal.GoalIsTime,
			Objective:    objectives[i],
			Standing:     c.standing(one.draws),
			Unfinished:   !slices.ContainsFunc(one.draws, func(a design.Assessment) bool { return !a.Unfinished }),
			Requirements: c.requirements(one, nominal.Requirements),
			Replications: nominal.Replications,
			ToSettle:     c.toSettle(one.draws),
		}}
	}
	return c.question.Choose(point, entries), leftOut
}

func (one candidate) nominal() design.Assessment {
	all := one.base.assess(one.base.Nominal)
	return all[slices.IndexFunc(all, func(a design.Assessment) bool { return a.Policy == string(one.Policy) })]
}

// orEndless takes the worst for a value that is missing because the task did not finish.
func orEndless(v result.Value, a design.Assessment, maximize bool) result.Value {
	if v.HasBest() || !a.Unfinished {
		return v
	}
	worst := result.Number(math.Inf(1))
	if maximize {
		worst = -worst
	}
	return result.Value{Kind: result.Estimated, Best: worst, Low: worst, High: worst}
}

// means returns each candidate's mean. Among several, a draw in which none can finish would make all means alike, and is left out.
func (c *contest) means(valueOf func(design.Assessment) result.Value) (means []result.Value, leftOut int) {
	values := make([][]result.Value, len(c.candidates))
	for draw := range c.draws {
		tells := func(one candidate) bool {
			a := one.draws[draw]
			return !a.Unfinished || !math.IsInf(float64(valueOf(a).Best), 0)
		}
		if len(c.candidates) > 1 && !slices.ContainsFunc(c.candidates, tells) {
			leftOut++
			continue
		}
		for i, one := range c.candidates {
			values[i] = append(values[i], valueOf(one.draws[draw]))
		}
	}
	for _, own := range values {
		means = append(means, meanOf(own))
	}
	return means, leftOut
}

// meanOf adds the solvers' errors, and the squares of the sampling errors, which are independent from draw to draw.
func meanOf(values []result.Value) result.Value {
	if len(values) == 0 {
		return unknown()
	}
	mean := result.Value{Kind: result.Exact}
	var squares float64
	for _, v := range values {
		mean.Best += v.Best
		if v.Kind == result.Exact {
			mean.Error += v.Error
		} else {
			mean.Kind = result.Estimated
			squares += v.Error * v.Error
		}
	}
	if !mean.HasBest() {
		return unknown()
	}
	mean.Best /= result.Number(len(values))
	mean.Error = (mean.Error + math.Sqrt(squares)) / float64(len(values))
	if math.IsInf(float64(mean.Best), 0) {
		mean.Error = 0
	}
	mean.Low = mean.Best - result.Number(mean.Error)
	mean.High = mean.Best + result.Number(mean.Error)
	return mean
}

// needed returns the number of draws in which a candidate must meet the requirements.
func (c *contest) needed() int {
	const rounding = 1e-9
	return max(1, int(math.Ceil(c.confidence*float64(c.draws)-rounding)))
}

// standing says whether the requirements are met in enough draws.
//
// Noise widens the scatter of the draws, and so pushes more of them out of a majority than into it. Close calls may thus
// count towards meeting, less three times the most that chance can sway their number, but never towards failing.
func (c *contest) standing(draws []design.Assessment) result.Standing {
	const deviations, majority = 3, 0.5
	var meets, fails, closeCalls, closelyMet float64
	for _, a := range draws {
		switch {
		case a.Standing == result.Meets:
			meets++
		case a.Standing == result.Fails:
			fails++
		case isCloseCall(a):
			closeCalls++
			if a.MeetsAtBest {
				closelyMet++
			}
		}
	}
	if c.confidence > majority {
		meets += max(0, closelyMet-deviations*math.Sqrt(closeCalls)/2)
	}
	switch needed := float64(c.needed()); {
	case meets >= needed:
		return result.Meets
	case float64(c.draws)-fails < needed:
		return result.Fails
	}
	return result.Undecided
}

// toSettle returns the replications of a run that would decide enough draws if they are as they seem, or 0.
func (c *contest) toSettle(draws []design.Assessment) float64 {
	var meeting, failing []float64 // what each draw needs
	for _, a := range draws {
		needs := 0.0
		if a.Standing == result.Undecided {
			needs = cmp.Or(a.ToSettle, math.Inf(1))
		}
		if a.MeetsAtBest {
			meeting = append(meeting, needs)
		} else {
			failing = append(failing, needs)
		}
	}
	side, enough := meeting, c.needed()
	if len(meeting) < enough {
		side, enough = failing, c.draws-enough+1
	}
	slices.Sort(side)
	if math.IsInf(side[enough-1], 1) {
		return 0
	}
	return side[enough-1] * float64(c.draws) / runsForDraws
}

// isCloseCall reports that for each open requirement, a true value at the limit would as often come out on either side.
// That does not hold for an event too rare to be seen a few times at the limit, which mostly comes out too low.
func isCloseCall(a design.Assessment) bool {
	const mostSkew = 2
	return !slices.ContainsFunc(a.Requirements, func(r result.Requirement) bool {
		if r.Standing != result.Undecided {
			return false
		}
		if r.Value == nil || r.Limit == nil || r.Low == nil || r.High == nil {
			return true
		}
		below := *r.Value - *r.Low
		above := *r.High - *r.Value
		isEven := max(below, above) <= mostSkew*min(below, above)
		showsAtLimit := above > below && above <= *r.Limit
		return !isEven && !showsAtLimit
	})
}

// requirements gives each one as it stands in the last of the needed draws, counting from the most favourable.
func (c *contest) requirements(one candidate, nominal []result.Requirement) []result.Requirement {
	all := make([]result.Requirement, len(nominal))
	for i, typed := range nominal {
		var checks []result.Requirement
		var alone []design.Assessment
		for _, a := range one.draws {
			check := result.Requirement{Text: typed.Text, Operator: typed.Operator, Limit: typed.Limit, Standing: result.Fails}
			if a.Requirements != nil && !a.Unfinished {
				check = a.Requirements[i]
			}
			checks = append(checks, check)
			alone = append(alone, design.Assessment{
				Standing: check.Standing, MeetsAtBest: slack(check) >= 0, Requirements: []result.Requirement{check},
			})
		}
		slices.SortStableFunc(checks, func(a, b result.Requirement) int { return cmp.Compare(slack(b), slack(a)) })
		all[i] = checks[c.needed()-1]
		all[i].Quantity = fmt.Sprintf("%s in %s of the draws", typed.Quantity, decide.Percent(result.Number(c.confidence)))
		all[i].Standing = c.standing(alone)
	}
	return all
}

// slack returns by how much a requirement is met. Without a value it is the least possible.
func slack(r result.Requirement) float64 {
	switch {
	case (r.Value == nil || r.Limit == nil) && r.Standing == result.Meets:
		return math.Inf(1)
	case r.Value == nil || r.Limit == nil:
		return math.Inf(-1)
	case strings.HasPrefix(r.Operator, ">"):
		return float64(*r.Value - *r.Limit)
	}
	return float64(*r.Limit - *r.Value)
}
