// Bench times faultsim against its peers, its release and itself, and prints each ratio of
// CPU times beside its target, in Markdown. A wrong answer fails it; a missed target does not.
// Run it in its own folder.
//
// It needs git, g++, and Debian's time, libsystemc-dev and python3-simpy3.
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
	scale        = flag.Float64("scale", 1, "multiply fixed numbers of replications by this, but not in the tenfold steps")
	rounds       = flag.Int("rounds", 5, "how often to run each; the median counts")
	only         = flag.String("only", "", "run only the rows that match this `regexp`, as peers/ROW, release/ROW, alone/ROW or tenfold/ROW")
	peersOnly    = flag.Bool("peers-only", false, "run only the rows that have peers")
	noPeers      = flag.Bool("no-peers", false, "skip the rows that have peers")
	python       = flag.String("python", "/usr/bin/python3", "a Python that has SimPy")
	faultsimPath = flag.String("faultsim", "", "the `path` of a ready faultsim, in place of building this tree")
	releasePath  = flag.String("release", "", "the `path` of a ready release, in place of building commit "+releasedCommit)
)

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
	tables, err := chosenTables()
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
	for _, t := range tables {
		failures = append(failures, t.fill(shop))
	}
	return errors.Join(failures...)
}

func chosenTables() ([]table, error) {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	var offered, chosen []table
	if !*peersOnly {
		offered = append(offered, releaseTable(), aloneTable(), stepTable())
	}
	if !*noPeers {
		offered = append(offered, peerTable())
	}
	for _, t := range offered {
		t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return !pattern.MatchString(t.name + "/" + r.name) })
		if len(t.rows) > 0 {
			chosen = append(chosen, t)
		}
	}
	if len(chosen) == 0 {
		return nil, errors.New("-only, -peers-only and -no-peers leave no row to run")
	}
	return chosen, nil
}
