package catalog

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// A Type is a kind of policy that scenarios can name.
type Type struct {
	Name string // as scenarios write it after "type:"
	Help string // one sentence on what it does
	Keys []Key
	// RunsOn is the machines that it is made for.
	RunsOn Machines
	// Needs names the costs that a scenario must give it, of retry, checkpoint and restore. Others are 0 if left out.
	Needs []string
	// Version is any text. Change it when the policy's behaviour changes, and older saved work will be refused.
	Version string
	// New makes the policy for a machine. It is called often, and from several goroutines at once.
	New func(modules.Machine, Values) (modules.Policy, error)

	custom *customReader // in place of Keys and New
}

// A customReader serves the built-in types whose keys are nested, depend on one another, or have ranges that follow the machine.
type customReader struct {
	keys []format.Field
	// read declares the settings and the costs that the policy needs, and returns how it is built.
	read func(*reader) Builder
}

// Machines says where a type of policy runs.
type Machines int

// The machines that a type may be made for.
const (
	Simplex    Machines = iota // those without a tmr or lockstep module
	Voting                     // those with one
	AnyMachine                 // both
)

func (t Type) runsOn(m modules.Machine) bool {
	return t.RunsOn == AnyMachine || (t.RunsOn == Voting) == m.Redundant()
}

var (
	wordPattern   = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)
	optionalCosts = []string{"retry", "checkpoint", "restore"}
)

func (t Type) validate() error {
	switch {
	case !wordPattern.MatchString(t.Name):
		return errors.New("its Name must begin with a letter, and have only lower-case letters, digits, - and _")
	case t.New == nil && t.custom == nil:
		return errors.New("it has no New; give the function that makes the policy")
	case t.RunsOn < Simplex || t.RunsOn > AnyMachine:
		return errors.New("its RunsOn must be Simplex, Voting or AnyMachine")
	}
	for _, cost := range t.Needs {
		if !slices.Contains(optionalCosts, cost) {
			return fmt.Errorf("it Needs %q, which must be %s", cost, format.Either(optionalCosts))
		}
	}
	for i, key := range t.Keys {
		if keyIndex(t.Keys, key.Name) < i {
			return fmt.Errorf("the key %q is declared twice", key.Name)
		}
		if err := key.validate(); err != nil {
			return fmt.Errorf("the key %q: %w", key.Name, err)
		}
	}
	return nil
}

func (t Type) fields() (fields []format.Field) {
	if t.custom != nil {
		return t.custom.keys
	}
	for _, key := range t.Keys {
		fields = append(fields, key.field())
	}
	return fields
}

// declaration is all of a type that can change a result, but for its code.
func (t Type) declaration() string {
	var lines []string
	for _, k := range t.Keys {
		lines = append(lines, fmt.Sprintln(k.Name, k.Kind, k.numbers(), k.Default, k.Words, k.Optimal, k.Interval))
	}
	slices.Sort(lines)
	return fmt.Sprintf("%s %q\n%s", t.Name, t.Version, strings.Join(lines, ""))
}

// readKeys reads the keys that a type declares, and returns how its policy is built.
func (r *reader) readKeys(t Type) Builder {
	if t.custom != nil {
		return t.custom.read(r)
	}
	given := Values{keys: t.Keys, indexes: make([]int, len(t.Keys)), words: make([]string, len(t.Keys))}
	for i, key := range t.Keys {
		switch {
		case key.Interval:
			given.indexes[i] = r.declaredInterval(key)
		case key.isNumeric():
			given.indexes[i] = r.setting(key.Name, key.Default, key.axis)
		default:
			given.words[i] = r.node.Get(key.Name).TextOr(key.defaultText())
		}
	}
	return Guarded(func(m modules.Machine, settings Settings) (modules.Policy, error) {
		values := given
		values.numbers = slices.Clone(settings)
		return t.New(m, values)
	})
}
