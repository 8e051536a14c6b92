package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

// A table is one part of the report, which is Markdown.
type table struct {
	name     string // for -only
	title    string
	headings []string
	rows     []row
}

// A row times some commands, checks their answers, and gives the cells that follow its name.
type row struct {
	name    string
	measure func(*workshop) ([]string, error)
}

// fill prints each row as soon as it is measured, and goes on past those that fail.
func (t table) fill(shop *workshop) error {
	fmt.Printf("\n### %s\n\n", t.title)
	printCells(t.headings)
	fmt.Println(strings.Repeat("|---", len(t.headings)) + "|")
	var failures []error
	for _, r := range t.rows {
		cells, err := r.measure(shop)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s/%s: %w", t.name, r.name, err))
			cells = []string{"FAILED: see below"}
		}
		printCells(slices.Concat([]string{r.name}, cells))
	}
	return errors.Join(failures...)
}

func printCells(cells []string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func atLeast(ratio, target float64) string { return judged(ratio, target, ratio >= target) }
func atMost(ratio, target float64) string  { return judged(ratio, target, ratio <= target) }

func judged(ratio, target float64, met bool) string {
	if met {
		return fmt.Sprintf("%.2f (%g)", ratio, target)
	}
	return fmt.Sprintf("%.2f (%g, missed)", ratio, target)
}

func printHeader() {
	fmt.Printf("%s, %d CPUs; scale %g, rounds %d\n", processorName(), runtime.NumCPU(), *scale, *rounds)
}

// processorName falls back on the architecture, where the system does not tell.
func processorName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		key, value, _ := strings.Cut(line, ":")
		if strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH
}
