package samples_test

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

func sample(t *testing.T, s *scenarios.Scenario, workers int) (*result.Result, string) {
	t.Helper()
	options := scenarios.Options{Workers: workers, Samples: &scenarios.Samples{}}
	r, err := s.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := s.WriteSamples(t.Context(), &text, options); err != nil {
		t.Fatal(err)
	}
	return r, text.String()
}

// weightedMean is that of a column, over the lines of a row's point and policy.
func weightedMean(lines [][]string, row result.Row, column int) float64 {
	var labels []string
	for _, c := range row.Point {
		labels = append(labels, c.Text)
	}
	policy, weight := slices.Index(lines[0], "policy"), slices.Index(lines[0], "weight")
	var sum, weights float64
	for _, line := range lines[1:] {
		if line[policy] != string(row.Policy) || !slices.Equal(line[:len(labels)], labels) || line[column] == "" {
			continue
		}
		w, _ := strconv.ParseFloat(line[weight], 64)
		x, _ := strconv.ParseFloat(line[column], 64)
		sum += w * x
		weights += w
	}
	return sum / weights
}

func columnName(row result.Row) string {
	switch {
	case row.Measure == "mttf":
		return "life"
	case row.At != nil:
		return row.Measure + "_at_" + strconv.FormatFloat(float64(*row.At), 'g', -1, 64)
	}
	return row.Measure
}

func TestWeightedMeansAreTheEstimatesForAnyWorkers(t *testing.T) {
	const rare = "modules.cpu.arrival={rate: 1e-6}"
	for name, c := range map[string]struct {
		scenario string
		settings []string
		has      string
	}{
		"plain":       {"task-exponential", nil, ",reconfiguring"},
		"sweep":       {"task-exponential", []string{"sweep={costs.reconfigure: [0.1, 2]}"}, "costs.reconfigure,replication,"},
		"rare faults": {"task-exponential", []string{rare, "workload.deadline=1.5"}, ",biased,"},
		"random work": {"task-exponential", []string{rare, "workload.work={mean: 1}", "at=[]"}, ",biased,"},
		"rare miss":   {"task-exponential", []string{"workload.deadline=15"}, ",deadline_miss"},
		"mission":     {"choose-controller", nil, ",unreliability_at_"},
		"retry":       {"retry-hou-shin-1", nil, ",clear_time"},
		"lifetime":    {"lifetime-tmr", nil, ",life"},
	} {
		t.Run(name, func(t *testing.T) {
			s := try.Load(t, c.scenario, append(c.settings, "run={replications: 1100}")...)
			r, text := sample(t, s, 1)
			if _, other := sample(t, s, 3); other != text {
				t.Error("the file depends on the workers")
			}
			lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
			if err != nil || !strings.Contains(text, c.has) {
				t.Fatalf("no %q under %v (%v)", c.has, lines[0], err)
			}
			compared := 0
			for _, row := range r.Rows {
				column := slices.Index(lines[0], columnName(row))
				if column < 0 || row.Estimate == nil {
					continue
				}
				compared++
				got, want := weightedMean(lines, row, column), float64(*row.Estimate)
				if !(math.Abs(got-want) <= 1e-10*want) {
					t.Errorf("%s %s: the samples give %v, the result %v", row.Policy, lines[0][column], got, want)
				}
			}
			if compared == 0 {
				t.Errorf("no estimate has a column in %v", lines[0])
			}
		})
	}
}

func TestANameStaysText(t *testing.T) {
	s := try.Load(t, "task-exponential", "run.replications=2", `policies=[{name: "=a,b", type: reconfigure}]`)
	if _, text := sample(t, s, 1); !strings.Contains(text, "\n1,\"'=a,b\",whole,1,") {
		t.Error(text)
	}
}
