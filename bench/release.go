package main

import (
	"fmt"
	"slices"
)

const (
	// releaseFloor is the least share of the release's speed that faultsim should keep.
	releaseFloor = 0.95
	// precision is the half-width of a 95% interval that is asked for, over its estimate.
	precision = 0.01
)

// A rerun is work that the release does too.
type rerun struct {
	name      string
	arguments []string
	target    float64 // times the release's speed
	// shortfall says what part of the work faultsim left undone, if any. It may be nil.
	shortfall func(*printout) string
}

func releaseTable() table {
	t := table{
		name:     "release",
		title:    "Against the release " + releasedCommit,
		headings: []string{"work", "CPU time", "the release's", "times the release (target)"},
	}
	for _, r := range reruns() {
		t.rows = append(t.rows, row{r.name, r.measure})
	}
	return t
}

func reruns() []rerun {
	return []rerun{
		replicated(scenarioFile("rollback-cluster"), 1e5, 2),
		replicated(scenarioFile("job-three-levels"), 1e4, 2),
		replicated(scenarioFile("servers-weibull-new"), 5e4, 1.5),
		{"solve tmr-harsh at 256 points", []string{"solve", "tmr-harsh", "--sweep", "costs.reconfigure=1:30:256"}, 3, nil},
		{"solve retry-200-alike", []string{"solve", scenarioFile("retry-200-alike")}, 10, unsolved},
		toPrecision("realtime-controller", 3, "deadline_miss"),

		replicated("retry-hou-shin-2", 4e6, releaseFloor),
		replicated("task-exponential", 1e6, releaseFloor),
		replicated("tmr-harsh", 2e5, releaseFloor),
		replicated(scenarioFile("servers-exponential"), 5e4, releaseFloor),
		replicated(scenarioFile("servers-weibull-in-service"), 5e4, releaseFloor),
		replicated(scenarioFile("redundancy-exponential"), 2e5, releaseFloor),
		replicated(scenarioFile("redundancy-weibull-new"), 1e5, releaseFloor),
		replicated(scenarioFile("redundancy-weibull-in-service"), 1e5, releaseFloor),
		{"interval-search", []string{"run", scenarioFile("interval-search")}, releaseFloor, nil},
		{"solve hou-shin-ten", []string{"solve", scenarioFile("hou-shin-ten")}, releaseFloor, nil},
		toPrecision("storage-raid6", releaseFloor, "unreliability"),
		toPrecision("storage-erasure", releaseFloor, "unreliability"),
		toPrecision("lifetime-rare", releaseFloor, "mttf", "unreliability", "unavailability"),
		toPrecision("safety-1oo2", releaseFloor, "unreliability", "unavailability"),
		toPrecision("memory-server", releaseFloor, "mttf", "unreliability"),
	}
}

func replicated(scenario string, replications, target float64) rerun {
	return rerun{name: scenarioName(scenario), arguments: runArguments(scenario, scaled(replications)), target: target}
}

// toPrecision is for rare failures. There the speed of a replication says little: the time to a precise answer counts.
func toPrecision(scenario string, target float64, measures ...string) rerun {
	percent := fmt.Sprintf("%g%%", 100*precision)
	return rerun{
		name:      scenario + " to " + percent,
		arguments: []string{"run", scenario, "--precision", percent},
		target:    target,
		shortfall: func(p *printout) string { return imprecise(p, measures) },
	}
}

func (r rerun) measure(shop *workshop) ([]string, error) {
	ours := invocation(faultsim, r.arguments...)
	released := invocation(release, r.arguments...)
	if err := race(shop, ours, released); err != nil {
		return nil, err
	}
	now, err := ours.printout()
	if err != nil {
		return nil, err
	}
	then, err := released.printout()
	if err != nil {
		return nil, err
	}
	if err := checkSameAnswers(now, then); err != nil {
		return nil, err
	}
	verdict := atLeast(costRatio(released, ours), r.target)
	if r.shortfall != nil {
		if undone := r.shortfall(now); undone != "" {
			verdict += ", but " + undone
		}
	}
	return []string{ours.pace(), released.pace(), verdict}, nil
}

// unsolved names the first row that has no exact value.
func unsolved(p *printout) string {
	if p.first("clear_time") == nil {
		return "clear_time is missing"
	}
	for _, r := range p.Rows {
		if r.Exact == nil {
			return r.Measure + " is not solved"
		}
	}
	return ""
}

// imprecise names the first of the measures that falls short of the precision.
func imprecise(p *printout, measures []string) string {
	for _, measure := range measures {
		if p.first(measure) == nil {
			return measure + " is missing"
		}
	}
	for _, r := range p.Rows {
		if !slices.Contains(measures, r.Measure) {
			continue
		}
		if r.Estimate == nil || r.Low == nil || r.High == nil {
			return r.Measure + " has no interval"
		}
		halfWidth := (*r.High - *r.Low) / 2
		if halfWidth > precision**r.Estimate {
			return fmt.Sprintf("%s reaches only %.3g%%", r.Measure, 100*halfWidth / *r.Estimate)
		}
	}
	return ""
}
