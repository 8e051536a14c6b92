package command

import (
	"testing"

	"github.com/faultsim/faultsim/scenarios"
)

func TestEveryScenarioHasATopic(t *testing.T) {
	for _, name := range scenarios.List() {
		if !topics[topicOf(name)].has(name) {
			t.Errorf("%s has none", name)
		}
	}
}
