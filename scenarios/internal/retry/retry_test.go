package retry_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestPastTheSolversLimitARetryIsStillSimulated(t *testing.T) {
	text := "study: retry\nat: [4]\nrun: {replications: 1000}\nmodules:\n"
	for i := range 50 {
		text += fmt.Sprintf("- {name: m%d, kind: io, arrival: {mean: 1e4}, transient: {share: 1, active: {mean: %d}}}\n", i, i+1)
	}
	row := try.Run(t, try.Open(t, text)).Row("", "retry_success", 4)
	if row.Estimate == nil || row.Verdict != stats.Unchecked || !strings.Contains(row.Notes[0], "beyond the solver's limits") {
		t.Error(try.JSON(t, row))
	}
}

const unlike = `
study: retry
at: [5]
run: {replications: 20000}
modules:
- {name: cpu, kind: cpu, count: 3, arrival: {rate: 1e-9}, transient: {share: 1, active: {mean: 1}}}
- {name: ram, kind: memory, arrival: {rate: 4e-9}, permanent: {share: 1}}
`

func TestWhereTheFirstFaultStrikes(t *testing.T) {
	for _, c := range []struct {
		settings []string
		inCPU    float64
		note     string
	}{
		{nil, 3. / 7, ""},
		{[]string{"first_fault=equal"}, 3. / 4, "first_fault: by-rate"},
		{[]string{"first_fault=by-rate"}, 3. / 7, ""},
		{[]string{"first_fault=by-rate", "modules.ram.ecc=0.5"}, 3. / 5, ""},
		{[]string{"modules.ram.ecc=1"}, 1, "ram cannot fail"},
		{[]string{"modules.ram.arrival.rate=0"}, 1, "ram cannot fail"},
		{[]string{"modules.*.arrival.rate=0"}, 3. / 4, "no module can fail"},
	} {
		r := try.Run(t, try.Open(t, unlike, c.settings...))
		row := r.Row("", "retry_success", 5)
		want := c.inCPU * -math.Expm1(-5)
		shortcutFits := c.inCPU == 1 || try.Near(row.Approximate, want, 1e-6)
		if !try.Near(row.Exact, want, 1e-6) || !try.Fits(row, want) || !shortcutFits {
			t.Errorf("%v: want %g, got %s", c.settings, want, try.JSON(t, row))
		}
		if !strings.Contains(try.JSON(t, r), c.note) {
			t.Errorf("%v: no note says %q", c.settings, c.note)
		}
	}
}

func TestARetryCostsOnlyTheTimeThatItRuns(t *testing.T) {
	const link = `
study: retry
run: {replications: 100}
modules: [{kind: io, arrival: {rate: 1e-9}, transient: {share: 1, active: {mean: 20}}}]
`
	// The retry costs 20 P(t) and saves P(t) times the reconfiguration, and P(t) is 0.9 at 20 ln 10.
	for cost, want := range map[string]struct{ pays, byPaper bool }{
		"0": {}, "19": {}, "20": {pays: true}, "21": {pays: true}, "50": {pays: true}, "500": {pays: true, byPaper: true},
	} {
		r := try.Run(t, try.Open(t, link, "required_success=0.9", "costs.reconfigure="+cost))
		period := r.Row("", "retry_period")
		pays := *r.Row("", "retry_worthwhile").Exact == 1
		rightPeriod := period.Exact == nil
		if want.pays {
			rightPeriod = try.Near(period.Exact, 20*math.Ln10, 1e-6)
		}
		if pays != want.pays || !rightPeriod || (period.Approximate != nil) != want.byPaper {
			t.Errorf("at a cost of %s: %s", cost, try.JSON(t, r))
		}
	}
}

func TestByRateNeedsAModuleThatCanFail(t *testing.T) {
	refusal := try.Refusal(t, unlike, "first_fault=by-rate", "modules.*.arrival.rate=0")
	if !strings.Contains(refusal, "no module can fail") {
		t.Error(refusal)
	}
}
