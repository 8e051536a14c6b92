package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/rogpeppe/go-internal/txtar"
)

// These tests hold the command line to the release. Each lists what some output offers, one
// fact to a line, and wants every fact that the released binary offered. More are welcome.

const releasedData = "testdata/released"

var releasedBinary = flag.String("record-release", "", "rewrite the lists in "+releasedData+" from this released `binary`")

// offer returns faultsim's output, or the released binary's while recording.
func offer(t *testing.T, arguments ...string) string {
	t.Helper()
	if *releasedBinary == "" {
		return output(t, arguments...)
	}
	text, err := exec.Command(*releasedBinary, arguments...).Output()
	if err != nil {
		t.Fatalf("%q: %v", arguments, err)
	}
	return string(text)
}

type facts map[string]bool

func (f facts) add(words ...string) { f[strings.Join(words, " ")] = true }

// holdTo reports each line of a released list that is not among the facts.
func (f facts) holdTo(t *testing.T, list string) {
	t.Helper()
	path := filepath.Join(releasedData, list)
	if *releasedBinary != "" {
		text := strings.Join(slices.Sorted(maps.Keys(f)), "\n") + "\n"
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for fact := range strings.SplitSeq(strings.TrimSpace(readFile(t, path)), "\n") {
		if !f[fact] {
			t.Errorf("%s: released, but now missing: %s", list, fact)
		}
	}
}

// addFields adds the path and type of every field in a stream of JSON values.
func (f facts) addFields(t *testing.T, command, text string) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	for decoder.More() {
		var value any
		if err := decoder.Decode(&value); err != nil {
			t.Fatal(command, err)
		}
		f.addValue(command+" $", value)
	}
}

func (f facts) addValue(path string, value any) {
	f.add(path) // A null promises the field, but no type.
	switch value := value.(type) {
	case map[string]any:
		f.add(path, "object")
		for name, field := range value {
			f.addValue(path+"."+name, field)
		}
	case []any:
		f.add(path, "array")
		for _, item := range value {
			f.addValue(path+"[]", item)
		}
	case string:
		if value == "inf" || value == "-inf" {
			f.add(path, "number")
		} else {
			f.add(path, "string")
		}
	case float64:
		f.add(path, "number")
	case bool:
		f.add(path, "boolean")
	}
}

func (f facts) addColumns(t *testing.T, command, text string) {
	t.Helper()
	header, err := csv.NewReader(strings.NewReader(text)).Read()
	if err != nil {
		t.Fatal(command, err)
	}
	for _, column := range header {
		f.add(command, "column", column)
	}
}

// addRows adds the identity of each row of a result, but not its numbers, which may be corrected.
func (f facts) addRows(t *testing.T, command, text string) {
	t.Helper()
	var result struct {
		Results []struct {
			Policy, Measure string
			At              *result.Number
		}
	}
	if err := json.Unmarshal([]byte(text), &result); err != nil {
		t.Fatal(command, err)
	}
	for _, row := range result.Results {
		identity := strings.TrimSpace(row.Policy + " " + row.Measure)
		if row.At != nil {
			identity += fmt.Sprintf(" at %.6g", float64(*row.At))
		}
		f.add(command, identity)
	}
}

// releasedInputs unpacks the released scenarios and the tables for fit, and returns their folder.
func releasedInputs(t *testing.T) string {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join(releasedData, "inputs.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := txtar.Write(archive, folder); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestReleasedCommandsKeepTheirFlags(t *testing.T) {
	flagLine := regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)( \S+)?  `)
	commands := []string{
		"", "completion bash", "fit", "keys", "list", "merge", "run", "schema",
		"show", "slurm", "solve", "status", "sweep", "trace", "validate",
	}
	offered := facts{}
	for _, command := range commands {
		words := strings.Fields("faultsim " + command)
		help := offer(t, slices.Concat(words[1:], []string{"--help"})...)
		for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
			shorthand, name, value := match[1], match[2], match[3]
			flagName := strings.Join(words, " ") + " " + name
			if value == "" {
				offered.add(flagName, "is a switch")
			} else {
				offered.add(flagName, "takes a value")
			}
			if shorthand != "" {
				offered.add(flagName, "is also", shorthand)
			}
		}
	}
	offered.holdTo(t, "flags.txt")
}

func TestReleasedFlagsStillRepeat(t *testing.T) {
	arguments := []string{
		"solve", filepath.Join(releasedInputs(t), "task-exponential.yaml"),
		"--set", "policies.0.name=first", "--set", "policies.1.name=second",
		"--sweep", "costs.reconfigure=1,2", "--sweep", "workload.work=1,2",
	}
	offered := facts{}
	offered.addRows(t, "solve", offer(t, append(arguments, "--json")...))
	offered.addColumns(t, "solve", offer(t, append(arguments, "--csv")...))
	offered.holdTo(t, "repeated-flags.txt")
}

func TestReleasedKeysRemain(t *testing.T) {
	offered := facts{}
	for _, key := range regexp.MustCompile(`(?m)^\S+`).FindAllString(offer(t, "keys"), -1) {
		offered.add(key)
	}
	offered.holdTo(t, "keys.txt")
}

func TestReleasedScenariosKeepTheirRowsAndFields(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(releasedInputs(t), "*.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	rows := facts{}
	fields := facts{}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		for _, command := range []string{"run", "solve"} {
			result := offer(t, command, file, "--replications", "200", "--json")
			rows.addRows(t, name+" "+command, result)
			fields.addFields(t, command, result)
		}
	}
	rows.holdTo(t, "rows.txt")
	fields.holdTo(t, "result-fields.txt")
}

func TestReleasedColumnsRemain(t *testing.T) {
	folder := releasedInputs(t)
	offered := facts{}
	for _, name := range []string{"task-exponential", "hou-shin-figure-5", "lifetime-tmr"} {
		for _, command := range []string{"run", "solve"} {
			table := offer(t, command, filepath.Join(folder, name+".yaml"), "--replications", "200", "--csv")
			offered.addColumns(t, name+" "+command, table)
		}
	}
	offered.holdTo(t, "columns.txt")
}

func TestReleasedTracesAndFitsKeepTheirFields(t *testing.T) {
	folder := releasedInputs(t)
	offered := facts{}
	for _, name := range []string{"tmr-harsh", "learning-retry", "retry-hou-shin-1", "lifetime-tmr"} {
		offered.addFields(t, "trace", offer(t, "trace", filepath.Join(folder, name+".yaml"), "7", "--json"))
	}
	offered.addFields(t, "fit", offer(t, "fit", filepath.Join(folder, "times.csv"), "--json"))
	offered.addFields(t, "fit --log", offer(t, "fit", "--log", filepath.Join(folder, "log.csv"), "--modules", "4", "--until", "400", "--json"))
	offered.holdTo(t, "trace-and-fit-fields.txt")
}

// The result of a sweep is left out: the release could not read its points back either.
func TestResultsStillUnmarshal(t *testing.T) {
	texts := map[string]string{
		"released": readFile(t, filepath.Join(releasedData, "result.json")),
		"today's":  output(t, "run", filepath.Join(releasedInputs(t), "tmr-votes.yaml"), "--replications", "200", "--json"),
	}
	for name, text := range texts {
		var result result.Result
		if err := json.Unmarshal([]byte(text), &result); err != nil {
			t.Fatal(name, err)
		}
		again, err := json.Marshal(&result)
		if err != nil {
			t.Fatal(name, err)
		}
		written := facts{}
		written.addFields(t, name, text)
		kept := facts{}
		kept.addFields(t, name, string(again))
		for fact := range written {
			if !kept[fact] {
				t.Errorf("lost in reading: %s", fact)
			}
		}
	}
}
