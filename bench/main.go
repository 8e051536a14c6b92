// Bench runs faultsim and its peers on the same models, checks that all agree with
// the exact values, and prints the ratios of their CPU times. Run it in its own folder.
//
// It needs g++, and Debian's libsystemc-dev and python3-simpy3.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/faultsim/faultsim/scenarios"
)

var (
	scale  = flag.Float64("scale", 1, "multiply the replications by this")
	rounds = flag.Int("rounds", 5, "how often to run each; the median counts")
	python = flag.String("python", "/usr/bin/python3", "a Python that has SimPy")
)

// A contender's replications are its share of those of faultsim, so that each runs for about as long.
type contender struct {
	name    string
	share   float64
	command func(model, replications string) []string
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := compare(); err != nil {
		log.Fatal(err)
	}
}

func compare() error {
	folder, err := os.MkdirTemp("", "faultsim-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	built := func(name string) string { return filepath.Join(folder, name) }
	for _, build := range [][]string{
		{"go", "build", "-o", built("faultsim"), "../cmd/faultsim"},
		{"g++", "-std=c++17", "-O2", "-o", built("loop"), "peers/loop.cpp"},
		{"g++", "-std=c++17", "-O2", "-o", built("sc"), "peers/systemc.cpp", "-lsystemc"},
	} {
		if _, _, err := run(build, ""); err != nil {
			return err
		}
	}
	peer := func(program ...string) func(string, string) []string {
		return func(model, replications string) []string { return append(program, model, replications) }
	}
	contenders := []contender{
		{"faultsim", 1, func(model, replications string) []string {
			return []string{built("faultsim"), "run", model, "--json", "--workers", "1", "--replications", replications}
		}},
		{"SimPy", 0.01, peer(*python, "peers/simpy_peer.py")}, {"SystemC", 0.25, peer(built("sc"))}, {"C++ loop", 2, peer(built("loop"))},
	}
	fmt.Printf("%-18s %-10s %22s %16s\n", "model", "simulator", "replications / CPU s", "faultsim is")
	for _, model := range []struct {
		name         string
		replications float64
	}{{"retry-hou-shin-2", 1e7}, {"task-exponential", 3e6}, {"tmr-harsh", 1e6}} {
		if err := race(model.name, model.replications**scale, contenders); err != nil {
			return fmt.Errorf("%s: %w", model.name, err)
		}
	}
	return nil
}

// race lets the contenders take turns, so that a busy spell slows them all alike.
func race(model string, replications float64, contenders []contender) error {
	tables, err := policyTables(model)
	if err != nil {
		return err
	}
	var exact scenarios.Result
	speeds := make([][]float64, len(contenders))
	for range *rounds {
		for i, c := range contenders {
			n := math.Ceil(replications * c.share)
			output, took, err := run(c.command(model, strconv.FormatFloat(n, 'f', 0, 64)), tables)
			switch {
			case err != nil:
			case i == 0: // it exits with 1 if it disagrees with its solver
				err = json.Unmarshal(output, &exact)
			default:
				err = check(string(output), &exact)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			speeds[i] = append(speeds[i], n/took.Seconds())
		}
	}
	for i, c := range contenders {
		ratios := make([]float64, *rounds)
		for round := range ratios {
			ratios[round] = speeds[0][round] / speeds[i][round]
		}
		fmt.Printf("%-18s %-10s %22.0f %15.3gx\n", model, c.name, median(speeds[i]), median(ratios))
	}
	return nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func run(command []string, input string) (output []byte, cpu time.Duration, err error) {
	c := exec.Command(command[0], command[1:]...)
	c.Stdin, c.Stderr, c.Env = strings.NewReader(input), os.Stderr, append(os.Environ(), "SC_COPYRIGHT_MESSAGE=DISABLE")
	if output, err = c.Output(); err != nil {
		return nil, 0, fmt.Errorf("%s: %w", command[0], err)
	}
	return output, c.ProcessState.UserTime() + c.ProcessState.SystemTime(), nil
}

// check holds each line of a peer (policy, measure, at, mean, standard error) to the exact value.
func check(output string, exact *scenarios.Result) error {
	for line := range strings.SplitSeq(strings.TrimSpace(output), "\n") {
		var policy, measure string
		var at, mean, stdError float64
		if _, err := fmt.Sscan(line, &policy, &measure, &at, &mean, &stdError); err != nil {
			return fmt.Errorf("%q: %w", line, err)
		}
		row := exact.Row(strings.Trim(policy, "-"), measure, slices.DeleteFunc([]float64{at}, func(at float64) bool { return at == 0 })...)
		if row == nil || !(math.Abs(mean-float64(*row.Exact)) <= 4.5*stdError+float64(*row.ExactError)) {
			return fmt.Errorf("%q does not agree with faultsim", line)
		}
	}
	return nil
}
