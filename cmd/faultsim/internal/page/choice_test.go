package page

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/scenarios"
	"gonum.org/v1/plot/plotter"
)

// solvedAnswer also returns the whole page.
func solvedAnswer(t *testing.T, name string, settings ...string) (*answer.Answer, string) {
	t.Helper()
	s, err := scenarios.Load(name, settings...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Solve(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var html strings.Builder
	if err := Result(&html, "faultsim", s, r); err != nil {
		t.Fatal(err)
	}
	return answer.Of(r)[0], html.String()
}

func pointsNamed(t *testing.T, c *chart, name string) plotter.XYs {
	t.Helper()
	i := slices.IndexFunc(c.strokes, func(s stroke) bool { return s.name == name })
	if i < 0 {
		t.Fatalf("%q is not drawn", name)
	}
	return c.strokes[i].points
}

func TestARequirementIsPlottedAgainstTheGoal(t *testing.T) {
	a, _ := solvedAnswer(t, "choose-parity")
	c := choiceCharts([]*answer.Answer{a})[0]
	advised := pointsNamed(t, c, "advised: parity = 4")[0]
	limit := pointsNamed(t, c, "the limit")[0].Y
	failing := pointsNamed(t, c, "fails a requirement")
	if !c.y.log || limit != 1e-11 || advised.X != 4 || advised.Y > limit || len(failing) != 3 || failing[2].Y < limit {
		t.Errorf("the advised is at %v, the limit at %g, and those that fail at %v", advised, limit, failing)
	}
}

func TestATornadoStartsFromTheNominalValue(t *testing.T) {
	a, html := solvedAnswer(t, "uncertain-job", "run.draws=8", "policies.0.name='"+hostile+"'")
	c := tornado(a, "h")
	nominal := pointsNamed(t, c, "nominal")[0].X
	low := pointsNamed(t, c, "the input at its 5% point")
	high := pointsNamed(t, c, "at its 95% point")
	// A short time between faults makes the job longer.
	if !strings.HasPrefix(c.y.names[0], "mtbf") || low[0].X != nominal || low[1].X <= nominal || high[1].X >= nominal {
		t.Errorf("%s has the bars %v and %v about %g", c.y.names[0], low, high, nominal)
	}
	if strings.Contains(html, "<script") || strings.Contains(html, "NaN") || !strings.Contains(html, "5% to 95% of the draws") {
		t.Error("the page holds a script or NaN, or lacks the ranges")
	}
}
