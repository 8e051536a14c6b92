package lifetime_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
)

// duplexWith returns a duplex with one more transition.
func duplexWith(from, to string) string {
	return fmt.Sprintf(`study: lifetime
run: {replications: 100}
chain:
  start: both
  failed: [down, undetected]
  transitions:
  - {from: both, to: degraded, rate: 1}
  - {from: degraded, to: down, rate: 1}
  - {from: degraded, to: undetected, rate: 1}
  - {from: %s, to: %s, rate: 1}
`, from, to)
}

func TestAMisspeltStateIsRefusedUnlessDeclared(t *testing.T) {
	for _, c := range []struct{ from, to, slip, meant string }{
		{"degarded", "both", "degarded", "degraded"}, //nolint:misspell // the slip is what is tested
		{"degraded", "bth", "bth", "both"},
		{"both", "dowm", "dowm", "down"},
	} {
		text := duplexWith(c.from, c.to)
		refusal := try.Refusal(t, text)
		for _, want := range []string{"transitions.3", fmt.Sprintf("mean %q", c.meant), fmt.Sprintf("states: [%q]", c.slip)} {
			if !strings.Contains(refusal, want) {
				t.Errorf("%q lacks %s", refusal, want)
			}
		}
		try.Run(t, try.Open(t, text, "chain.states=["+c.slip+"]"))
	}
}

func TestAnyOtherDeadEndRunsAndIsNamed(t *testing.T) {
	for _, end := range []string{"retired", "down2", "detected"} {
		r := try.Run(t, try.Open(t, duplexWith("both", end)))
		if want := fmt.Sprintf(`never leaves \"%s\"`, end); !strings.Contains(try.JSON(t, r), want) {
			t.Errorf("nothing says that it %s", want)
		}
	}
}

func TestAStateMayBeReachedThroughAFailedOne(t *testing.T) {
	r := try.Run(t, try.Open(t, duplexWith("down", "dawn")+"  - {from: dawn, to: both, rate: 1}\n"))
	if mttf := r.Row("", "mttf"); !try.Near(mttf.Exact, 1.5, 1e-9) {
		t.Error(try.JSON(t, mttf))
	}
}
