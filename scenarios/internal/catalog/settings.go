package catalog

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Settings returns the keys that expressions may use with some policies, without values.
// Some come more than once, and the first of those counts.
func (c *Catalog) Settings(policies *format.Node) (settings []study.Setting) {
	for _, policy := range policies.List() {
		settings = append(settings, c.types[c.index(policy.Get("type").Text)].settings()...)
	}
	for _, t := range builtIn {
		settings = append(settings, t.settings()...)
	}
	return settings
}

func (t Type) settings() (settings []study.Setting) {
	for _, key := range t.fields() {
		number := key.Shape.Number
		if number != nil && (t.custom == nil || slices.Contains(key.Shape.Words, "optimal")) {
			settings = append(settings, study.Setting{Key: key.Name, Time: number.Time, Rate: number.Rate})
		}
	}
	return settings
}

// IsRate reports whether a key takes a rate.
func (s Spec) IsRate(key string) bool {
	return slices.ContainsFunc(s.declared, func(setting study.Setting) bool { return setting.Key == key && setting.Rate })
}

// Defaults returns the settings that the scenario leaves out, as the policy runs with them.
func (s Spec) Defaults(m modules.Machine) (defaults []study.Setting) {
	for index, key := range s.Keys {
		given := slices.ContainsFunc(s.Shown, func(shown ShownKey) bool { return shown.Index == index })
		declared := slices.IndexFunc(s.declared, func(setting study.Setting) bool { return setting.Key == key })
		if given || declared < 0 {
			continue
		}
		setting := s.declared[declared]
		setting.Value = s.Settings[index]
		if s.Own {
			defaults = append(defaults, setting)
			continue
		}
		switch key { // where a 0 only marks the key as absent
		case "duration", "attempts":
			continue
		case "max_wait", "retire_after":
			setting.Value = math.Inf(1)
		case "min_copies":
			setting.Value = float64(places(m))
		case "initial_mean":
			setting.Value = guesses(m).Start
		}
		defaults = append(defaults, setting)
	}
	return defaults
}
