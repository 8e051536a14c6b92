package lineup

import (
	"reflect"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Contender is a policy with the choices that were made for it.
type Contender struct {
	Name    string
	Policy  modules.Policy // nil if its settings are still open
	Spec    catalog.Spec
	Choices []result.Choice
}

// Build gives a policy those of the choices that are its own.
func (l *Lineup) Build(spec catalog.Spec, choices []result.Choice) (Contender, error) {
	c := Contender{Name: spec.Name, Spec: spec}
	settings := slices.Clone(spec.Settings)
	for _, choice := range choices {
		i := slices.IndexFunc(spec.Open, func(k catalog.OpenKey) bool { return k.Key == choice.Key })
		if choice.Policy == spec.Name && i >= 0 {
			settings[spec.Open[i].Index] = choice.Value
			c.Choices = append(c.Choices, choice)
		}
	}
	if len(c.Choices) < len(spec.Open) {
		return c, nil
	}
	policy, amendment, err := spec.Policy(l.Known, settings)
	if err != nil {
		return c, spec.Blame(err)
	}
	c.Policy = policy
	if amendment != nil {
		c.amend(amendment)
	}
	return c, nil
}

// amend shows a changed setting among the choices, even one that the scenario gave as a number.
func (c *Contender) amend(a *catalog.Amendment) {
	i := slices.IndexFunc(c.Choices, func(choice result.Choice) bool { return choice.Key == a.Key })
	if i < 0 {
		c.Choices = append(c.Choices, result.Choice{Policy: c.Name, Key: a.Key, Value: a.Value, How: a.Why})
		return
	}
	c.Choices[i].Value = a.Value
	c.Choices[i].How += "; " + a.Why
}

// ActsLike reports that two contenders are one policy under two names.
func (c *Contender) ActsLike(other *Contender) bool {
	return c.Policy != nil && reflect.DeepEqual(c.Policy, other.Policy)
}

// Settings returns the numbers that a contender runs with, whether given or chosen.
func (c *Contender) Settings(unit string) []result.Setting {
	settings := []result.Setting{}
	for _, key := range c.Spec.Shown {
		setting := result.Setting{Key: key.Key, Value: result.Number(c.Spec.Settings[key.Index])}
		if key.Time {
			setting.Unit = result.Label(unit)
		}
		chosen := slices.IndexFunc(c.Choices, func(choice result.Choice) bool { return choice.Key == key.Key })
		if chosen >= 0 {
			setting.Value = result.Number(c.Choices[chosen].Value)
			setting.Profile = c.Choices[chosen].Profile
		}
		if chosen >= 0 || !c.Spec.IsOpen(key.Index) {
			settings = append(settings, setting)
		}
	}
	return settings
}

// Describe returns the policy as expressions see it. A setting that is still open is left out.
func (c *Contender) Describe(known modules.Machine) study.Policy {
	policy := study.Policy{Name: c.Name, Settings: c.Spec.Defaults(known)}
	for _, setting := range c.Settings("") {
		shown := slices.IndexFunc(c.Spec.Shown, func(key catalog.ShownKey) bool { return key.Key == setting.Key })
		policy.Settings = append(policy.Settings, study.Setting{
			Key: setting.Key, Value: float64(setting.Value), Time: c.Spec.Shown[shown].Time, Rate: c.Spec.IsRate(setting.Key),
		})
	}
	return policy
}

// AddChoices gives a row to each key that was chosen for a problem.
func (c *Contender) AddChoices(s *sheet.Sheet, problem choose.Problem) {
	if c.Choices == nil {
		return
	}
	shortcuts := problem.Shortcuts(c.Spec)
	for _, choice := range c.Choices {
		row := s.Row(c.Name, measures.Named(choice.Key)).Note(choice.How)
		shortcut, hasShortcut := shortcuts[choice.Key]
		if hasShortcut {
			row.Approximate = sheet.Known(shortcut.Value)
		}
		switch {
		case choice.Simulated:
			row.Estimate = sheet.Known(choice.Value)
		case hasShortcut && strings.HasPrefix(choice.How, shortcut.How):
			// Nothing could be simulated, or a run of format 1 saved this choice.
			row.Approximate = sheet.Known(choice.Value)
		default:
			row.Exact = sheet.Known(choice.Value)
		}
	}
}
