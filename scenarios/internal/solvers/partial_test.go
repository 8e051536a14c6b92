package solvers

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

// On this machine, a policy that always reconfigures does so e - 1 times, loses e - 2 of work, and takes 2(e - 1).
func unitJob() modules.Machine {
	return jobOn(1, modules.Costs{Reconfigure: 1}, modules.Module{Faults: failing(1)})
}

const restarts = math.E - 1

// A reader reconfigures like the policy that it embeds, after a look at a copy of the incident.
type reader struct {
	policies.Reconfigure
	look func(modules.Incident)
}

func (r reader) Decide(i *modules.Incident) modules.Action {
	r.look(*i)
	return modules.Reconfigure()
}

func readsClock(i modules.Incident) { i.Clock() }

func TestAReadingThatCanVaryIsDeclined(t *testing.T) {
	timed := unitJob()
	timed.Workload.Deadline = 5
	pooled := unitJob()
	pooled.Modules[0].Spares = &modules.Spares{Count: 1, Repair: dist.Exponential{Rate: 1}}
	many := jobOn(1, modules.Costs{}, modules.Module{Count: 50, Faults: failing(50)})
	atOneCopy := func(i modules.Incident) {
		if i.Copy == 17 {
			i.Clock()
		}
	}
	inAWindow := func(i modules.Incident) {
		if i.WorkLeft > 0.401 && i.WorkLeft < 0.402 {
			i.Clock()
		}
	}
	for name, c := range map[string]struct {
		machine modules.Machine
		look    func(modules.Incident)
		why     string // "" if it is solved
	}{
		"clock":       {unitJob(), readsClock, "read the clock"},
		"task's time": {unitJob(), func(i modules.Incident) { i.TaskTime() }, "read the task's time"},
		"deadline":    {timed, func(i modules.Incident) { i.TimeLeft() }, "read the time left"},
		"pool":        {pooled, func(i modules.Incident) { i.Spares() }, "spares"},
		"one copy":    {many, atOneCopy, "read the clock"},
		"a window":    {unitJob(), inAWindow, "read the clock"},
		"no deadline": {unitJob(), func(i modules.Incident) { i.TimeLeft() }, ""},
		"no pool":     {timed, func(i modules.Incident) { i.Spares() }, ""},
	} {
		policy := reader{look: c.look}
		means, err := meansOf(c.machine, policy)
		_, searchErr := (&Search{Machine: c.machine, Keys: 1}).Sketch(policy)
		if c.why == "" {
			if err != nil || searchErr != nil || math.Abs(means.CompletionTime.Value-2*restarts) > 1e-6 {
				t.Errorf("%s: the time is %v; %v; %v", name, means.CompletionTime, err, searchErr)
			}
			continue
		}
		if !isDeclined(err) || !strings.Contains(err.Error(), c.why) || !errors.Is(searchErr, tune.ErrNoSolver) {
			t.Errorf("%s: the solver says %v, and the search %v", name, err, searchErr)
		}
	}
}

// A claimant gives some means of its own.
type claimant struct {
	reader
	means analytic.Means
}

func (c claimant) Means(modules.Machine) (analytic.Means, error)  { return c.means, nil }
func (c claimant) Sketch(modules.Machine) (analytic.Means, error) { return c.means, nil }

func TestPartialMeansAreCheckedOnWhatTheyGive(t *testing.T) {
	solvable := reader{look: func(modules.Incident) {}}
	unsolvable := reader{look: readsClock}
	time := analytic.Means{CompletionTime: analytic.Rounded(7)}
	count := analytic.Means{Reconfigurations: analytic.Rounded(4)}
	whole := analytic.Means{CompletionTime: analytic.Rounded(7), Reconfigurations: analytic.Rounded(4), LostWork: analytic.Rounded(2)}
	names := []string{"completion_time", "overhead", "reconfigurations", "reconfiguring", "lost_work", "retrying"}
	const none = -1
	for name, c := range map[string]struct {
		policy claimant
		want   []float64
	}{
		"the general solver gives the rest": {claimant{solvable, time}, []float64{7, 6, restarts, restarts, restarts - 1, 0}},
		"only the time":                     {claimant{unsolvable, time}, []float64{7, 6, none, none, none, none}},
		"only the count":                    {claimant{unsolvable, count}, []float64{none, none, 4, 4, none, none}},
		"parts that add up":                 {claimant{unsolvable, whole}, []float64{7, 6, 4, 4, 2, 0}},
	} {
		rows := Rows{Sheet: &sheet.Sheet{}, Name: "own", Machine: unitJob(), Policy: c.policy}
		rows.AddMeans(decide.Objective{}, mostEffort)
		for i, measure := range names {
			got := float64(none)
			if exact := rows.Sheet.Row("own", measures.Named(measure)).Exact; exact != nil {
				got = float64(*exact)
			}
			if !(math.Abs(got-c.want[i]) < 1e-6) {
				t.Errorf("%s: %s is %v, want %v", name, measure, got, c.want[i])
			}
		}
	}
}

func TestAPartialSketchRanksOnlyByWhatItGives(t *testing.T) {
	policy := claimant{reader{look: func(modules.Incident) {}}, analytic.Means{CompletionTime: analytic.Rounded(7)}}
	search := Search{Machine: unitJob(), Keys: 1}
	means, err := search.Sketch(policy)
	if err != nil || PricedTime(means, 0).Value != 7 || Delay(means, 1).Value != 6 {
		t.Errorf("the sketch is %v; %v", means, err)
	}
	search.Objective = decide.Objective{Priced: true, Price: 10}
	means, err = search.Sketch(policy)
	if got := PricedTime(means, 10).Value; err != nil || !(math.Abs(got-12*restarts) < 1e-3) {
		t.Errorf("the priced time is %v, want %v; %v", got, 12*restarts, err)
	}
}
