package page

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const hostile = `<script>x</script>&"`

func TestEveryKindOfPageHasItsChartsAndKeepsNamesAsText(t *testing.T) {
	reaching := regexp.MustCompile(`<script|<link|<img|src=|href=|url\(|NaN`)
	for name, charts := range map[string]int{"task-weibull": 7, "rollback-cluster": 5, "retry-hou-shin-1": 2, "lifetime-tmr": 1, "tmr-gain": 2, "hou-shin-figure-4": 3} {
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
		if runErr != nil || traceErr != nil || Result(&result, "faultsim", s, r) != nil || Trace(&timeline, "faultsim", s, 0, 0, traces) != nil {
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

func TestAHopelessPolicyRunsOffTheTop(t *testing.T) {
	s, err := scenarios.Load("rollback-cluster", "sweep.modules.*.count=[64, 4096, 65536]", "workload.deadline=null", "quantiles=[]")
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Solve(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	charts := sweepCharts(r)
	times, gaps := charts[0], charts[1]
	if times.y.ceiling < 8000 || times.y.ceiling > 20000 || !strings.Contains(times.caption, "every-4h runs off the top") || gaps.y.ceiling > 10 {
		t.Errorf("the ceilings are %g and %g: %s", times.y.ceiling, gaps.y.ceiling, times.caption)
	}
}

func TestMarkersThatCoincideStepAside(t *testing.T) {
	var drawn crowd
	for range 4 {
		place := drawn.room(vg.Point{X: 100, Y: 100})
		if slices.Contains(drawn.taken, place) || place.Y != 100 {
			t.Errorf("%v comes after %v", place, drawn.taken)
		}
		drawn.taken = append(drawn.taken, place)
	}
}

func TestAnAxisWithoutACeilingKeepsBothSigns(t *testing.T) {
	scale := plot.Axis{Min: -2, Max: 2}
	axis{zero: true}.apply(&scale)
	if scale.Min > -2 || scale.Max < 2 {
		t.Errorf("it runs from %g to %g", scale.Min, scale.Max)
	}
}
