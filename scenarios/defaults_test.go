package scenarios

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

const shortest = `faultsim: 1
study: task
unit: h
modules: [{count: 64, arrival: {mean: 1y}}]
workload: {work: 7d}
costs: {checkpoint: 1min, restore: 1min, reconfigure: 5min}
policies: [{type: checkpoint, interval: daly}]
`

func TestAModuleIsACPUWithPermanentFaultsByDefault(t *testing.T) {
	const common = "common: {arrival: {mean: 9d}}"
	for _, c := range []struct{ short, inFull, note string }{
		{"count: 64", "count: 64, kind: cpu, permanent: {share: 1}", "kind: cpu, and permanent faults"},
		{"kind: io, " + common, "kind: io, permanent: {share: 1}, " + common, "permanent faults"},
		{"transient: {share: 1, active: {mean: 1}}", "kind: cpu, transient: {share: 1, active: {mean: 1}}", "kind: cpu"},
	} {
		run := func(module string) *result.Result {
			text := strings.Replace(shortest, "count: 64", module, 1) + "run: {replications: 500}\n"
			s, err := Open(Source{File: "f", Text: []byte(text)})
			if err != nil {
				t.Fatal(err)
			}
			return mustRun(t, s)
		}
		got, want := run(c.short), run(c.inFull)
		note := slices.Index(got.Notes, "by default this assumes "+c.note)
		if note < 0 {
			t.Fatalf("%s: the notes are %q", c.short, got.Notes)
		}
		got.Notes = slices.Concat(got.Notes[:note], got.Notes[note+1:])
		want.Notes = slices.Concat(want.Notes)
		if asJSON(t, got) != asJSON(t, want) {
			t.Errorf("%s gives another result than %s", c.short, c.inFull)
		}
	}
}

func TestAModuleWithNoKindIsCalledCPUInPaths(t *testing.T) {
	for _, path := range []string{"modules.cpu.count", "modules.0.count"} {
		got := refusal(t, Source{File: "f", Text: []byte(shortest + "sweep: {" + path + ": [0]}\n")})
		if !strings.Contains(got, `modules.cpu.count: "0" is out of range`) {
			t.Errorf("%s: %s", path, got)
		}
	}
}
