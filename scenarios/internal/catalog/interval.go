package catalog

import (
	"cmp"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

const maxCheckpoints = 1e13

// interval reads the key of that name, and returns its index in the settings. The formulas
// go by the time of a checkpoint; the search by the longest pause after a piece, if that one is 0.
func (r *reader) interval(checkpoint, longestPause float64) int {
	n, m := r.node.Get("interval"), r.machine
	r.spec.Checkpoints = true
	pause := checkpoint
	if n.Word() == "optimal" {
		pause = cmp.Or(checkpoint, longestPause)
	}
	pausing := func(m modules.Machine) modules.Machine {
		m.Costs.Checkpoint = pause
		return m
	}
	open := OpenKey{Key: "interval", Axis: func(m modules.Machine) search.Axis { return intervals(pausing(m)) }, Interval: true}
	stretch := r.node.Get("stretch")
	switch n.Word() {
	case "young":
		open.Formula = func(m modules.Machine) (float64, string) { return young(pausing(m), stretch.Or(1)) }
	case "daly":
		open.Formula = func(m modules.Machine) (float64, string) { return daly(pausing(m), stretch.Or(1)) }
	default:
		r.noteIdle("stretch", stretch != nil, "the interval is not young or daly")
	}
	index := r.settingAt(n, 0, open)
	if n.Word() != "" {
		r.Require(pause > 0, n, "with free checkpoints the shortest interval is always best; "+
			"give costs.checkpoint, or the first level's, above 0, or a number here")
		return index
	}
	if n.Timed() {
		r.spec.Settings[index] /= intervalUnit(m)
	}
	checkpoints := m.Workload.Length().Mean() / intervalUnit(m) / r.spec.Settings[index]
	r.Require(checkpoints <= maxCheckpoints, n, "makes over 1e13 checkpoints; lengthen it")
	return index
}

// declaredInterval reads a key that is marked as an interval. It is a time even where the work is in instructions.
func (r *reader) declaredInterval(key Key) int {
	n := r.node.Get(key.Name)
	r.Require(n.Word() == "" || r.machine.Costs.Checkpoint > 0, n,
		"with free checkpoints the shortest interval is always best; give costs.checkpoint above 0, or a number here")
	inTime := func(m modules.Machine) search.Axis {
		axis, unit := intervals(m), intervalUnit(m)
		return search.Axis{Min: axis.Min * unit, Max: axis.Max * unit, Start: axis.Start * unit}
	}
	return r.settingAt(n, key.Default, OpenKey{Key: key.Name, Axis: inTime, Interval: r.machine.Workload.Instructions == 0})
}

// intervalUnit returns the running time of one unit of an interval.
func intervalUnit(m modules.Machine) float64 {
	if m.Workload.Instructions > 0 {
		return m.Workload.InstructionTime()
	}
	return 1
}

// intervalSetting turns running time into the scenario's terms. No interval is longer than the longest task.
func intervalSetting(m modules.Machine, time float64) float64 {
	const rounding = 1e-14
	time = min(time, m.Workload.Length().Quantile(1-1e-9))
	if m.Workload.Instructions == 0 {
		return time
	}
	return max(1, math.Ceil(time/intervalUnit(m)*(1-rounding)))
}

func young(m modules.Machine, stretch float64) (float64, string) {
	return intervalSetting(m, stretch*models.Checkpoint(m).Young()), formulaNote("Young", stretch)
}

func daly(m modules.Machine, stretch float64) (float64, string) {
	return intervalSetting(m, stretch*models.Checkpoint(m).Daly()), formulaNote("Daly", stretch)
}

func formulaNote(author string, stretch float64) string {
	note := author + "'s formula, at the mean fault rate"
	if stretch != 1 {
		note += fmt.Sprintf(", times %g", stretch)
	}
	return note
}

func intervals(m modules.Machine) search.Axis {
	const farBelowDaly = 1000
	model := models.Checkpoint(m)
	return search.Axis{
		Min:     intervalSetting(m, min(model.Daly(), model.Work)/farBelowDaly),
		Max:     intervalSetting(m, math.Inf(1)),
		Start:   intervalSetting(m, model.Daly()),
		Integer: m.Workload.Instructions > 0,
	}
}
