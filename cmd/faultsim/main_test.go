package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/rivo/uniseg"
	"github.com/rogpeppe/go-internal/testscript"
)

const root = "../.."

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"faultsim": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", RequireExplicitExec: true, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGUMENTS... runs faultsim and checks its exit code.
		"exits": func(ts *testscript.TestScript, _ bool, arguments []string) {
			if err := ts.Exec("faultsim", arguments[1:]...); err == nil || err.Error() != "exit status "+arguments[0] {
				ts.Fatalf("got %v, want exit status %s", err, arguments[0])
			}
		},
	}})
}

func output(t *testing.T, arguments ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	program := exec.CommandContext(t.Context(), "faultsim", arguments...)
	program.Stdout = &stdout
	program.Stderr = &stderr
	if err := program.Run(); err != nil {
		t.Fatalf("%q: %v: %s", arguments, err, &stderr)
	}
	return stdout.String()
}

func TestTablesFitTheScreen(t *testing.T) {
	const mostLines = 35
	longName := "policies.0.name=" + strings.Repeat("長", 70)
	text := output(t, "list") + output(t, "keys") + output(t, "run", "task-exponential", "--set", longName)
	for _, name := range scenarios.List() {
		s, err := scenarios.Load(name, "run.replications=300")
		if err != nil {
			t.Fatal(err)
		}
		r, err := s.Run(t.Context(), scenarios.Options{})
		var summary, all strings.Builder
		if err != nil || report.Summary(&summary, r) != nil || report.All(&all, r) != nil {
			t.Fatal(name, err)
		}
		if strings.Count(summary.String(), "\n") > mostLines {
			t.Errorf("too long:\n%s", &summary)
		}
		text += summary.String() + all.String()
	}
	for line := range strings.Lines(text) {
		if uniseg.StringWidth(line) > report.Width {
			t.Errorf("too wide: %s", line)
		}
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
