package scenarios_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
)

var taskTwins = flag.Int("task-twins", 8, "how many random task studies are solved, and then simulated as twins that no solver takes")

// A taskTwin is a study with exponential arrivals, and one with the same chance that only the simulation can give.
type taskTwin struct{ solved, simulated, measure string }

type taskTwinMaker struct{ *rand.Rand }

func (m taskTwinMaker) spread(low, high float64) float64 {
	return low * math.Pow(high/low, m.Float64())
}

func (m taskTwinMaker) oneOf(values ...int) int { return values[m.IntN(len(values))] }

// arrivals returns an exponential, and a Weibull that is as good as it, new or in service.
func (m taskTwinMaker) arrivals(mean float64) (exponential, weibull string) {
	age := []string{"new", "in-service"}[m.IntN(2)]
	return fmt.Sprintf("arrival: {mean: %g}", mean), fmt.Sprintf("arrival: {dist: weibull, shape: 1.000001, scale: %g}, age: %s", mean, age)
}

// job returns a checkpointed one of work 1, on a processor and on a second module that is given both ways.
func (m taskTwinMaker) job(solved, simulated string) taskTwin {
	const text = `study: task
unit: h
modules: [{name: a, kind: cpu, count: %d, permanent: {share: 1}, %s}, {name: b, %s}]
workload: {work: 1, deadline: %g}
objective: deadline
costs: {checkpoint: 0.002, restore: 0.003, reconfigure: %g}
policies: [{name: p, type: checkpoint, interval: %g}]
`
	count, pieces := m.oneOf(1, 4, 64), float64(m.oneOf(1, 4, 20))
	reconfigure := m.spread(0.005, 0.05)
	deadline := 1 + 0.002*pieces + m.spread(0.5, 2.5)*(1/pieces+reconfigure)
	exponential, weibull := m.arrivals(float64(count) / m.spread(1e-7, 0.3))
	return taskTwin{
		solved:    fmt.Sprintf(text, count, exponential, solved, deadline, reconfigure, 1/pieces),
		simulated: fmt.Sprintf(text, count, weibull, simulated, deadline, reconfigure, 1/pieces),
		measure:   "deadline_miss",
	}
}

const permanentIO = "kind: io, permanent: {share: 1}, "

func (m taskTwinMaker) twoModules() taskTwin {
	exponential, weibull := m.arrivals(1 / m.spread(1e-7, 0.3))
	return m.job(permanentIO+exponential, permanentIO+weibull)
}

// commonFaults has two domains, whose faults stop the job just as a module's own do.
func (m taskTwinMaker) commonFaults() taskTwin {
	own, common := m.spread(1e-8, 1e-2), m.spread(1e-8, 1e-2)
	return m.job(permanentIO+fmt.Sprintf("arrival: {rate: %g}", 4*own+2*common),
		permanentIO+fmt.Sprintf("count: 4, arrival: {rate: %g}, common: {size: 2, arrival: {rate: %g}}", own, common))
}

// array fails by a fault of a row, which is beyond its code. Its far more faults of single bits as good as never meet.
func (m taskTwinMaker) array() taskTwin {
	const chips = 18
	row := m.spread(1e-10, 1e-5)
	return m.job(permanentIO+fmt.Sprintf("arrival: {rate: %g}", chips*row),
		fmt.Sprintf("kind: memory, array: {chips: %d, banks: 8, rows: 16384, columns: 2048, width: 4, code: secded, "+
			"faults: {bit: {permanent: %g}, row: {permanent: %g}}}", chips, row*m.spread(1, 1000), row))
}

func (m taskTwinMaker) tmr() taskTwin {
	const text = `study: task
modules: [{kind: tmr, %s, transient: {share: 1, active: {mean: %g}}, voter: {rate: %g}}]
workload: {work: 1}
costs: {vote: 1e-5, reconfigure: 0.1}
policies: [{name: p, type: tmr-reexecute, votes: %d, reexecutions: 0}]
`
	exponential, weibull := m.arrivals(1 / m.spread(1e-5, 0.1))
	active, voter, votes := m.spread(1e-5, 1e-2), m.spread(1e-12, 1e-6), m.oneOf(1, 10, 300)
	return taskTwin{fmt.Sprintf(text, exponential, active, voter, votes), fmt.Sprintf(text, weibull, active, voter, votes), "tmr_failure"}
}

func TestTaskTwinsAreNeverConfidentlyWrong(t *testing.T) {
	m := taskTwinMaker{rand.New(rand.NewPCG(1, 2))}
	kinds := []func() taskTwin{m.twoModules, m.commonFaults, m.array, m.tmr}
	var judged, covered, answered int
	for tried := 0; judged < *taskTwins; tried++ {
		if tried > 5**taskTwins {
			t.Fatalf("only %d of %d twins could be solved", judged, tried)
		}
		twin := kinds[judged%len(kinds)]()
		solved := try.Solve(t, try.Open(t, twin.solved)).Row("p", twin.measure)
		if solved == nil || solved.Exact == nil || *solved.Exact < 1e-15 {
			continue
		}
		if solved.ExactError != nil && *solved.ExactError > *solved.Exact/100 {
			continue
		}
		judged++
		want := *solved.Exact
		row := try.Run(t, try.Open(t, twin.simulated, "run.replications=40000", fmt.Sprint("run.seed=", judged))).Row("p", twin.measure)
		if row.Low == nil || row.High == nil {
			t.Fatalf("%s has no interval:\n%s", try.JSON(t, row), twin.simulated)
		}
		width := *row.High - *row.Low
		outside := max(*row.Low-want, want-*row.High)
		if outside > width/2 {
			t.Errorf("want %g, got %s for\n%s", want, try.JSON(t, row), twin.simulated)
		}
		if outside <= 0 {
			covered++
		}
		if width < want {
			answered++
		}
	}
	t.Logf("of %d intervals, %d cover the exact value, and %d are narrower than it", judged, covered, answered)
	if 4*answered < 3*judged {
		t.Errorf("only %d of %d twins get a useful answer", answered, judged)
	}
}
