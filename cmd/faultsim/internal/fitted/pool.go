package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// ampleSpares is the largest pool that a scenario may have.
const ampleSpares = 1_000_000

// meanRepair returns the mean time for which a fault kept its module out, or 0 if the log does not show it.
// Open faults are censored. Those of no length count, as each takes a spare in the scenario.
func (j *loggedJob) meanRepair() float64 {
	plain := slices.IndexFunc(j.Active.Fits, isExponential)
	if plain < 0 {
		return 0
	}
	_, active, _ := j.Record.Samples()
	ended, _ := active.Counts()
	var instant int
	for _, fault := range j.Record.Faults {
		if fault.End == fault.Start && !fault.Open {
			instant++
		}
	}
	leftOut := min(instant, len(j.Record.Faults)-len(active))
	return j.Active.Fits[plain].Dist.Mean() * ended / (ended + float64(leftOut))
}

// poolKeys writes an exponential repair: the long-run wait for spares depends only on its mean, and values stay exact.
func (j *loggedJob) poolKeys() string {
	if j.repair == 0 {
		return ""
	}
	return fmt.Sprintf("    spares: spares\n    repair: {mean: %.6g}\n", j.repair)
}

// inRepair returns the mean number of the log's modules that are in repair.
func (j *loggedJob) inRepair() float64 {
	return float64(len(j.Record.Faults)) / j.Record.Until * j.repair
}

func (j *loggedJob) poolFindings() []string {
	if j.repair == 0 {
		return []string{"the log shows no repairs, so spares are unlimited; to size a pool, add spares and repair to the module"}
	}
	findings := []string{fmt.Sprintf("a repair takes %s on average, which keeps about %.2g of these %d modules in repair",
		strings.TrimSpace(fmt.Sprintf("%.4g %s", j.repair, j.Unit)), j.inRepair(), j.Record.Modules)}
	const manyTogether = 1.05
	if float64(len(j.Record.Faults))*j.between/j.Record.Until > manyTogether {
		findings = append(findings, "some faults strike together, and take more spares than drawn ones: "+
			"choose the spares with --set modules.node.replay=true too")
	}
	return findings
}

// sparesFlags returns the flags of run that choose the fewest spares, or "" if there is no pool.
func (j *loggedJob) sparesFlags(model faultModel) string {
	if j.repair == 0 {
		return ""
	}
	const margin, mostSteps = 5, 20
	enough := math.Ceil(2*j.inRepair() + margin*math.Sqrt(j.inRepair()) + margin)
	step := math.Ceil(enough / mostSteps)
	steps := math.Ceil(enough / step)
	flags := fmt.Sprintf("--choose spares=0:%.0f:%.0f --set minimize=spares --set 'require=waiting <= 0.01 * completion_time'",
		steps*step, steps+1)
	flags += " --set 'policies=[{type: checkpoint, interval: daly}]'" // a search for each design would be slow
	if model.aging {                                                  // nothing is solved, so the draws would take many minutes
		return flags + " --set uncertain=null"
	}
	return flags + " --replications 200" // enough for each of many draws
}
