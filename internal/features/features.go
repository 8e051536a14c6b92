// Package features tells whether a solver handles all that a model uses.
//
// Every exported field that is set, in the model's structs and in those that they hold, is a feature.
// A solver declares the ones that it handles, and declines any other. So a new field
// is refused by every solver until one opts in. Fields are declared by their addresses,
// so that the compiler checks their names.
package features

import (
	"fmt"
	"maps"
	"reflect"
	"sync"

	"github.com/faultsim/faultsim/analytic"
)

// A field is one of a struct type, wherever in a model that type stands.
type field struct {
	owner reflect.Type
	index int
}

type rule struct {
	handled bool
	holds   func(owner reflect.Value) bool // nil if any value will do
	words   analytic.Assumption
}

// Rules say how some fields are treated.
type Rules map[field]rule

// Any handles the fields whose addresses are listed, whatever their values.
// The fields of a struct that one of them holds must be declared in turn.
func Any[T any](addresses func(*T) []any) Rules {
	owner, rules := new(T), Rules{}
	for _, address := range addresses(owner) {
		rules[fieldAt(owner, address)] = rule{handled: true}
	}
	return rules
}

// Only handles the listed fields where a condition holds. It is not asked about a field that is not set.
func Only[T any](addresses func(*T) []any, holds func(*T) bool, words analytic.Assumption) Rules {
	rules := Any(addresses)
	holdsFor := func(owner reflect.Value) bool { return holds(owner.Addr().Interface().(*T)) }
	for f := range rules {
		rules[f] = rule{handled: true, holds: holdsFor, words: words}
	}
	return rules
}

// Wording handles nothing. It gives, by their addresses, what a solver assumes if it does not handle these fields.
func Wording[T any](byAddress func(*T) map[any]analytic.Assumption) Rules {
	owner, rules := new(T), Rules{}
	for address, words := range byAddress(owner) {
		rules[fieldAt(owner, address)] = rule{words: words}
	}
	return rules
}

// Join returns the rules of all. Of two for one field, the later holds.
func Join(all ...Rules) Rules {
	joined := Rules{}
	for _, rules := range all {
		maps.Copy(joined, rules)
	}
	return joined
}

// fieldAt panics at a mistaken declaration, which stops any test of its package.
func fieldAt(owner, address any) field {
	fields := reflect.ValueOf(owner).Elem()
	for i := range fields.NumField() {
		if f := fields.Field(i); f.CanInterface() && f.Addr().Interface() == address {
			return field{fields.Type(), i}
		}
	}
	panic(fmt.Sprintf("features: a %T is not the address of a field of %T", address, owner))
}

// A Set is the features that one solver handles. It is safe for concurrent use.
type Set struct {
	rules Rules
	walks sync.Map // a *walk for each type that was checked
}

// NewSet returns the set that the rules declare, as [Join] joins them.
func NewSet(rules ...Rules) *Set { return &Set{rules: Join(rules...)} }

// Check returns an [analytic.Assumption] for the first feature of the models that is not in the set, or nil.
func (s *Set) Check(models ...any) error {
	for _, model := range models {
		given := reflect.ValueOf(model)
		addressable := reflect.New(given.Type()).Elem()
		addressable.Set(given)
		if err := s.walkOf(given.Type()).check(addressable); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) walkOf(t reflect.Type) *walk {
	known, ok := s.walks.Load(t)
	if !ok {
		known, _ = s.walks.LoadOrStore(t, s.rules.plan(t, map[reflect.Type]*walk{}))
	}
	return known.(*walk)
}
