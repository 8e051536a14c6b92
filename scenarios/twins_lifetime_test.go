package scenarios

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/gonum/stat/distuv"
)

var lifetimeTwins = flag.Int("lifetime-twins", 8, "random redundancies for TestRareRedundanciesAgreeWithTheirTwins")

// A twinning is a redundancy whose exponential times a solver takes, and the same with times that only planting does.
type twinning struct {
	*rand.Rand
	keys                    string
	meanLife, meanRepair    float64
	twinFailure, twinRepair string
	measures                string
}

func (w *twinning) between(low, high float64) float64 { return low * math.Pow(high/low, w.Float64()) }

func oneOf[T any](r *rand.Rand, some ...T) T { return some[r.IntN(len(some))] }

func newTwinning(seed uint64) *twinning {
	w := &twinning{Rand: rand.New(rand.NewPCG(seed, 1))}
	units := oneOf(w.Rand, 2, 3, 8, 12, 20, 48, 200, 1000)
	w.keys = fmt.Sprintf("units: %d, needed: %d, age: %s", units, units-1-w.IntN(min(5, units-1)), oneOf(w.Rand, "new", "in-service"))
	w.meanLife, w.meanRepair = w.between(5e4, 5e6), w.between(2, 170)
	if w.IntN(4) == 0 {
		w.anyTimes()
	} else {
		w.anyKeys(units)
	}
	return w
}

// anyTimes goes by the long run of independent units, which depends on their times' means alone.
func (w *twinning) anyTimes() {
	w.keys += ", crews: all"
	w.measures = "unavailability, mtbf"
	shape := w.between(0.7, 3)
	w.twinFailure = fmt.Sprintf("{dist: weibull, shape: %g, scale: %g}", shape, w.meanLife/math.Gamma(1+1/shape))
	w.twinRepair = oneOf(w.Rand,
		fmt.Sprintf("{dist: constant, value: %g}", w.meanRepair),
		fmt.Sprintf("{dist: lognormal, mu: %g, sigma: 1}", math.Log(w.meanRepair)-0.5),
		"{dist: empirical, file: repairs.csv}")
}

// anyKeys takes a shape that is not taken for an exponential, but differs from one by far less than a test can see.
func (w *twinning) anyKeys(units int) {
	const almostExponential = "{dist: weibull, shape: 1.000001, scale: %g}"
	w.twinFailure, w.twinRepair = fmt.Sprintf(almostExponential, w.meanLife), fmt.Sprintf(almostExponential, w.meanRepair)
	w.measures = "mttf, unreliability, unavailability, mtbf"
	crews := oneOf(w.Rand, "1", "2", "all")
	if w.IntN(2) == 0 {
		w.keys += fmt.Sprintf(", inspection: %d, hidden: %g", oneOf(w.Rand, 720, 8760), w.between(1e-4, 0.3))
	}
	if w.IntN(3) == 0 && units%2 == 0 && units <= 48 {
		w.keys += fmt.Sprintf(", common: {size: 2, arrival: {mean: %g}}", w.between(1e6, 1e8))
		crews = "all"
	}
	if w.IntN(5) == 0 {
		w.keys += fmt.Sprintf(", coverage: [1, %g]", 1-w.between(1e-4, 0.1))
		w.measures = "mttf, unreliability"
	}
	w.keys += ", crews: " + crews
}

func (w *twinning) open(t *testing.T, failure, repair string) *Scenario {
	t.Helper()
	text := fmt.Sprintf("faultsim: 1\nstudy: lifetime\nat: [8760]\nmeasures: [%s]\nrun: {replications: 10000, max_events: 300, seed: %d}\n"+
		"redundancy: {%s, failure: %s, repair: %s}\n", w.measures, w.Uint32(), w.keys, failure, repair)
	repairs := fmt.Sprintf("time\n%g\n%g\n%g\n", 0.1*w.meanRepair, 0.4*w.meanRepair, 2.5*w.meanRepair)
	s, err := Open(Source{File: "twin", Text: []byte(text), Files: map[string][]byte{"repairs.csv": []byte(repairs)}})
	if err != nil {
		t.Fatal(err, text)
	}
	return s
}

// A twinTally counts what became of the intervals.
type twinTally struct{ rows, answered, covered float64 }

func (n *twinTally) add(t *testing.T, estimated *result.Row, truth result.Number, about string) {
	t.Helper()
	n.rows++
	got := estimated.Simulated()
	miss := float64(max(got.Low-truth, truth-got.High))
	if miss > 0 && (got.Kind != result.Estimated || miss > 1.3*got.Error) { // that is 4.5 standard errors in all
		t.Errorf("%s: %s is %s, and not %g", about, estimated.Measure, estimated.Phrase(), truth)
	}
	if got.Kind != result.Estimated || got.High-got.Low > truth {
		t.Logf("%s: no answer for %s", about, estimated.Measure)
		return
	}
	n.answered++
	if miss <= 0 {
		n.covered++
	}
}

func TestRareRedundanciesAgreeWithTheirTwins(t *testing.T) {
	var n twinTally
	for seed := range uint64(*lifetimeTwins) {
		w := newTwinning(seed)
		solved, err := w.open(t, fmt.Sprintf("{mean: %g}", w.meanLife), fmt.Sprintf("{mean: %g}", w.meanRepair)).Solve(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		estimated := mustRun(t, w.open(t, w.twinFailure, w.twinRepair))
		for _, exact := range solved.Rows {
			row := estimated.Row("", exact.Measure)
			if exact.Exact != nil && strings.HasPrefix(row.Method, "importance sampling") {
				n.add(t, row, *exact.Exact, fmt.Sprintf("twin %d (%s)", seed, w.keys))
			}
		}
	}
	t.Logf("of %g weighted rows, %g have an answer, and %g of those cover the truth", n.rows, n.answered, n.covered)
	const falseAlarm = 0.001
	if n.rows == 0 || n.answered < 0.9*n.rows || (distuv.Binomial{N: n.answered, P: 0.95}).CDF(n.covered) < falseAlarm {
		t.Error("that is too few")
	}
}
