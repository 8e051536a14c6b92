package main

import (
	"fmt"
	"strconv"
)

const (
	// systemCGoal and loopGoal are the speeds that faultsim aims at, as multiples of those peers'.
	systemCGoal = 10
	loopGoal    = 1 / 2.5
	// fewestReplications give a peer a standard error that its check can rest on.
	fewestReplications = 50
)

// A peerModel is one that SimPy, SystemC and a C++ loop simulate too.
type peerModel struct {
	scenario     string
	family       string
	replications float64
}

func peerTable() table {
	t := table{
		name:     "peers",
		title:    "Against other simulators",
		headings: []string{"scenario", "replications", "times SimPy", "times SystemC (goal)", "times a C++ loop (goal)"},
	}
	for _, m := range []peerModel{
		{"retry-hou-shin-2", "small", 6e6},
		{"task-exponential", "small", 2e6},
		{"tmr-harsh", "small", 5e5},
		{scenarioFile("job-three-levels"), "job", 2e4},
	} {
		t.rows = append(t.rows, row{scenarioName(m.scenario), m.measure})
	}
	return t
}

func (m peerModel) measure(shop *workshop) ([]string, error) {
	tables, err := policyTables(m)
	if err != nil {
		return nil, err
	}
	ours := simulation(m.scenario, m.replications)
	inPython := m.peer(simPy, 0.01, tables)
	inSystemC := m.peer(systemC, 0.2, tables)
	inLoop := m.peer(loop, 1, tables)
	if err := race(shop, ours, inPython, inSystemC, inLoop); err != nil {
		return nil, err
	}
	printed, err := ours.printout()
	if err != nil {
		return nil, err
	}
	for _, peer := range []*contender{inPython, inSystemC, inLoop} {
		if err := checkPeer(peer, printed.result()); err != nil {
			return nil, err
		}
	}
	return []string{
		ours.pace(),
		fmt.Sprintf("%.0f", costRatio(inPython, ours)),
		atLeast(costRatio(inSystemC, ours), systemCGoal),
		atLeast(costRatio(inLoop, ours), loopGoal),
	}, nil
}

// peer runs a share of faultsim's replications, so that it takes not much longer.
func (m peerModel) peer(p program, share float64, input string) *contender {
	n := max(fewestReplications, scaled(m.replications*share))
	return &contender{
		program:      p,
		family:       m.family,
		arguments:    []string{scenarioName(m.scenario), strconv.FormatInt(n, 10)},
		input:        input,
		replications: n,
	}
}
