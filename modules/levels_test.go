package modules

import (
	"math"
	"testing"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
	"pgregory.net/rapid"
)

var replaceAndRollBack = Action{Kind: RollBack, Reconfigure: true}

// strikeOnce is a module with a permanent fault at the given time.
// Its replacement outlasts these tasks if that time is over half of theirs.
func strikeOnce(at float64) Module {
	return Module{Faults: faults.Process{Arrival: always(at), PermanentShare: 1}}
}

func TestStoriesOfLevelsAndVerification(t *testing.T) {
	two := func(drain float64, lost ...Loss) Plan {
		levels := Levels{{Checkpoint: 1, Restore: 2, LostWith: lost}, {Checkpoint: 4, Restore: 7, Every: 2, Drain: drain}}
		return Plan{Interval: 10, Levels: &levels}
	}
	silent := func(at float64) Module {
		m := strikeOnce(at)
		m.Latent = 1
		return m
	}
	verified := Plan{Interval: 10, Verifies: true, Verification: 3}
	// Under two levels, checkpoints 1 to 3 are complete at 11, 26 and 37, and 40 of work ends at 47.
	for name, c := range map[string]struct {
		module Module
		plan   Plan
		work   float64
		want   string
	}{
		"the fast level serves":              {strikeOnce(40), two(0), 40, "40 error, 152 finish"},
		"a lost level gives way to the next": {strikeOnce(40), two(0, Loss{}), 40, "40 error, 168 finish"},
		"the fastest that has it is read":    {strikeOnce(30), two(0), 40, "30 error, 153 finish"},
		"no copy exists until all are made":  {strikeOnce(25), two(0), 25, "25 error, 147 finish"},
		"a drain that has ended counts":      {strikeOnce(40), two(13, Loss{}), 40, "40 error, 168 finish"},
		"one that has not is discarded":      {strikeOnce(46), two(19.5, Loss{}), 40, "46 error, 192 error"},
		"verification finds a silent error":  {silent(22), verified, 20, "22 latent, 27 error, 142 finish"},
		"the last piece is verified too":     {silent(26), verified, 20, "26 latent, 27 error, 142 finish"},
		"one in a checkpoint spoils it":      {silent(27.5), verified, 22, "27.5 latent, 33 error, 135 error, 156 finish"},
	} {
		story, _, _ := play(t, machineOf(c.work, c.module), c.plan, replaceAndRollBack, Action{Kind: RollBack})
		if len(story) < len(c.want) || story[:len(c.want)] != c.want {
			t.Errorf("%s: got %s, want %s", name, story, c.want)
		}
	}
}

func randomLevels(t *rapid.T, interval float64) Levels {
	levels := make(Levels, rapid.IntRange(1, 4).Draw(t, "levels"))
	period := 1
	for i := range levels {
		every := 1
		if i > 0 {
			every = rapid.IntRange(1, 3).Draw(t, "every")
		}
		period *= every
		levels[i] = Level{
			Checkpoint: float64(rapid.IntRange(0, 4).Draw(t, "checkpoint")) / 100,
			Restore:    float64(i) / 100,
			Every:      every,
			Drain:      interval * float64(period*rapid.IntRange(0, 4).Draw(t, "drain")) / 4,
		}
	}
	return levels
}

func TestThePartsSumUnderLevelsAndNoVerifiedTaskIsCorrupt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		interval := rapid.Float64Range(0.02, 1).Draw(t, "interval")
		levels := randomLevels(t, interval)
		for i := range len(levels) - 1 {
			levels[i].LostWith = []Loss{{}}
		}
		plan := Plan{Interval: interval, Levels: &levels, Verifies: rapid.Bool().Draw(t, "verifies")}
		plan.Verification = float64(rapid.IntRange(0, 2).Draw(t, "verify")) / 100
		m := Machine{Modules: rapid.SliceOfN(rapid.Custom(randomModule), 1, 2).Draw(t, "modules"), Workload: Workload{Work: always(1)}}
		s, err := NewSimulator(m, whimsical{plan, false}, sim.NewKey(rapid.Uint64().Draw(t, "seed")))
		if err != nil {
			t.Fatal(err)
		}
		s.Reset(0)
		for range 20 {
			task, err := s.RunTask()
			if err != nil {
				t.Fatal(err)
			}
			var sum float64
			for _, part := range task.Spent {
				sum += part
			}
			tooQuick := task.Time < plan.FaultFreeTime(m, 1)*(1-1e-12)
			if math.Abs(sum-task.Time) > 1e-9*sum || tooQuick || task.Corrupt && plan.Verifies {
				t.Fatalf("the parts sum to %v in %+v", sum, task)
			}
		}
	})
}

// BenchmarkThreeLevels gives the cost of a million checkpoints over that of ten, for each fault.
func BenchmarkThreeLevels(b *testing.B) {
	seconds := func(checkpoints float64) float64 {
		piece := 1 / checkpoints
		levels := Levels{{Checkpoint: piece / 100}, {Checkpoint: piece / 30, Every: 2}, {Checkpoint: piece / 10, Every: 2, Drain: piece}}
		plan := Plan{Interval: piece, Levels: &levels}
		machine := machineOf(1, Module{Faults: faults.Process{Arrival: dist.Exponential{Rate: 5}, PermanentShare: 1}})
		s, _ := NewSimulator(machine, &script{plan: plan, answers: []Action{replaceAndRollBack}}, sim.NewKey(1))
		start, events := time.Now(), int64(0)
		for i := range uint64(100_000) {
			s.Reset(i)
			task, _ := s.RunTask()
			events += task.Events
		}
		return time.Since(start).Seconds() / float64(events)
	}
	for b.Loop() {
		b.ReportMetric(seconds(1e6)/seconds(10), "ratio")
	}
}
