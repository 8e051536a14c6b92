package scenarios

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
)

const fleet = `study: task
modules:
  - name: node
    kind: cpu
    count: 10
    arrival: {mean: 20}
    permanent: {share: 1}
    spares: 1
    repair: {mean: 5}
workload: {work: 12}
costs: {checkpoint: 0.1, restore: 0.5, reconfigure: 0.3, rejoin: 1.2}
policies:
  - {name: job, type: checkpoint, interval: 1.5}
run: {replications: 300}
`

func TestBadFleetsAreRefusedAtTheirLine(t *testing.T) {
	const policy, pool, lemons = "interval: 1.5", "    spares: 1\n    repair: {mean: 5}\n", "    lemons: {share: 0.1, factor: 2}\n"
	const secondPool = "  - {kind: io, arrival: {mean: 9}, permanent: {share: 1}, spares: 1, repair: 1}\n"
	const task, mission = "{work: 12}", "{work: 12, period: 30}\nat: [90]"
	for want, edits := range map[string][]string{
		"f:14: policies.job.min_copies: is past the count":            {policy, policy + ", min_copies: 11"},
		`f:14: policies.job.min_copies: "0" is out of range`:          {policy, policy + ", min_copies: 0"},
		"f:12: policies.job.min_copies: needs a module with spares":   {policy, policy + ", min_copies: optimal", pool, ""},
		"f:15: policies.job.min_copies: needs just one module":        {policy, policy + ", min_copies: 5", pool, pool + secondPool},
		"f:14: policies.job: needs costs.rejoin":                      {policy, policy + ", min_copies: 9", ", rejoin: 1.2", ""},
		"f:12: policies.job.retire_after: needs a module with spares": {policy, policy + ", retire_after: 2", pool, ""},
		`f:9: modules.node.lemons.factor: "0.5" is out of range`:      {pool, "    lemons: {share: 0.1, factor: 0.5}\n"},
		"f:9: modules.node.lemons: needs an exponential arrival":      {pool, lemons, "{mean: 20}", "{dist: weibull, shape: 2, scale: 20}"},
		"f:9: modules.node.lemons: a mission has no lemons":           {pool, lemons, task, mission, "task", "mission"},
		"f:15: policies.job.min_copies: in a mission":                 {policy, policy + ", min_copies: 9", task, mission, "task", "mission"},
		"f:15: policies.job.retire_after: in a mission":               {policy, policy + ", retire_after: 1", task, mission, "task", "mission"},
	} {
		text := "faultsim: 1\n" + strings.NewReplacer(edits...).Replace(fleet)
		if got := refusal(t, Source{File: "f", Text: []byte(text)}); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyAFleetThatNeitherShrinksNorHasLemonsIsSolved(t *testing.T) {
	for setting, solved := range map[string]bool{
		"policies.job.min_copies=10":                  true,
		"policies.job.min_copies=all":                 true,
		"policies.job.retire_after=never":             true,
		"policies.job.min_copies=9":                   false,
		"modules.node.lemons={share: 0.1, factor: 2}": false,
	} {
		r := mustRun(t, mustOpen(t, fleet, setting, "policies.job.interval=optimal", "run.replications=50"))
		exact := r.Row("job", measures.CompletionTime.Name).Exact != nil
		interval := r.Row("job", "interval")
		if exact != solved || (interval.Exact != nil) != solved {
			t.Errorf("%s: exact is %t, and the interval is %s", setting, exact, asJSON(t, interval))
		}
	}
}

func TestYoungTakesTheRateOfAFullNewFleet(t *testing.T) {
	r := mustRun(t, mustOpen(t, fleet, "policies.job.interval=young", "policies.job.min_copies=3", "modules.node.lemons={share: 0.2, factor: 6}"))
	const rate = 10.0 / 20 * (0.8 + 0.2*6)
	if got, want := float64(*r.Row("job", "interval").Exact), math.Sqrt(2*0.1/rate); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestOptimalReachesAllAndNever(t *testing.T) {
	// Repairs are prompt, and to be a copy short costs a long stop or a tenth of the speed.
	r := mustRun(t, mustOpen(t, fleet, "policies.job.min_copies=optimal", "modules.node.spares=0", "modules.node.repair=0.001", "costs.rejoin=5"))
	if got := *r.Row("job", "min_copies").Estimate; got != 10 {
		t.Errorf("min_copies is %g, want all 10", got)
	}
	// Every repair cures, while half of the new copies are lemons.
	r = mustRun(t, mustOpen(t, fleet, "policies.job.retire_after=optimal", "modules.node.lemons={share: 0.5, factor: 10, cure: 1}"))
	if got := *r.Row("job", "retire_after").Estimate; !math.IsInf(float64(got), 1) {
		t.Errorf("retire_after is %g, want never", got)
	}
}

func TestThePartsOfRandomFleetsAddUp(t *testing.T) {
	for i := range uint64(30) {
		a := author{rand.New(rand.NewPCG(2, i))}
		text := a.levelledJob()
		if i%2 == 0 {
			text = a.sparedJob()
		}
		settings := []string{
			"run.replications=200", "costs.rejoin=0.2", "modules.node.repair={mean: 3}", fmt.Sprint("modules.node.spares=", a.IntN(3)),
			"modules.node.age=" + a.oneOf("new", "in-service"),
			fmt.Sprintf("modules.node.lemons={share: %.2f, factor: %.3g, cure: %.2f}", a.Float64(), a.between(1, 4), a.Float64()),
			"policies.0.min_copies=" + a.oneOf("1", "1", "all"), "policies.0.rejoin=" + a.oneOf("1", "2"),
			"policies.0.retire_after=" + a.oneOf("1", "2", "never"),
		}
		r := mustRun(t, mustOpen(t, text, settings...))
		var sum float64
		for part := range modules.NumParts {
			if row := r.Row("checkpoint", part.String()); row != nil {
				sum += float64(*row.Estimate)
			}
		}
		time := r.Row("checkpoint", measures.CompletionTime.Name)
		if time.Exact != nil || !(math.Abs(sum/float64(*time.Estimate)-1) < 1e-9) {
			t.Errorf("the parts add up to %g: %s\n%s%q", sum, asJSON(t, time), text, settings)
		}
	}
}

func TestRandomFleetsOfEqualCopiesAgreeWithTheSolver(t *testing.T) {
	const fleets, standardErrors = 15, 4 // a false alarm has a chance of 0.1%
	for i := range uint64(fleets) {
		a := author{rand.New(rand.NewPCG(3, i))}
		text, age := a.sparedJob(), "modules.node.age="+a.oneOf("new", "in-service")
		solved, err := mustOpen(t, text, age).Solve(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := mustRun(t, mustOpen(t, text, age, "run.replications=2000", fmt.Sprint("run.seed=", i),
			"modules.node.lemons={share: 0.3, factor: 1, cure: 0.5}", "policies.0.retire_after=2"))
		row, exact := r.Row("checkpoint", measures.CompletionTime.Name), *solved.Row("checkpoint", measures.CompletionTime.Name).Exact
		if math.Abs(float64(*row.Estimate-exact)) > standardErrors*float64(*row.StdError) {
			t.Errorf("want %g, got %s\n%s", exact, asJSON(t, row), text)
		}
	}
}
