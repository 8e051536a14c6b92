package catalog

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// AllSettings are the keys of any policy that may be optimal, without values. Some come more than once.
var AllSettings = allSettings()

func allSettings() (settings []study.Setting) {
	for _, e := range table {
		for _, key := range e.keys {
			if slices.Contains(key.Shape.Words, "optimal") {
				settings = append(settings, study.Setting{Key: key.Name, Time: key.Shape.Number.Time})
			}
		}
	}
	return settings
}

// Defaults returns the settings that the scenario leaves out, as the policy runs with them.
func (s Spec) Defaults(m modules.Machine) (defaults []study.Setting) {
	for index, key := range s.Keys {
		given := slices.ContainsFunc(s.Shown, func(shown ShownKey) bool { return shown.Index == index })
		declared := slices.IndexFunc(AllSettings, func(setting study.Setting) bool { return setting.Key == key })
		if given || declared < 0 {
			continue
		}
		setting := AllSettings[declared]
		setting.Value = s.Settings[index]
		switch key { // where a 0 only marks the key as absent
		case "duration", "attempts":
			continue
		case "max_wait":
			setting.Value = math.Inf(1)
		case "initial_mean":
			setting.Value = guesses(m).Start
		}
		defaults = append(defaults, setting)
	}
	return defaults
}
