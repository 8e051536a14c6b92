package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// growthCeiling is the most that ten times the job should cost, in time and in memory.
const growthCeiling = 12

// A step is a job that is run at one size, and at ten times that.
type step struct {
	name string
	size int
	// files gives the text of the job's scenario, and of the fault log beside it, if it has one.
	files func(size int) (scenario, log string)
}

func stepTable() table {
	t := table{
		name:     "tenfold",
		title:    "Ten times the job",
		headings: []string{"what grows", "from", "CPU time", "times (target)", "peak memory", "times (target)"},
	}
	for _, s := range []step{
		{"modules", 1000, listedModules},
		{"modules with spares", 1000, sparedModules},
		{"policies", 6, manyPolicies},
		{"points", 300, manyPoints},
		{"draws", 2000, manyDraws},
		{"parameters", 1000, manyParameters},
		{"periods of a mission", 4000, longMission},
		{"rows of a log", 50000, longLog},
	} {
		t.rows = append(t.rows, row{s.name, s.measure})
	}
	return t
}

func (s step) measure(shop *workshop) ([]string, error) {
	small, err := s.prepare(shop, s.size)
	if err != nil {
		return nil, err
	}
	large, err := s.prepare(shop, 10*s.size)
	if err != nil {
		return nil, err
	}
	if err := race(shop, small, large); err != nil {
		return nil, err
	}
	smallPeak, largePeak := median(small.megabytes), median(large.megabytes)
	return []string{
		fmt.Sprint(s.size),
		small.pace() + " to " + large.pace(),
		atMost(costRatio(large, small), growthCeiling),
		fmt.Sprintf("%.0f MB to %.0f MB", smallPeak, largePeak),
		atMost(largePeak/smallPeak, growthCeiling),
	}, nil
}

func (s step) prepare(shop *workshop, size int) (*contender, error) {
	folder, err := os.MkdirTemp(shop.folder, "step")
	if err != nil {
		return nil, err
	}
	scenario, log := s.files(size)
	path := filepath.Join(folder, "scenario.yaml")
	if err := os.WriteFile(path, []byte("faultsim: 1\n"+scenario), 0o600); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(folder, "log.csv"), []byte(log), 0o600); err != nil {
		return nil, err
	}
	c := invocation(faultsim, "run", path)
	c.peakFile = filepath.Join(folder, "peak")
	return c, nil
}

// Parts of a job of 100 hours that meets about ten faults.
const (
	job       = "study: task\nunit: h\nworkload: {work: 100}\ncosts: {checkpoint: 0.01, restore: 0.01, reconfigure: 0.01}\n"
	nodes     = "modules: [{name: node, kind: cpu, count: 1000, arrival: {mean: 1e4}, permanent: {share: 1}}]\n"
	onePolicy = "policies: [{type: checkpoint, interval: 0.1}]\n"
)

func lines(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

// listedModules gives each module a rate of its own, so that none can be lumped with another.
func listedModules(size int) (scenario, log string) {
	modules := lines(size, func(i int) string {
		return fmt.Sprintf("- {name: node%d, kind: cpu, arrival: {mean: %g}, permanent: {share: 1}}", i, 1e4+float64(i)/100)
	})
	return job + onePolicy + "run: {replications: 2000}\nmodules:\n" + modules, ""
}

func sparedModules(size int) (scenario, log string) {
	scenario, log = listedModules(size)
	return strings.ReplaceAll(scenario, "kind: cpu,", "kind: cpu, spares: 1, repair: 5,"), log
}

func manyPolicies(size int) (scenario, log string) {
	policies := lines(size, func(i int) string {
		return fmt.Sprintf("- {name: policy%d, type: checkpoint, interval: %g}", i, 0.2+float64(i)/float64(size))
	})
	return job + nodes + "run: {replications: 20000}\npolicies:\n" + policies, ""
}

func manyPoints(size int) (scenario, log string) {
	sweep := fmt.Sprintf("sweep: {costs.reconfigure: {from: 0.01, to: 1, points: %d}}\n", size)
	return job + nodes + onePolicy + sweep + "run: {replications: 100}\n", ""
}

func manyDraws(size int) (scenario, log string) {
	uncertain := "uncertain: {modules.node.arrival.mean: {between: [5000, 20000]}}\n"
	return job + nodes + onePolicy + uncertain + fmt.Sprintf("run: {replications: 1000, draws: %d}\n", size), ""
}

// manyParameters makes each parameter depend on the one before, and a cost on the last.
func manyParameters(size int) (scenario, log string) {
	parameters := lines(size-1, func(i int) string { return fmt.Sprintf("  p%d: p%d + 1e-6", i+1, i) })
	costly := strings.Replace(job, "reconfigure: 0.01", fmt.Sprintf("reconfigure: p%d", size-1), 1)
	return costly + nodes + onePolicy + "run: {replications: 100}\nparameters:\n  p0: 0.01\n" + parameters, ""
}

// longMission meets a fault in every 400 periods, and mostly survives.
func longMission(size int) (scenario, log string) {
	return fmt.Sprintf(`study: mission
modules: [{kind: cpu, arrival: {rate: 1e-4}, transient: {share: 0.9, active: {mean: 1}}, permanent: {share: 0.1}}]
workload: {work: 10, period: 25}
costs: {reconfigure: 8, checkpoint: 0.2, restore: 0.2}
policies: [{type: checkpoint, interval: 5}]
at: [%d]
run: {replications: 20000}
`, 25*size), ""
}

// longLog replays a record of 1,000 nodes, with a fault in every ten hours.
func longLog(size int) (scenario, log string) {
	rows := lines(size, func(i int) string {
		start := 10*i + i*i%7
		return fmt.Sprintf("n%d,%d,%d", i*37%1000, start, start+2)
	})
	modules := "modules: [{kind: cpu, log: {file: log.csv, modules: 1000}, permanent: {share: 1}}]\n"
	return job + modules + onePolicy + "run: {replications: 2000}\n", "node,start,end\n" + rows
}
