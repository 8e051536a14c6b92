package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios"
)

// policyTables gives the peers the scenario's policies ready-made, one to a line:
// its name, its votes, the size of its table, and the table. So they do no solving.
// Only the peers of the small models read them.
func policyTables(model peerModel) (string, error) {
	if model.family != "small" {
		return "", nil
	}
	s, err := scenarios.Load(model.scenario)
	if err != nil || s.Study != "task" {
		return "", err
	}
	var machine modules.Machine
	probe := func(m modules.Machine) (modules.Policy, error) {
		machine = m
		return policies.Reconfigure{}, nil
	}
	if err := s.AddPolicy("probe", probe); err != nil {
		return "", err
	}
	solved, err := s.Solve(context.Background(), scenarios.Options{})
	if err != nil {
		return "", err
	}
	if !machine.Redundant() {
		return retryTable("optimal", policies.NewLeeShin(machine, false)) + retryTable("fixed", policies.FixedRetry{Duration: 0.1}) +
			retryTable("never", policies.Reconfigure{}), nil
	}
	bayes, err := policies.NewTMRBayes(machine, modules.Plan{Votes: 3}, 0)
	if err != nil {
		return "", err
	}
	return voteTable("replace", policies.TMRReexecute{Votes: 3}) + voteTable("twice", policies.TMRReexecute{Votes: 3, Reexecutions: 2}) +
		voteTable("bayes", bayes) + voteTable("tuned", policies.TMRReexecute{Votes: int(*solved.Row("tuned", "votes").Exact)}), nil
}

func line(name string, votes int, table []float64) string {
	return fmt.Sprintln(name, votes, len(table), strings.Trim(fmt.Sprint(table), "[]"))
}

// retryTable holds the limits for a new and a returning fault, at even steps of work left.
func retryTable(name string, p modules.Policy) string {
	const steps, endless = 1024, 1000
	var table []float64
	for i := range steps + 1 {
		for _, returning := range []bool{false, true} {
			table = append(table, min(endless, p.Decide(&modules.Incident{Work: 1, WorkLeft: float64(i) / steps, Returning: returning}).Duration))
		}
	}
	return line(name, 0, table)
}

// voteTable is the tree of failed votes since the last reconfiguration. For each
// node and vote it holds the next node, or 0 to reconfigure.
func voteTable(name string, p modules.Policy) string {
	votes := modules.PlanOf(p).Votes
	histories := [][]int{nil}
	var table []float64
	for node := 0; node < len(histories); node++ {
		for vote := 1; vote <= votes; vote++ {
			if learner, ok := p.(modules.Learner); ok {
				learner.Forget()
			}
			history := append(slices.Clone(histories[node]), vote)
			var action modules.Action
			for i, failed := range history {
				action = p.Decide(&modules.Incident{Vote: failed, Reexecutions: i})
			}
			table = append(table, 0)
			if !action.Reconfigure {
				table[len(table)-1], histories = float64(len(histories)), append(histories, history)
			}
		}
	}
	return line(name, votes, table)
}
