package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/faultsim/faultsim/scenarios/result"
)

// aloneTable holds the work that neither the release nor a peer can do.
func aloneTable() table {
	return table{
		name:     "alone",
		title:    "What the release cannot do",
		headings: []string{"work", "CPU time, or replications"},
		rows: []row{
			timeReplications("mission", 1e5),
			timeReplications("shrinking-job", 1.5e4),
			{"256 draws of rollback-cluster", timeDraws},
			{"a choice among 41 numbers of spares", timeChoice},
		},
	}
}

func timeReplications(name string, replications float64) row {
	return row{name, func(shop *workshop) ([]string, error) {
		ours := simulation(scenarioFile(name), replications)
		if err := race(shop, ours); err != nil {
			return nil, err
		}
		return []string{ours.pace()}, nil
	}}
}

// timeDraws times a job whose fault rate is known to a factor of two.
func timeDraws(shop *workshop) ([]string, error) {
	const draws = 256
	ours := invocation(faultsim, "run", "rollback-cluster", "--uncertain", "modules.node.arrival.mean=8000:32000")
	if err := race(shop, ours); err != nil {
		return nil, err
	}
	var printed struct {
		Uncertainty []struct {
			Draws  int
			Ranges []struct {
				Policy, Measure string
				P5, P50, P95    result.Number
			}
		}
	}
	if err := json.Unmarshal(ours.output, &printed); err != nil {
		return nil, err
	}
	if len(printed.Uncertainty) != 1 || printed.Uncertainty[0].Draws != draws {
		return nil, fmt.Errorf("the result is not of %d draws", draws)
	}
	nominal, err := ours.printout()
	if err != nil {
		return nil, err
	}
	// The nominal rate is the median one, and goodput falls as the rate rises.
	for _, r := range printed.Uncertainty[0].Ranges {
		if r.Policy != "daly" || r.Measure != "goodput" {
			continue
		}
		if r.P5 >= r.P95 || !within(0.01, r.P50, nominal.result().Row(r.Policy, r.Measure).Value().Best) {
			return nil, fmt.Errorf("the goodput's points of %g, %g and %g do not centre on the nominal value", r.P5, r.P50, r.P95)
		}
		return []string{ours.pace()}, nil
	}
	return nil, errors.New("the goodput of daly has no range")
}

// timeChoice times a choice among 41 numbers of spares.
func timeChoice(shop *workshop) ([]string, error) {
	const designs = 41
	ours := invocation(faultsim, "run", "job-spares", "--choose", "modules.server.spares=0:40:41", "--set", "require=goodput >= 0.89")
	if err := race(shop, ours); err != nil {
		return nil, err
	}
	var printed struct {
		Choices []struct{ Candidates []struct{ Standing string } }
	}
	if err := json.Unmarshal(ours.output, &printed); err != nil {
		return nil, err
	}
	if len(printed.Choices) != 1 || len(printed.Choices[0].Candidates) != designs {
		return nil, fmt.Errorf("the result is not one choice among %d designs", designs)
	}
	candidates := printed.Choices[0].Candidates
	if none, most := candidates[0].Standing, candidates[designs-1].Standing; none != "fails" || most != "meets" {
		return nil, fmt.Errorf("the standing is %q with no spares, and %q with the most", none, most)
	}
	return []string{ours.pace()}, nil
}
