package catalog

import (
	"fmt"

	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// Values are what a policy's keys hold: as given, by default, or as found for "optimal".
// To read a key that is not declared, or as another kind, ends the constructor with an error that says so.
type Values struct {
	keys    []Key
	indexes []int // of each numeric key, in numbers
	numbers Settings
	words   []string // of each other key
}

// Time returns a time, in the scenario's unit.
func (v Values) Time(key string) float64 { return v.number(key, Time) }

// Rate returns a rate, per unit of the scenario's time.
func (v Values) Rate(key string) float64 { return v.number(key, Rate) }

// Number returns a number without a unit.
func (v Values) Number(key string) float64 { return v.number(key, Number) }

// Whole returns a whole number.
func (v Values) Whole(key string) int { return int(v.number(key, Whole)) }

// Flag returns whether a key is true.
func (v Values) Flag(key string) bool { return v.words[v.find(key, Flag)] == "true" }

// Word returns one of a key's words.
func (v Values) Word(key string) string { return v.words[v.find(key, Word)] }

func (v Values) number(key string, kind Kind) float64 { return v.numbers[v.indexes[v.find(key, kind)]] }

// find panics with an error for Guarded, so that a constructor need not check each call.
func (v Values) find(key string, kind Kind) int {
	i := keyIndex(v.keys, key)
	if i < 0 {
		panic(bugError(fmt.Sprintf("the policy's code reads the key %q, which its type does not declare; %s", key, v.advice(key))))
	}
	if declared := v.keys[i].Kind; declared != kind {
		panic(bugError(fmt.Sprintf("the policy's code reads the key %q, a %s, as a %s; call %[2]s(%[1]q)", key, declared, kind)))
	}
	return i
}

func (v Values) advice(unknown string) string {
	var names []string
	for _, key := range v.keys {
		names = append(names, key.Name)
	}
	if nearest, found := format.Suggest(unknown, names); found {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "add it to Keys"
}
