package fitted_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/fitted"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

const drawnModules, drawnWatch = 40, 1000

// A logKind draws a log in which so many modules at a time fail, a lag apart.
type logKind struct {
	up, down dist.Dist
	together int
	lag      float64
}

func (k logKind) draw() string {
	random := rand.New(rand.NewPCG(1, 2))
	text := "module,start,end\n"
	for first := 0; first < drawnModules; first += k.together {
		for now := k.up.Sample(random); now < drawnWatch; now += k.up.Sample(random) {
			down := k.down.Sample(random)
			for i := range k.together {
				start := now + float64(i)*k.lag
				text += fmt.Sprintf("m%d,%.6f,%.6f\n", first+i, start, start+down)
			}
			now += down
		}
	}
	return text
}

func fitScenario(t *testing.T, log string, modules, until int) (source scenarios.Source, findings []string) {
	t.Helper()
	folder := t.TempDir()
	file := filepath.Join(folder, "log.csv")
	if err := os.WriteFile(file, []byte(log), 0o600); err != nil {
		t.Fatal(err)
	}
	fitting, err := scenarios.Fit(file, scenarios.FitOptions{Log: true, Modules: modules, Until: fmt.Sprint(until), Unit: "h"})
	if err != nil {
		t.Fatal(err)
	}
	written, err := fitted.New(t.Context(), fitting, folder, "draws.csv")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string][]byte{"log.csv": []byte(log), "draws.csv": written.Draws}
	return scenarios.Source{File: "job.yaml", Text: written.Text, Files: files}, written.Findings
}

func TestAWrittenScenarioBehavesLikeItsLog(t *testing.T) {
	brief := dist.Constant{Value: 0.01}
	for name, kind := range map[string]logKind{
		"steady":       {dist.Exponential{Rate: 0.01}, brief, 1, 0},
		"bursty":       {dist.Exponential{Rate: 0.02}, brief, 8, 0.1},
		"few":          {dist.Exponential{Rate: 0.0002}, brief, 1, 0},
		"heavy tail":   {dist.Lognormal{Mu: 3, Sigma: 4}, brief, 1, 0},
		"long outages": {dist.Exponential{Rate: 0.03}, dist.Exponential{Rate: 0.01}, 1, 0},
		"together":     {dist.Exponential{Rate: 0.05}, brief, 10, 0},
	} {
		t.Run(name, func(t *testing.T) {
			source, findings := fitScenario(t, kind.draw(), drawnModules, drawnWatch)
			said := strings.Join(findings, "\n")
			t.Log(said)
			if kind.together > 1 && !strings.Contains(said, "no family") {
				t.Error("the fall back on the observed rate is not told")
			}
			checkAgainstReplay(t, source)
		})
	}
}

// checkAgainstReplay holds a scenario's first policy to the log, on other seeds and intervals than the writer's.
func checkAgainstReplay(t *testing.T, source scenarios.Source) {
	run := func(settings ...string) *result.Result {
		return runFitted(t, source, append([]string{"run.replications=500", "run.seed=2", "uncertain={}"}, settings...)...)
	}
	const replay = "modules.node.replay=true"
	drawn := run()
	replayed := run(replay)
	first := string(drawn.Rows[0].Policy)
	ratio := *drawn.Row(first, "reconfigurations").Estimate / *replayed.Row(first, "reconfigurations").Estimate
	if math.Abs(float64(ratio)-1) > 0.3 {
		t.Errorf("it meets %.2f times the recorded faults", ratio)
	}
	chosen := *replayed.Row(first, "completion_time").Estimate
	daly := *drawn.Row("daly", "interval").Exact
	for _, factor := range []result.Number{0.5, 0.7, 0.85, 1.2, 1.5, 2, 3} {
		other := run(replay, fmt.Sprintf("policies=[{name: other, type: checkpoint, interval: %g}]", float64(factor*daly)))
		loss := chosen / *other.Row("other", "completion_time").Estimate - 1
		if loss > 0.005 {
			t.Errorf("%s loses %.2f%% to %v times Daly's interval", first, 100*loss, factor)
		}
	}
}
