package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A contender is a command to time.
type contender struct {
	program      program
	family       string // of a peer's models
	arguments    []string
	input        string
	replications int64  // 0 where the command is timed as a whole
	peakFile     string // where GNU time notes the peak memory, if that is wanted

	// What a race leaves. Seeds are fixed, so the output is the same in each round.
	seconds   []float64
	megabytes []float64
	output    []byte
}

// invocation is a build of faultsim on one worker. It exits with 1 if it disagrees with its solver.
func invocation(build program, arguments ...string) *contender {
	return &contender{program: build, arguments: slices.Concat(arguments, []string{"--json", "--workers", "1"})}
}

// simulation is an invocation that runs a scenario, at replications that -scale multiplies.
func simulation(scenario string, replications float64) *contender {
	n := scaled(replications)
	c := invocation(faultsim, runArguments(scenario, n)...)
	c.replications = n
	return c
}

func runArguments(scenario string, replications int64) []string {
	return []string{"run", scenario, "--replications", strconv.FormatInt(replications, 10)}
}

func scaled(replications float64) int64 { return int64(math.Ceil(replications * *scale)) }

func scenarioFile(name string) string { return filepath.Join("scenarios", name+".yaml") }

func scenarioName(scenario string) string {
	return strings.TrimSuffix(filepath.Base(scenario), ".yaml")
}

// race lets the contenders take turns, so that a busy spell slows them all alike.
func race(shop *workshop, contenders ...*contender) error {
	for range *rounds {
		for _, c := range contenders {
			if err := c.run(shop); err != nil {
				return fmt.Errorf("%s: %w", c.program, err)
			}
		}
	}
	return nil
}

func (c *contender) run(shop *workshop) error {
	start, err := shop.command(c.program, c.family)
	if err != nil {
		return err
	}
	if c.peakFile != "" {
		// The peak that Linux reports for a child of this process includes this process's own.
		start = slices.Concat([]string{"time", "--format", "%M", "--output", c.peakFile}, start)
	}
	var complaints bytes.Buffer
	command := exec.Command(start[0], slices.Concat(start[1:], c.arguments)...)
	command.Stdin = strings.NewReader(c.input)
	command.Stderr = &complaints
	command.Env = append(os.Environ(), "SC_COPYRIGHT_MESSAGE=DISABLE", "PYTHONDONTWRITEBYTECODE=1")
	c.output, err = command.Output()
	if err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, &complaints)
	}
	cpu := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	c.seconds = append(c.seconds, cpu.Seconds())
	if c.peakFile == "" {
		return nil
	}
	return c.readPeak()
}

func (c *contender) readPeak() error {
	text, err := os.ReadFile(c.peakFile)
	if err != nil {
		return err
	}
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	if err != nil {
		return err
	}
	c.megabytes = append(c.megabytes, kibibytes*1024/1e6)
	return nil
}

// cost is the CPU time of a replication in one round, or else that of the whole command.
func (c *contender) cost(round int) float64 {
	return c.seconds[round] / float64(max(1, c.replications))
}

// pace puts the median CPU time into words.
func (c *contender) pace() string {
	seconds := median(c.seconds)
	if c.replications == 0 {
		return fmt.Sprintf("%.2f s", seconds)
	}
	return fmt.Sprintf("%.0f a second", float64(c.replications)/seconds)
}

// costRatio is the median, over the rounds, of a's cost over b's.
func costRatio(a, b *contender) float64 {
	ratios := make([]float64, *rounds)
	for round := range ratios {
		ratios[round] = a.cost(round) / b.cost(round)
	}
	return median(ratios)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
