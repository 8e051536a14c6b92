package modules

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A witness mostly replaces the copy and rolls back, and keeps all that it is told.
type witness struct {
	whimsical
	told []Incident
}

func (w *witness) Decide(i *Incident) Action {
	w.told = append(w.told, *i)
	switch len(w.told) % 8 {
	case 3:
		return w.whimsical.Decide(i)
	case 6:
		return Reconfigure()
	}
	return replaceAndRollBack
}

func randomStoppingModule(t *rapid.T) Module {
	permanent := faults.Process{Arrival: dist.Exponential{Rate: 0.5}, PermanentShare: 1}
	if rapid.Bool().Draw(t, "ages") {
		count := rapid.SampledFrom([]int{1, 3, 200}).Draw(t, "count")
		permanent.Arrival = dist.Weibull{Shape: 0.7, Scale: 2 * math.Pow(float64(count), 1/0.7)}
		return Module{Faults: permanent, Count: count, Timeout: rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "timeout")}
	}
	return Module{
		Faults:      permanent,
		Count:       rapid.SampledFrom([]int{1, 2, 6}).Draw(t, "count"),
		Timeout:     rapid.SampledFrom([]float64{0, 1e-12, 0.1}).Draw(t, "timeout"),
		Reconfigure: rapid.SampledFrom([]dist.Dist{nil, nil, dist.Uniform{Max: 0.1}}).Draw(t, "reconfigure"),
		Common:      rapid.SampledFrom([]*Common{nil, nil, {Faults: permanent}}).Draw(t, "common"),
		Spares:      rapid.SampledFrom([]*Spares{nil, nil, {Count: 6, Repair: dist.Exponential{Rate: 1}}}).Draw(t, "spares"),
	}
}

func TestTheFailStopPathIsTheGeneralOneBitForBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := machineOf(1, rapid.SliceOfN(rapid.Custom(randomStoppingModule), 1, 3).Draw(t, "modules")...)
		m.Costs = Costs{Checkpoint: 0.01, Restore: 0.03, Reconfigure: 0.07}
		plan := Plan{Interval: rapid.Float64Range(0.02, 1.2).Draw(t, "interval"), Verifies: rapid.Bool().Draw(t, "verifies")}
		if rapid.Bool().Draw(t, "has levels") {
			levels := randomLevels(t, plan.Interval)
			for i := range len(levels) - 1 {
				levels[i].LostWith = []Loss{{Common: i > 0}}
			}
			plan.Levels = &levels
		}
		key := sim.NewKey(rapid.Uint64().Draw(t, "seed"))
		maxEvents := rapid.SampledFrom([]int64{300, 8, 9}).Draw(t, "events")
		cutoff := rapid.SampledFrom([]float64{math.Inf(1), 2}).Draw(t, "cutoff")
		run := func(failStop bool) (tasks []string, told []Incident) {
			policy := &witness{whimsical: whimsical{plan: plan}}
			s, err := NewSimulator(m, policy, key)
			if err != nil {
				t.Fatal(err)
			}
			if !s.failStop || !s.faults.OnlyStops() {
				t.Fatal("the fail-stop path is not taken")
			}
			s.failStop = failStop
			s.MaxEvents = maxEvents
			s.cutoff = cutoff
			for task := range uint64(8) {
				if task%2 == 0 || err != nil {
					s.Reset(task)
				}
				_, err = s.RunTask()
				tasks = append(tasks, fmt.Sprintln(s.task, s.now(), s.faults.UntilNext(), err))
			}
			return tasks, policy.told
		}
		got, gotTold := run(true)
		want, wantTold := run(false)
		if !slices.Equal(got, want) || !slices.Equal(gotTold, wantTold) {
			t.Fatalf("got\n%v%v\nwant\n%v%v", got, gotTold, want, wantTold)
		}
	})
}
