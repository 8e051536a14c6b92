package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

const maxLevels, maxEvery = 8, 1e6

var levelsShape = keys.List(keys.Mapping(
	keys.Required("name", keys.Name, "Its name in results and paths."),
	keys.Required("checkpoint", keys.Time, "How long the job stands still to write a checkpoint here."),
	keys.Required("restore", keys.Time, "The time to load one from here."),
	keys.Optional("every", keys.Tunable(keys.Whole(1, maxEvery)),
		"It gets every so many of the checkpoints that the level before it gets (1)."),
	keys.Optional("drain", keys.Time, "The further work after which an asynchronous copy is usable (0)."),
	keys.Optional("lost_with", keys.List(keys.Name, keys.MaxModules),
		"The modules whose replacement empties it; NAME.common for a whole domain only."),
), maxLevels)

// tiers are a policy's levels, with their Every still to come from the settings.
type tiers struct {
	levels modules.Levels // nil if it has none
	every  []int          // indexes of the settings
}

func (r *reader) levels() (t tiers) {
	list := r.node.Get("levels")
	if list == nil {
		return t
	}
	r.Require(len(list.Items) > 0, list, "is empty; give at least one level, or remove the key")
	var taken study.Names
	for i, n := range list.Items {
		level := modules.Level{
			Name:       r.Unique(&taken, n.Get("name").Text, n),
			Checkpoint: n.Get("checkpoint").Or(0),
			Restore:    n.Get("restore").Or(0),
			Drain:      n.Get("drain").Or(0),
		}
		for _, name := range n.Get("lost_with").List() {
			level.LostWith = append(level.LostWith, r.loss(name))
		}
		every := n.Get("every")
		r.Require(i > 0 || every == nil, every, "the first level gets every checkpoint; remove this, and set the policy's interval")
		t.levels = append(t.levels, level)
		t.every = append(t.every, r.settingAt(every, 1, OpenKey{Key: "levels." + level.Name + ".every", Axis: multiples}))
	}
	if bad, ok := errors.AsType[*modules.LevelError](t.levels.Validate(r.machine)); ok {
		r.Refuse(list.Items[bad.Level].Errorf("%s", bad.Problem))
	}
	return t
}

func (r *reader) loss(n *format.Node) modules.Loss {
	var names study.Names
	for _, m := range r.machine.Modules {
		names.Add(m.Name)
	}
	stem, suffixed := strings.CutSuffix(strings.ToLower(n.Text), ".common")
	_, isModule := names.Find(n.Text)
	module, isDomain := names.Find(stem)
	if isModule || !suffixed || !isDomain {
		return modules.Loss{Module: r.LookUp(&names, n, "module")}
	}
	r.Require(r.machine.Modules[module].Common != nil, n,
		"the module %s has no common faults; add them, or name the module alone", strconv.Quote(stem))
	return modules.Loss{Module: module, Common: true}
}

// with returns the levels under some settings, or nil.
func (t tiers) with(s Settings) *modules.Levels {
	if t.levels == nil {
		return nil
	}
	levels := slices.Clone(t.levels)
	for i := range levels {
		levels[i].Every = int(s[t.every[i]])
	}
	return &levels
}

// raise lengthens an interval until each drain ends by its level's next checkpoint.
func (t tiers) raise(interval int) Amender {
	return func(m modules.Machine, s Settings) *Amendment {
		if t.levels == nil {
			return nil
		}
		least := t.with(s).LeastInterval() / intervalUnit(m)
		if s[interval] >= least*(1-1e-12) || s[interval]*intervalUnit(m) >= m.Workload.Length().Quantile(1) {
			return nil
		}
		const rule = "a drain must end by its level's next checkpoint"
		why := fmt.Sprintf("raised from %s, as "+rule, sheet.Digits(s[interval], 4))
		return &Amendment{Key: "interval", Index: interval, Value: least, Why: why, Rule: rule}
	}
}

// pause returns what sets the interval in Young's and Daly's formulas, and the most that a piece's end costs.
func (t tiers) pause(costs modules.Costs) (first, all float64) {
	if t.levels == nil {
		return costs.Checkpoint, costs.Checkpoint
	}
	for _, level := range t.levels {
		all += level.Checkpoint
	}
	return t.levels[0].Checkpoint, all
}
