package page

import (
	"regexp"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
)

const hostile = `<script>x</script>&"`

func TestEveryKindOfPageHasItsChartsAndKeepsNamesAsText(t *testing.T) {
	reaching := regexp.MustCompile(`<script|<link|<img|src=|href=|url\(|NaN`)
	for name, charts := range map[string]int{"task-weibull": 6, "rollback-cluster": 4, "retry-hou-shin-1": 2, "lifetime-tmr": 1, "tmr-gain": 2, "hou-shin-figure-4": 3} {
		settings := []string{"run.replications=500", "name='" + hostile + "'"}
		if !strings.Contains(name, "hou") && !strings.HasPrefix(name, "life") {
			settings = append(settings, "policies.0.name='"+hostile+"'")
		}
		s, err := scenarios.Load(name, settings...)
		if err != nil {
			t.Fatal(err)
		}
		r, runErr := s.Run(t.Context(), scenarios.Options{Curves: true})
		traces, traceErr := s.Trace(t.Context(), 0, 0, scenarios.Options{})
		var result, timeline strings.Builder
		if runErr != nil || traceErr != nil || Result(&result, s, r) != nil || Trace(&timeline, s, 0, 0, traces) != nil {
			t.Fatal(name, runErr, traceErr)
		}
		if got := strings.Count(result.String(), "<svg"); got != charts || strings.Count(timeline.String(), "<svg") != len(traces) {
			t.Errorf("%s has %d charts, want %d", name, got, charts)
		}
		if both := result.String() + timeline.String(); reaching.MatchString(both) || !strings.Contains(both, "&lt;script&gt;") {
			t.Errorf("%s holds %q", name, reaching.FindString(both))
		}
	}
}
