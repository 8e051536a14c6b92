package scenarios

import (
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
	"github.com/faultsim/faultsim/scenarios/result"
)

const doubtedJob = `study: task
unit: h
parameters: {mtbf: 20h, pause: 0.1h, slack: 1, nodes: 2, caught: 1}
modules: [{name: node, kind: cpu, count: nodes, arrival: {mean: mtbf}, permanent: {share: 1}, coverage: caught, latency: {mean: 1}}]
workload: {work: 10}
costs: {checkpoint: pause, restore: 0.1, reconfigure: 0.2}
policies: [{name: daly, type: checkpoint, interval: daly}, {name: typed, type: checkpoint, interval: slack * mtbf / 10}]
run: {replications: 200, draws: 8}
`

func TestInputsHaveTheirDistributions(t *testing.T) {
	for setting, want := range map[string]uncertain.Input{
		"mtbf={between: [1d, 2d]}":                               {Low: 24, High: 48, Time: true},
		"nodes={between: [10.2, 19.7]}":                          {Low: 10, High: 20},
		"modules.node.arrival.rate={failures: 0, exposure: 0.5}": {Low: 0.00393214, High: 3.841459}, // chi-squared, of one degree
		"mtbf={failures: 0, exposure: 30min}":                    {Low: 1 / 3.841459, High: 1 / 0.00393214, Time: true},
		"caught={dist: uniform, min: 80%, max: 1}":               {Low: 0.81, High: 0.99},
	} {
		got := mustOpen(t, doubtedJob, "uncertain."+setting).variants.Inputs()[0]
		if math.Abs(got.Low/want.Low-1) > 1e-5 || math.Abs(got.High/want.High-1) > 1e-5 || got.Time != want.Time {
			t.Errorf("%s: got %+v, want %+v", setting, got, want)
		}
	}
}

func TestDrawsOfAShareAreLogitNormalAndEvenlySpread(t *testing.T) {
	const draws, median = 64, 0.9 // the odds are 3 and 27, and 9 lies midway
	s := mustOpen(t, doubtedJob, "uncertain.caught={between: [3/4, 27/28]}", "run.draws=64")
	below := 0
	for draw := range draws {
		if s.variants.Values(1 + draw)[0].Number < median {
			below++
		}
	}
	if below != draws/2 {
		t.Errorf("%d of %d draws lie below the median", below, draws)
	}
}

func TestBadInputsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"uncertain: [mtbf]":                                                                               "must map paths",
		"uncertain: {mtbf: 5}":                                                                            "{between: [2, 8]}",
		"uncertain: {mtfb: {between: [1, 2]}}":                                                            `did you mean "mtbf"`,
		"uncertain: {mtbf: {between: [2, 1]}}":                                                            "which is larger",
		"uncertain: {mtbf: {between: [0, 1]}}":                                                            "above 0",
		"uncertain: {mtbf: {rate: 0}}":                                                                    "no value to draw",
		"uncertain: {caught: {between: [0.9, 1]}}":                                                        "below 1",
		"uncertain: {caught: {dist: uniform, min: 0.9, max: 1.001}}":                                      "coverage",
		"uncertain: {slack: {failures: 1, exposure: 5}}":                                                  "give a parameter its unit",
		"uncertain: {slack: {between: [1, 2]}}":                                                           "reaches only a policy's settings",
		"uncertain: {run.seed: {between: [1, 9]}}":                                                        "cannot be uncertain",
		"uncertain: {mtbf: {between: [1, 2]}}\nsweep: {parameters.mtbf: [1]}":                             "given values twice",
		"uncertain: {mtbf: {between: [nodes, 9]}}\nsweep: {nodes: [1, 2]}":                                "changes along an axis",
		"uncertain: {modules.*.arrival.rate: {between: [1, 2]}}\nsweep: {modules.node.arrival.mean: [1]}": "given values twice",
	} {
		got := refusal(t, Source{File: "test.yaml", Text: []byte("faultsim: 1\n" + doubtedJob + text)})
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestASettingTakesAPathOutOfTheOtherSections(t *testing.T) {
	const text = doubtedJob + "uncertain: {mtbf: {between: [10, 40]}}\nsweep: {pause: [0.1, 0.2]}"
	for setting, want := range map[string]int{
		"parameters.mtbf=5":                     2,
		"sweep.mtbf=[5, 6, 7]":                  6,
		"uncertain.mtbf=null":                   2,
		"uncertain.mtbf.between=[5, 6]":         2 * (1 + 8 + 2),
		"uncertain.pause={between: [0.1, 0.2]}": 1 + 8 + 4,
	} {
		if got := mustOpen(t, text, setting).AllPoints(); got != want {
			t.Errorf("%s leaves %d points, want %d", setting, got, want)
		}
	}
}

func TestATableGivesADrawForEachRow(t *testing.T) {
	s, err := Open(Source{
		File:  "test.yaml",
		Text:  []byte("faultsim: 1\n" + doubtedJob + "uncertain: {table: draws.csv}"),
		Files: map[string][]byte{"draws.csv": []byte("mtbf (d),nodes\n1,2.4\n1,2.4\n2,5\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	got := describe(s.variants.Values(2)) + "; " + describe(s.variants.Values(3))
	if want := "mtbf = 24, nodes = 2; mtbf = 48, nodes = 5"; got != want || s.AllPoints() != 1+3+4 {
		t.Errorf("got %s among %d points, want %s", got, s.AllPoints(), want)
	}
}

func TestAnArrivalBesideAReplayedLogIsDropped(t *testing.T) {
	s, err := Open(Source{
		File:     "test.yaml",
		Text:     []byte("faultsim: 1\n" + doubtedJob + "uncertain: {mtbf: {between: [10, 40]}}"),
		Settings: []string{"modules.node.log={file: log.csv, until: 100}"},
		Files:    map[string][]byte{"log.csv": []byte("module,start\na,10\nb,30\na,70\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	if s.AllPoints() != 1 || len(s.inputNotes) != 1 {
		t.Errorf("got %d points, and the notes %q", s.AllPoints(), s.inputNotes)
	}
}

func meanTimeOverDraws(t *testing.T, r *result.Result, policy result.Label) float64 {
	t.Helper()
	for _, one := range r.Uncertainty[0].Ranges {
		if one.Policy == policy && one.Measure == "completion_time" {
			return float64(*one.Mean)
		}
	}
	t.Fatalf("%s has no range", policy)
	return 0
}

func TestADrawKeepsTheNominalSettings(t *testing.T) {
	drawn := mustRun(t, mustOpen(t, doubtedJob, "uncertain.mtbf={dist: constant, value: 4}"))
	var daly string
	for _, row := range drawn.Rows {
		if row.Policy == "daly" && row.Measure == "interval" {
			daly = asJSON(t, row.Exact)
		}
	}
	typed := mustRun(t, mustOpen(t, doubtedJob, "mtbf=4", "policies.daly.interval="+daly, "policies.typed.interval=2"))
	for _, row := range typed.Rows {
		if row.Measure != "completion_time" {
			continue
		}
		if got := meanTimeOverDraws(t, drawn, row.Policy); !near(row.Exact, got, 1e-9) {
			t.Errorf("%s takes %v in the draws, want %v", row.Policy, got, *row.Exact)
		}
	}
}

// A policy that believes faults to last for ever never retries, and so must do as reconfigure does where they are brief.
func TestADrawKeepsTheNominalBeliefs(t *testing.T) {
	r, err := mustOpen(t, `study: task
modules: [{kind: cpu, arrival: {rate: 0.5}, transient: {share: 0.9, active: {mean: 1000}}, permanent: {share: 0.1}}]
workload: {work: 1}
costs: {reconfigure: 1}
policies: [{type: lee-shin}, {type: reconfigure}]
uncertain: {modules.cpu.transient.active.mean: {dist: constant, value: 0.001}, modules.cpu.arrival.rate: {dist: constant, value: 1}}
run: {replications: 200, draws: 2}`).Solve(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := 2 * (math.E - 1)
	for _, policy := range []result.Label{"lee-shin", "reconfigure"} {
		if got := meanTimeOverDraws(t, r, policy); math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%s takes %v, want %v", policy, got, want)
		}
	}
}

func TestShardsOfDrawsGiveTheSameBytes(t *testing.T) {
	const shards = 7
	for _, work := range []string{"10", "{dist: weibull, shape: 3, scale: 10}"} { // solved, and simulated
		s := mustOpen(t, doubtedJob, "uncertain.mtbf={between: [10, 40]}", "workload.work="+work, "choose.nodes=[1, 2]")
		var saving sync.Mutex
		works := map[int]*shard.Work{}
		save := func(w *shard.Work, last bool) error {
			saving.Lock()
			defer saving.Unlock()
			switch {
			case !last:
			case works[w.Point] != nil:
				return works[w.Point].Add(w)
			default:
				works[w.Point] = w
			}
			return nil
		}
		for index := range shards {
			if err := s.Sharded(Options{}).Run(t.Context(), shard.Shard{Index: index, Count: shards}, nil, save); err != nil {
				t.Fatal(err)
			}
		}
		merged, err := s.Sharded(Options{}).Report(t.Context(), func(point int) (*shard.Work, error) { return works[point], nil })
		if err != nil {
			t.Fatal(err)
		}
		if asJSON(t, merged) != asJSON(t, mustRun(t, s)) {
			t.Errorf("with the work %s, the shards give another result than one run", work)
		}
		if solved := works[1].Plan.Solved; solved != (work == "10") {
			t.Errorf("with the work %s, solved is %v", work, solved)
		}
	}
}
