package catalog

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Settings are the values of a policy's numeric keys, in a scenario's terms.
type Settings []float64

// A Builder makes a policy for a machine.
type Builder func(modules.Machine, Settings) (modules.Policy, error)

// A Spec is a policy whose settings may still be open.
type Spec struct {
	Name     string
	Type     string // empty for a policy that was added from Go
	Own      bool   // it is not built in
	Settings Settings
	Keys     []string // of the settings
	Open     []OpenKey
	Shown    []ShownKey // those that the scenario names
	Costs    []string   // those that it needs
	Build    Builder
	Amend    Amender      // nil if all settings can stand
	Node     *format.Node // nil for a policy that was added from Go
	// Checkpoints marks a built-in policy that believes nothing of the machine, and whose levels and verification are part of it.
	Checkpoints bool

	declared []study.Setting // those of its type, without values
}

// Value returns what a key is set to, or what its formula gives. It reports false if the key is absent or is to be optimal.
func (s Spec) Value(m modules.Machine, key string) (float64, bool) {
	index := slices.Index(s.Keys, key)
	if index < 0 {
		return 0, false
	}
	open := slices.IndexFunc(s.Open, func(k OpenKey) bool { return k.Index == index })
	if open < 0 {
		return s.Settings[index], true
	}
	if s.Open[open].Formula == nil {
		return 0, false
	}
	value, _ := s.Open[open].Formula(m)
	return value, true
}

// A ShownKey is a setting as results show it.
type ShownKey struct {
	Key   string
	Index int // in the settings
	Time  bool
}

// IsOpen reports whether a setting holds a word in place of its value.
func (s Spec) IsOpen(index int) bool {
	return slices.ContainsFunc(s.Open, func(k OpenKey) bool { return k.Index == index })
}

// An Amender returns the change that some settings need in order to fit together, or nil.
type Amender func(modules.Machine, Settings) *Amendment

// An Amendment is a setting's new value.
type Amendment struct {
	Key   string
	Index int
	Value float64
	Why   string
	Rule  string // that the old value broke
}

// Policy builds the policy under some settings, amended if they must be.
func (s Spec) Policy(m modules.Machine, settings Settings) (modules.Policy, *Amendment, error) {
	var amendment *Amendment
	if s.Amend != nil {
		amendment = s.Amend(m, settings)
	}
	if amendment != nil {
		settings = slices.Clone(settings)
		settings[amendment.Index] = amendment.Value
	}
	policy, err := s.Build(m, settings)
	return policy, amendment, err
}

// An OpenKey is a setting that holds a word such as "optimal".
type OpenKey struct {
	Key   string
	Index int // in the settings
	// Formula gives the value and how it was found. If it is nil, the best value is sought along Axis.
	Formula func(modules.Machine) (value float64, how string)
	Axis    func(modules.Machine) search.Axis
	// Interval marks a key whose range ends at the whole work, and which may be counted in instructions.
	Interval bool
	// Bounded marks a key for which no value past its range would do anything new.
	Bounded bool
	// Unlimited marks a key whose largest value stands for no limit, and is reported as +Inf.
	Unlimited bool
}

// With returns the settings with values for some of the open keys.
func (s Settings) With(open []OpenKey, values []float64) Settings {
	changed := slices.Clone(s)
	for i, key := range open {
		changed[key.Index] = values[i]
	}
	return changed
}

// FromPolicy turns a value in the policy's own terms into the scenario's.
func (k OpenKey) FromPolicy(m modules.Machine, value float64) float64 {
	if k.Interval {
		return intervalSetting(m, value)
	}
	return value
}

// Whole returns the work that the key cuts into pieces, in the scenario's terms.
// It is 0 unless the key is an interval and the work is fixed.
func (k OpenKey) Whole(m modules.Machine) float64 {
	length := m.Workload.Length()
	const tail = 1e-9
	if !k.Interval || length.Quantile(tail) != length.Quantile(1-tail) {
		return 0
	}
	return intervalSetting(m, length.Mean())
}

// Blame places an error at the policy's line, if it has one.
func (s Spec) Blame(err error) error {
	if s.Node == nil {
		return fmt.Errorf("the policy %s: %w", s.Name, err)
	}
	return s.Node.Errorf("%v", err)
}
