package released

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/task"
	"github.com/faultsim/faultsim/sim/stats"
)

// These are today's names for the columns of a policy, in the releases' order. One that ends in a space begins several.
var (
	ownColumns = []string{
		"completion_time", "reconfigurations", "useful_work", "retrying", "lost_work", "reconfiguring", "checkpointing",
		"restoring", "voting", "waiting", "verifying", "excess", "deadline_miss", "silent_corruption", "one task",
		measures.PricedTime.Name, "section ", "tmr_failure", "tmr_failure_time", "tmr_failure plus its time",
		"regret", "faults_to_confidence", "wrong_verdict", "exposure", "own measure ",
	}
	differenceColumns = []string{"less ", "time less "}
	recordColumns     = []string{"time on record ", "score on record "}
)

// retryColumns returns the names of a retry study's columns.
func retryColumns(at []float64) (names []string) {
	for _, time := range at {
		names = append(names, fmt.Sprint("retry_success at ", time), fmt.Sprint("retry_time at ", time))
	}
	return append(names, "clear_time")
}

func policyName(n *format.Node) string { return n.Get("name").TextOr(n.Get("type").Text) }

// taskColumns returns those of today's columns that the releases had, in their order.
func (p *Point) taskColumns(todays []string) (names []string) {
	var oracles, policies []string
	for _, name := range todays {
		if owner, found := strings.CutSuffix(name, ownColumns[0]); found && strings.HasPrefix(owner, "oracle ") {
			oracles = append(oracles, owner)
		}
	}
	for _, n := range p.root.Get("policies").List() {
		policies = append(policies, fmt.Sprintf("%q: ", policyName(n)))
	}
	take := func(owners []string, kinds ...string) {
		for _, owner := range owners {
			owned := slices.DeleteFunc(slices.Clone(todays), func(name string) bool { return !strings.HasPrefix(name, owner) })
			for _, kind := range kinds {
				names = append(names, ofKind(owned, owner+kind)...)
			}
		}
	}
	take(slices.Concat(oracles, policies), ownColumns...)
	take(policies, differenceColumns...)
	take([]string{""}, "stuck on a record")
	take(policies, recordColumns...)
	return names
}

func ofKind(names []string, kind string) (found []string) {
	for _, name := range names {
		if name == kind || strings.HasSuffix(kind, " ") && strings.HasPrefix(name, kind) {
			found = append(found, name)
		}
	}
	return found
}

// planTask completes the plan of a task study.
func (p *Point) planTask(e study.Experiment, work *shard.Work, machine modules.Machine) error {
	follow := func(sampling task.Sampling) error {
		work.Plan.Sampling, _ = json.Marshal(sampling) // its numbers are finite
		err := e.Follow(work.Plan.Sampling)
		work.Plan.Columns = p.taskColumns(e.Columns().Names)
		return err
	}
	plain := task.Sampling{RecordBlocks: p.recordBlocks(machine)}
	if err := follow(plain); err != nil || p.release == first {
		return err
	}
	weighted := plain
	weighted.Bias = &task.Bias{Chance: 1, Stretch: 1}
	machine.Workload = modules.Workload{Work: dist.Constant{Value: p.meanWork() * p.tasks()}}
	rarity := machine.Rarity()
	if rarity.Chance > 0 { // these two only tell a verdict how rare an unseen event is
		weighted.Bias.Chance = rarity.Chance
		weighted.Bias.Alone = rarity.Alone
	}
	if len(work.Plan.Columns) != work.Tally.Columns() {
		return follow(weighted)
	}
	// Many tasks of random work have the same columns either way. Their counts tell, if there are any.
	randomWork := slices.ContainsFunc(work.Plan.Columns, func(name string) bool { return strings.HasSuffix(name, ": useful_work") })
	canBeEither := randomWork && p.tasks() > 1 && !machine.Redundant() && p.root.Get("objective", "quantile") == nil
	count := p.totalCount(work.Tally, work.Plan.Columns)
	if canBeEither && (!isWhole(count) || count == 0 && rarity.Chance > 0) {
		return follow(weighted)
	}
	return nil
}

// totalCount adds up the reconfigurations, missed deadlines and corrupt results of all tasks.
func (p *Point) totalCount(t *stats.Tally, names []string) (total float64) {
	for column, name := range names {
		kind := name[strings.LastIndex(name, " ")+1:]
		if slices.Contains([]string{"reconfigurations", "deadline_miss", "silent_corruption"}, kind) && !t.Unfinished(column) {
			total += t.Mean(column).Value * float64(t.Mean(column).N) * p.tasks()
		}
	}
	return total
}

func isWhole(x float64) bool {
	const rounding = 1e-12
	return math.Abs(x-math.Round(x)) <= rounding*x
}

// recordBlocks returns the blocks in which a replayed log was resampled, or 0 if it was not.
func (p *Point) recordBlocks(machine modules.Machine) int {
	var replayed bool
	var recorded float64
	for _, m := range machine.Modules {
		if m.Faults.Log != nil {
			replayed = true
			recorded += float64(len(m.Faults.Log.Faults))
		}
	}
	if p.release == first || !replayed || len(p.root.Get("policies").List()) == 1 {
		return 0
	}
	return max(2, int(math.Sqrt(recorded)))
}

func (p *Point) tasks() float64 { return p.root.Get("workload", "tasks").Or(1) }

func (p *Point) meanWork() (work float64) {
	workload, r := p.root.Get("workload"), *p.reader
	if workload.Get("work") != nil {
		return r.Distribution(workload.Get("work")).Mean()
	}
	for _, class := range workload.Get("mix").List() {
		work += workload.Get("instructions").Or(0) * class.Get("share").Or(0) * class.Get("time").Or(0)
	}
	return work
}
