package array_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
)

const twoChips = `study: lifetime
array: {chips: 2, banks: 1, rows: 1, columns: 1, width: 1, code: chipkill, faults: {chip: {transient: 1e-5}}}
at: [3]
run: {replications: 20000}
`

func TestASmallChanceIsWeighted(t *testing.T) {
	r := try.Run(t, try.Open(t, twoChips))
	row := r.Row("", "unreliability", 3)
	want := math.Pow(math.Expm1(-3e-5), 2)
	if !try.Fits(row, want) || float64(*row.StdError) > 0.01*want || row.Method == "" {
		t.Errorf("got %s, want %g", try.JSON(t, row), want)
	}
}

func TestScrubsCostNothing(t *testing.T) {
	row := try.Run(t, try.Open(t, twoChips, "array.scrub=1e-6")).Row("", "mttf")
	if !try.Fits(row, 1e16) {
		t.Errorf("got %s, want 1e16", try.JSON(t, row))
	}
}

func TestOneChipCannotDefeatChipkill(t *testing.T) {
	r := try.Run(t, try.Open(t, twoChips, "array.chips=1", "array.scrub=1"))
	if !math.IsInf(float64(*r.Row("", "mttf").Estimate), 1) || *r.Row("", "unreliability", 3).Estimate != 0 {
		t.Errorf("got %s", try.JSON(t, r.Rows))
	}
	if !strings.Contains(strings.Join(r.Notes, " "), "array.scrub has no effect") {
		t.Errorf("no note on the scrub among %q", r.Notes)
	}
}

func TestARarePermanentFaultLeavesScrubsFree(t *testing.T) {
	r := try.Run(t, try.Open(t, twoChips, "array.scrub=1e-6", "array.faults.chip.permanent=1e-20"))
	if !try.Fits(r.Row("", "mttf"), 1/(1e-16+2e-20)) || !try.Fits(r.Row("", "unreliability", 3), 3e-16) {
		t.Errorf("got %s", try.JSON(t, r.Rows))
	}
}

func TestScrubsTooManyToCountStillHoldFaults(t *testing.T) {
	r := try.Run(t, try.Open(t, twoChips, "array.scrub=1", "array.faults.chip.transient=1e-12", "at=[1e20]"))
	if row := r.Row("", "unreliability", 1e20); !try.Fits(row, -math.Expm1(-1e-4)) {
		t.Errorf("got %s", try.JSON(t, row))
	}
}

func TestEndlessLivesAreGivenUp(t *testing.T) {
	r := try.Run(t, try.Open(t, `study: lifetime
array: {chips: 2, banks: 10000, rows: 1e6, columns: 1e6, width: 1, code: secded, faults: {bit: {permanent: 1}}}
at: [3]
run: {replications: 1000}
`))
	if r.Row("", "mttf").Estimate != nil || !try.Fits(r.Row("", "unreliability", 3), 9e-16) {
		t.Errorf("got %s", try.JSON(t, r.Rows))
	}
}

func TestADeadChipAmongManyUpsetsCountsOnce(t *testing.T) {
	r := try.Run(t, try.Open(t, `study: lifetime
unit: h
array: {chips: 6, banks: 1, rows: 2048, columns: 1024, width: 8, code: chipkill, scrub: 10min,
  faults: {bit: {transient: 0.07}, chip: {permanent: 1FIT}}}
at: [1e5]
run: {replications: 10000}
`))
	hazard := 6e-9 + 0.42*0.42*(5.0/6)/(2048*1024)/6/2
	mttf := r.Row("", "mttf")
	chance := r.Row("", "unreliability", 1e5)
	if !try.Fits(mttf, 1/hazard) || !try.Fits(chance, -math.Expm1(-hazard*1e5)) || mttf.Approximate != nil || chance.Approximate != nil {
		t.Errorf("got %s", try.JSON(t, r.Rows))
	}
}

func TestAnArrayStandsAlone(t *testing.T) {
	why := try.Refusal(t, twoChips+"redundancy: {units: 2, needed: 1, failure: {rate: 1}}\n")
	if !strings.Contains(why, "keep only one") {
		t.Error(why)
	}
}

func TestALongTraceEndsWithTheFaultsThatMet(t *testing.T) {
	traces, err := try.Open(t, twoChips, "array.scrub=0.1").Trace(t.Context(), 0, 0, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	events := traces[0].Events
	first, last := events[0], events[len(events)-1]
	if !strings.Contains(first.Detail, "left out") || !strings.Contains(last.Detail, "meets the transient chip fault") {
		t.Errorf("the trace runs from %+v to %+v", first, last)
	}
}
