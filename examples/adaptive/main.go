// Adaptive is faultsim with one more type of policy, which learns the fault rate as it goes. Try:
//
//	go run . run unknown-rate.yaml
package main

import (
	"errors"

	"github.com/faultsim/faultsim/cmd/faultsim/command"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios"
)

func main() {
	command.Main(scenarios.PolicyType{
		Name:  "adaptive",
		Help:  "Checkpoints by Daly's rule, at the fault rate seen so far.",
		Needs: []string{"checkpoint", "restore"},
		Keys: []scenarios.PolicyKey{
			{Name: "guess", Kind: scenarios.Time, Required: true, AboveMin: true, Help: "The mean time between faults to begin with."},
		},
		New: func(m modules.Machine, s scenarios.Settings) (modules.Policy, error) {
			if m.Costs.Checkpoint == 0 {
				return nil, errors.New("costs.checkpoint must be above 0 for Daly's rule")
			}
			return &adaptive{cost: m.Costs.Checkpoint, guess: s.Time("guess")}, nil
		},
	})
}
