// Bench times faultsim against its peers, its release and itself, and prints each ratio of
// CPU times beside its target. A wrong answer fails it; a missed target does not.
// Run it in its own folder.
//
// It needs git, g++, and Debian's libsystemc-dev and python3-simpy3.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
)

var (
	scale        = flag.Float64("scale", 1, "multiply the replications by this, but not those of the search or the rare cases")
	rounds       = flag.Int("rounds", 5, "how often to run each; the median counts")
	only         = flag.String("only", "", "run only the comparisons whose names match this `regexp`")
	peersOnly    = flag.Bool("peers-only", false, "skip the release, and all comparisons without a peer")
	python       = flag.String("python", "/usr/bin/python3", "a Python that has SimPy")
	faultsimPath = flag.String("faultsim", "", "the `path` of a ready faultsim, in place of building this tree")
	releasePath  = flag.String("release", "", "the `path` of a ready release, in place of building commit "+releasedCommit)
)

// A comparison times some commands, checks their answers, and gives its figures.
type comparison struct {
	name    string
	measure func(*workshop) ([]figure, error)
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := runSuite(); err != nil {
		log.Fatal(err)
	}
}

func runSuite() error {
	if *rounds < 1 || !(*scale > 0) {
		return errors.New("-rounds and -scale must be positive")
	}
	comparisons, err := chosenComparisons()
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "faultsim-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	shop := &workshop{folder: folder}

	printHeader()
	var failures []error
	for _, c := range comparisons {
		figures, err := c.measure(shop)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", c.name, err))
			figures = []figure{{what: "FAILED: see below"}}
		}
		printFigures(c.name, figures)
	}
	return errors.Join(failures...)
}

func chosenComparisons() ([]comparison, error) {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	all := peerComparisons()
	if !*peersOnly {
		all = slices.Concat(all, ageingComparisons(), releaseComparisons(), rareComparisons(), questionComparisons())
	}
	chosen := slices.DeleteFunc(all, func(c comparison) bool { return !pattern.MatchString(c.name) })
	if len(chosen) == 0 {
		return nil, fmt.Errorf("-only: no comparison matches %q", *only)
	}
	return chosen, nil
}
