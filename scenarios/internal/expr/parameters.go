package expr

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// MaxParameters is the most that a scenario may have.
const MaxParameters = 10_000

// reserved are the words that mean something else where a name could stand.
var reserved = []string{"pi", "cases", "table", "optimal", "young", "daly", "all", "inf", "infinity", "nan", "null", "true", "false"}

// CheckName refuses what cannot be the name of a parameter or an output.
func CheckName(name string) error {
	isName := name != ""
	for place, r := range []rune(name) {
		isName = isName && isNameRune(r, place)
	}
	switch {
	case !isName:
		return fmt.Errorf("%s is no name; begin with a letter, and go on with letters, digits and _", table.Quote(name))
	case slices.Contains(reserved, strings.ToLower(name)):
		return fmt.Errorf("the word %s means something else in a scenario; choose another name", name)
	}
	return nil
}

// A Definition gives a name to an expression.
type Definition struct {
	Name string
	Expr *Expr
}

// A DefinitionError is the fault of one of some definitions.
type DefinitionError struct {
	Index int
	Err   error
}

func (e *DefinitionError) Error() string { return e.Err.Error() }
func (e *DefinitionError) Unwrap() error { return e.Err }

func placesOf(definitions []Definition) map[string]int {
	places := make(map[string]int, len(definitions))
	for i, d := range definitions {
		places[strings.ToLower(d.Name)] = i
	}
	return places
}

// Order returns the places of some definitions, each after those that it uses. A circle gives a [DefinitionError].
func Order(definitions []Definition) ([]int, error) {
	o := &orderer{definitions: definitions, places: placesOf(definitions), states: make([]visit, len(definitions))}
	for i := range definitions {
		if err := o.visit(i); err != nil {
			return nil, err
		}
	}
	return o.order, nil
}

type visit uint8

const (
	unvisited visit = iota
	open
	closed
)

type orderer struct {
	definitions []Definition
	places      map[string]int
	states      []visit
	path, order []int
}

func (o *orderer) visit(i int) error {
	switch o.states[i] {
	case closed:
		return nil
	case open:
		return &DefinitionError{i, o.circle(i)}
	}
	o.states[i] = open
	o.path = append(o.path, i)
	for _, used := range o.definitions[i].Expr.references {
		if place, defined := o.places[used.Name]; defined && used.Argument == nil {
			if err := o.visit(place); err != nil {
				return err
			}
		}
	}
	o.path = o.path[:len(o.path)-1]
	o.states[i] = closed
	o.order = append(o.order, i)
	return nil
}

func (o *orderer) circle(first int) error {
	const mostNamed = 10
	var names []string
	for _, i := range o.path[slices.Index(o.path, first):] {
		names = append(names, o.definitions[i].Name)
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "...")
	}
	return errors.New("these use each other in a circle: " + strings.Join(append(names, names[0]), " -> ") + "; give one of them a number")
}

// Parameters are definitions that have been worked out. They are a [Scope], and nil is an empty one.
type Parameters struct {
	definitions []Definition
	places      map[string]int
	values      []Value
	outer       Scope
}

// Resolve works out some definitions, which may use each other in any order, and the names of an outer scope unless that is nil.
// It fails with a [DefinitionError].
func Resolve(definitions []Definition, outer Scope) (*Parameters, error) {
	order, err := Order(definitions)
	if err != nil {
		return nil, err
	}
	p := &Parameters{definitions: definitions, places: placesOf(definitions), values: make([]Value, len(definitions)), outer: outer}
	in := &evaluation{scope: p} // one for all, so that the limit on terms is
	for _, i := range order {
		p.values[i], err = definitions[i].Expr.evalWithin(in)
		if err != nil {
			return nil, &DefinitionError{i, err}
		}
		if !p.values[i].Nature.hasUnit() { // it may be a time or a rate in the scenario's unit
			p.values[i].Nature = Unknown
		}
	}
	return p, nil
}

// Value implements [Scope].
func (p *Parameters) Value(name string) (Value, bool) {
	if p == nil {
		return Value{}, false
	}
	if place, defined := p.places[name]; defined {
		return p.values[place], true
	}
	if p.outer == nil {
		return Value{}, false
	}
	return p.outer.Value(name)
}

// At implements [Scope].
func (p *Parameters) At(name string, argument float64) (Value, bool) {
	if p == nil || p.outer == nil {
		return Value{}, false
	}
	return p.outer.At(name, argument)
}

// Names implements [Scope].
func (p *Parameters) Names() (names []string) {
	if p == nil {
		return nil
	}
	for _, d := range p.definitions {
		names = append(names, d.Name)
	}
	if p.outer != nil {
		names = append(names, p.outer.Names()...)
	}
	return names
}
