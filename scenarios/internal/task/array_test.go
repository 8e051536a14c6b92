package task_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
)

// Each array is one word of two chips, which fails once both have a fault.
const arrayModule = `
modules:
- name: dimm
  kind: memory
  array: {chips: 2, banks: 1, rows: 1, columns: 1, width: 4, code: chipkill, faults: {chip: {permanent: 1}}}
`

const arrayJob = "study: task" + arrayModule + `
workload: {work: 1}
costs: {reconfigure: 3}
policies: [{name: p, type: reconfigure}]
run: {replications: 20000}
`

func TestAReplacedArrayIsNewAndStandsStillWhileDown(t *testing.T) {
	fails := math.Pow(1-math.Exp(-1), 2)
	row := try.Run(t, try.Open(t, arrayJob)).Row("p", "reconfigurations")
	if !try.Fits(row, fails/(1-fails)) || row.Exact != nil {
		t.Error(try.JSON(t, row))
	}
}

func TestArraysWithoutACodeAreSolved(t *testing.T) {
	row := try.Run(t, try.Open(t, arrayJob, "modules.dimm.array.code=none")).Row("p", "reconfigurations")
	want := math.Expm1(2)
	if !try.Fits(row, want) || !try.Near(row.Exact, want, 1e-6) {
		t.Error(try.JSON(t, row))
	}
}

func TestWhatAnArrayReplacesIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"arrival={mean: 5}":    "beside array",
		"permanent={share: 1}": "beside array",
		"max_faults=2":         "beside array",
		"ecc=0.5":              "beside array",
		"scrub=3":              "move it into array",
		"age=in-service":       "starts out new",
	} {
		if got := try.Refusal(t, arrayJob, "modules.dimm."+setting); !strings.Contains(got, want) {
			t.Errorf("%s: %s", setting, got)
		}
	}
	if got := try.Refusal(t, "study: retry\nat: [1]"+arrayModule); !strings.Contains(got, "failure of an array") {
		t.Error(got)
	}
}
