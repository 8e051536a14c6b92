package decide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// conclusion is the ranking in a sentence, and then what to do.
func (r *ranking) conclusion() string {
	text := strings.TrimSpace(r.describeClaim() + " " + r.instruction())
	if r.caveat == "" {
		return text
	}
	return strings.TrimSpace(text + " But " + r.caveat)
}

// A chanceWording has the phrases for an objective that is a chance of failing.
type chanceWording struct{ failure, allFail, noneSucceeded, alwaysSucceeded string }

func (o Objective) wording() chanceWording {
	if o.Mission > 0 {
		return chanceWording{
			failure:         "a failure",
			allFail:         "Every policy fails the mission almost surely.",
			noneSucceeded:   "No policy survived the mission in any replication.",
			alwaysSucceeded: "they survived the mission in every replication.",
		}
	}
	return chanceWording{
		failure:         "a miss",
		allFail:         "Every policy misses the deadline almost surely.",
		noneSucceeded:   "No policy met the deadline in any replication.",
		alwaysSucceeded: "they met the deadline in every replication.",
	}
}

func (r *ranking) describeClaim() string {
	within := Percent(result.Number(r.Indifference))
	switch {
	case r.claim == hopeless:
		return r.Objective.wording().allFail
	case r.claim == tooNoisy:
		return describeNoise(r.advisedAnd(result.Undecided), r.toChoose)
	case r.claim == equallyGood:
		return fmt.Sprintf("%s are equally good: within %s in %s.", r.advisedAnd(result.EquallyGood), within, r.Objective)
	case r.claim == nearlyBest:
		return fmt.Sprintf("%s is best in %s, or within %s of it; %s may be as good.",
			r.Policies[r.advised], r.Objective, within, r.listed(r.standing(result.NoBetter)))
	case r.claim == solvedWinner && r.solvers == silent:
		return fmt.Sprintf("%s is best in %s.", r.Policies[r.advised], r.Objective)
	case r.claim == solvedWinner:
		return sentence(r.describeExactLead())
	}
	return r.describeEvidence()
}

// describeEvidence says what the simulation and the solvers show, with no regard to the indifference.
func (r *ranking) describeEvidence() string {
	const unsolved = "The solvers do not give %s for every policy; use run to compare by it."
	switch {
	case r.solvers == overrule:
		return sentence(r.describeExactLead())
	case r.solvers == confirmTie:
		return r.listed(r.leaders) + " cannot be told apart: their exact values are equal, so more replications would not help."
	case r.race != nil:
		return r.describeRace()
	case r.solvers == level && r.solved[0].isBound():
		return sentence(r.describeSolutions()) + " Use run, which samples rare events, to compare them."
	case r.solvers != silent:
		return sentence(r.describeSolutions())
	case r.noneFinishes():
		return "No policy finishes the task."
	}
	var text string
	if len(r.Policies) == 1 {
		text = r.describeOnlyPolicy()
	}
	if text == "" && r.solved == nil {
		return fmt.Sprintf(unsolved, r.Objective)
	}
	return text
}

func (r *ranking) describeRace() string {
	const byQuantile = "may be infinite; compare by a quantile instead."
	best := r.Policies[r.race.best.Index]
	tie := r.listed(r.leaders) + " cannot be told apart"
	switch r.race.outcome {
	case alone:
		return best + " is the only policy that finishes the task."
	case unbounded:
		return "No policy can be named, as the leader's mean " + byQuantile
	case clearLead:
		return r.describeClearLead()
	case shortRecord:
		return tie + " for the hardware behind this record; that takes a longer log, not more replications."
	case heavyRival:
		return tie + ", but the mean of a rival of " + best + " " + byQuantile
	case unresolved:
		if r.Objective.IsChance() {
			return tie + ": " + r.Objective.wording().failure + " is so rare that its chance is only bounded; run more replications."
		}
		return tie + ": quantiles are resolved to 0.4% of the delay, and the gap is less."
	case tooFew:
		return fmt.Sprintf("These are too few replications to compare %s; run at least %s.", r.Objective, result.Number(r.toSeparate))
	case hiddenGap:
		return describeNoise(r.listed(r.leaders), r.toSeparate)
	case allMiss:
		return r.Objective.wording().noneSucceeded
	case noneMiss:
		return tie + ": " + r.Objective.wording().alwaysSucceeded
	case equal:
		return tie + ": they scored the same in this run, but more replications may meet a fault that parts them."
	default:
		return tie + ": no fault in this run changed the gap between them, but a rarer one may."
	}
}

func (r *ranking) describeClearLead() string {
	best := r.race.best
	runnerUp := r.race.runnerUp
	var where string
	if r.Objective.Mission > 0 {
		where = " at " + r.missionLength()
	}
	if r.Replayed {
		where += " on this record"
	}
	margin := r.describeMargin()
	if !runnerUp.Unbounded && best.Score > 0 {
		margin += " (" + describeShare(r.race.lead.Value/best.Score) + ")"
	}
	return fmt.Sprintf("%s is best in %s%s, ahead of %s by %s.",
		r.Policies[best.Index], r.Objective, where, r.Policies[runnerUp.Index], margin)
}

func (r *ranking) describeMargin() string { return readable.Phrase(r.race.margin(), r.unit()) }

// describeShare words a gap as a share of the best.
func describeShare(share float64) string {
	if share >= 1 {
		return "a factor of " + sheet.Digits(1+share, 2)
	}
	return sheet.Digits(100*share, 2) + "%"
}

func describeNoise(policies string, replications float64) string {
	return fmt.Sprintf("%s cannot be told apart; about %s replications would do it.", policies, sheet.Digits(replications, 2))
}

func (r *ranking) describeOnlyPolicy() string {
	if r.Objective.Mission > 0 {
		return r.describeOnlyMission()
	}
	time := r.sheet.Row(r.Policies[0], measures.CompletionTime)
	if !time.Value().HasBest() {
		return ""
	}
	text := fmt.Sprintf("Under %s the mean completion time is %s", time.Policy, readable.Phrase(time.Row, r.Unit))
	row, found := r.Objective.Row(r.sheet, r.Policies[0])
	if found && row.Row != time.Row && row.Value().HasBest() {
		text += fmt.Sprintf(", and %s is %s", r.Objective, readable.Phrase(row.Row, r.unit()))
	}
	return text + "."
}

func (r *ranking) describeOnlyMission() string {
	row, found := r.Objective.Row(r.sheet, r.Policies[0])
	if !found || !row.Value().HasBest() {
		return ""
	}
	return fmt.Sprintf("Under %s the unreliability over %s is %s.", row.Policy, r.missionLength(), readable.Phrase(row.Row, ""))
}

// describeSolutions words the exact values, of which there must be two.
func (r *ranking) describeSolutions() string {
	if r.solvers == separate || r.solvers == overrule {
		return r.describeExactLead()
	}
	equals, precise := r.exactEquals()
	if precise {
		return fmt.Sprintf("the exact solver puts %s level in %s, at %s", r.listed(equals), r.Objective, r.amount(r.solved[0].Best, 6))
	}
	var most result.Number
	for _, s := range r.solved {
		if slices.Contains(equals, s.policy) {
			most = max(most, s.High)
		}
	}
	return fmt.Sprintf("by the solver, %s cannot be told apart: any gap in %s lies within its own error, and each is at most %s",
		r.listed(equals), r.Objective, r.amount(most, max(2, r.solved[0].Digits(6))))
}

// describeFactor words a mission's exact lead as a ratio, if that is large and both values are more than bounds.
func (r *ranking) describeFactor() (text string, ok bool) {
	const leastFactor = 2 // below it, two digits could hide the lead
	best, next := r.solved[0], r.solved[1]
	if r.Objective.Mission == 0 || best.isBound() || next.isBound() || best.Best <= 0 || next.Best < leastFactor*best.Best {
		return "", false
	}
	return fmt.Sprintf("the exact solver puts %s first: at %s, it fails %s times less often than %s", r.Policies[best.policy],
		r.missionLength(), sheet.Digits(float64(next.Best/best.Best), 2), r.Policies[next.policy]), true
}

func (c *Contest) missionLength() string {
	const digits = 6
	return readable.Time(c.Objective.Mission, c.Unit, digits)
}

func (r *ranking) describeExactLead() string {
	if text, ok := r.describeFactor(); ok {
		return text
	}
	lead := result.Value{Best: r.exactLead(), Error: float64(exactDoubt(r.solved[0], r.solved[1]))}
	return fmt.Sprintf("the exact solver puts %s first, %s ahead of %s",
		r.Policies[r.solved[0].policy], r.amount(lead.Best, lead.Digits(3)), r.Policies[r.solved[1].policy])
}

// instruction says what to use and with which settings. It may be empty.
func (r *ranking) instruction() string {
	if r.advised == nobody {
		return ""
	}
	var use string
	switch r.claim {
	case tooNoisy, unsettled:
		use = "For now, use " + r.Policies[r.advised]
	case equallyGood:
		use = "Use " + r.Policies[r.advised]
	default:
	}
	return describeUse(use, r.settings(r.advised))
}

// describeUse adds the settings to an instruction. Either may be missing.
func describeUse(use string, settings []result.Setting) string {
	var values, ranges []string
	for _, setting := range settings {
		values = append(values, setting.Key+" = "+readable.Value(setting))
		if span := readable.Range(setting); span != "" {
			ranges = append(ranges, setting.Key+" "+span)
		}
	}
	switch {
	case values == nil && use == "":
		return ""
	case values == nil:
		return use + "."
	}
	text := cmp.Or(use, "Run it") + " with " + sheet.Listed(values)
	switch {
	case len(ranges) == 1 && len(values) == 1:
		return text + "; " + readable.Range(settings[0]) + " costs under 1% more."
	case len(ranges) == 1:
		return text + "; " + ranges[0] + " costs under 1% more."
	}
	return text + "."
}

// Percent writes a share that a user gave.
func Percent(share result.Number) string { return (100*share).Rounded(0, 6) + "%" }

// unit returns the objective's.
func (c *Contest) unit() string { return readable.MeasureUnit(c.Objective.Measure().Name, c.Unit) }

func (c *Contest) amount(x result.Number, digits int) string {
	return readable.Time(float64(x), c.unit(), digits)
}

func (c *Contest) listed(policies []int) string { return sheet.Listed(c.names(policies)) }

// advisedAnd lists the advised policy and those that stand so to it.
func (r *ranking) advisedAnd(standing result.Standing) string {
	return r.listed(append([]int{r.advised}, r.standing(standing)...))
}

// sentence makes a sentence of a finding that does not begin with a name.
func sentence(finding string) string { return strings.ToUpper(finding[:1]) + finding[1:] + "." }
