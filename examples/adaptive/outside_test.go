package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const scenario = "unknown-rate.yaml"

// A project is a user's module outside the checkout, with this example and stock faultsim built in it.
type project struct {
	*testing.T
	folder string
}

func newProject(t *testing.T) project {
	p := project{t, filepath.Join(t.TempDir(), "project")}
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(p.folder, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOWORK", "")
	p.run("go", "mod", "init", "example.org/mine")
	p.run("go", "work", "init", ".", checkout)
	p.run("go", "build", "-pgo=off", "-buildvcs=false", "-o", "bin/", ".", "github.com/faultsim/faultsim/cmd/faultsim")
	t.Setenv("PATH", filepath.Join(p.folder, "bin")+string(os.PathListSeparator)+os.Getenv("PATH"))
	return p
}

func (p project) try(program string, arguments ...string) (string, error) {
	command := exec.CommandContext(p.Context(), program, arguments...)
	command.Dir = p.folder
	output, err := command.CombinedOutput()
	return string(output), err
}

func (p project) run(program string, arguments ...string) string {
	p.Helper()
	output, err := p.try(program, arguments...)
	if err != nil {
		p.Fatalf("%s %q: %v\n%s", program, arguments, err, output)
	}
	return output
}

func (p project) expect(text string, parts ...string) {
	p.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			p.Errorf("%q is missing from\n%.2000s", part, text)
		}
	}
}

func TestAsAModuleOfItsOwn(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds two programs")
	}
	built := newProject(t)
	for name, check := range map[string]func(project){
		"it learns": checkLearning, "shards of a sweep": checkShards, "trace": checkTrace, "help": checkHelp,
		"the guide": checkGuide,
	} {
		t.Run(name, func(t *testing.T) { check(project{t, built.folder}) })
	}
}

func checkLearning(p project) {
	var result struct {
		Results []struct {
			Policy, Measure string
			Estimate        float64
		}
	}
	if err := json.Unmarshal([]byte(p.run("mine", "run", scenario, "--json")), &result); err != nil {
		p.Fatal(err)
	}
	times := map[string]float64{}
	for _, row := range result.Results {
		if row.Measure == "completion_time" {
			times[row.Policy] = row.Estimate
		}
	}
	isNearTheInformed := times["adaptive"] > times["told"] && times["adaptive"] < 1.02*times["told"]
	if !isNearTheInformed || times["adaptive"] > 0.9*times["as-planned"] {
		p.Errorf("the mean times are %v", times)
	}
}

// The guide's scenario, its command's arguments, and the output that it shows between two lines of "...".
var guideExample = regexp.MustCompile(`(?s)yaml (\S+)\n(.*?)` + "```" + `.*?\$ \./adaptive (.*?)\n\.{3}\n(.+?)\n\.{3}\n`)

func checkGuide(p project) {
	page, err := os.ReadFile("../../docs/guides/policy.md")
	if err != nil {
		p.Fatal(err)
	}
	example := guideExample.FindStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"))
	if example == nil {
		p.Fatal("the guide has no example")
	}
	file, text, arguments, want := example[1], example[2], example[3], example[4]
	if err := os.WriteFile(filepath.Join(p.folder, file), []byte(text), 0o666); err != nil {
		p.Fatal(err)
	}
	p.expect(p.run("mine", strings.Fields(arguments)...), want)
}

func checkShards(p project) {
	sweep := []string{"run", scenario, "--replications", "200", "--sweep", "policies.adaptive.guess=1h,100h", "--csv"}
	whole := p.run("mine", sweep...)
	p.expect(whole, ",1,adaptive,completion_time,", ",100,adaptive,completion_time,")
	for _, shard := range []string{"0/2", "1/2"} {
		p.expect(p.run("mine", append(sweep, "--out", "saved", "--shard", shard)...), "mine merge saved")
	}
	if merged := p.run("mine", "merge", "saved", "--csv"); merged != whole {
		p.Errorf("the shards give\n%s\nand one run\n%s", merged, whole)
	}
	for _, subcommand := range []string{"merge", "status", "run"} {
		refusal, _ := p.try("faultsim", subcommand, "saved")
		p.expect(refusal, `needs the program "example.org/mine"`, "adaptive")
	}
}

func checkTrace(p project) {
	p.expect(p.run("mine", "trace", scenario, "--policy", "adaptive", "--html", "trace.html"), "reconfigure and roll back")
	page, err := os.ReadFile(filepath.Join(p.folder, "trace.html"))
	if err != nil {
		p.Fatal(err)
	}
	p.expect(string(page), "mine trace "+scenario)
}

func checkHelp(p project) {
	p.expect(p.run("mine", "--help"), "mine run job.yaml")
	p.expect(p.run("mine", "keys", "guess"), "[adaptive]")
	p.expect(p.run("mine", "schema"), `"guess"`)
	p.expect(p.run("mine", "slurm", scenario, "--shards", "2", "--out", "queued", "--dry-run"), filepath.Join("slurm", "mine"))
	refusal, _ := p.try("faultsim", "run", scenario)
	p.expect(refusal, `needs the program "github.com/faultsim/faultsim/examples/adaptive"`)
}
