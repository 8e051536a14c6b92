package command

import (
	"slices"
	"testing"
)

func TestASweepFlagKeepsCallsAndTablesWhole(t *testing.T) {
	f := scenarioFlags{sweeps: []string{"n=1,max(a,b)", "n=min(a,b):9:3", "table=a,b.csv"}}
	want := []string{`sweep.n=[1, "max(a,b)"]`, `sweep.n={from: "min(a,b)", to: 9, points: 3, scale: linear}`, "sweep.table=a,b.csv"}
	if got, err := f.settings(); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v", got, err)
	}
}
