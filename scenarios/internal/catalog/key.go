package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// A Kind is what a key takes.
type Kind string

// The kinds of key.
const (
	Time   Kind = "Time"
	Rate   Kind = "Rate"
	Number Kind = "Number"
	Whole  Kind = "Whole"
	Flag   Kind = "Flag"
	Word   Kind = "Word"
)

// A Key is one setting of a type of policy. Its times and rates are in the scenario's unit.
type Key struct {
	Name     string
	Help     string
	Kind     Kind
	Required bool
	// Default is the number of a key that is left out. A Flag is then false, and a Word the first of Words.
	Default float64
	// Min and Max bound a number. A Max of 0 is no bound.
	Min, Max float64
	// AboveMin and BelowMax exclude the bounds themselves.
	AboveMin, BelowMax bool
	// Words are those that a Word takes.
	Words []string
	// Optimal, if given, lets a scenario write "optimal", and is where the best value is then sought.
	Optimal search.Axis
	// Interval marks a Time above 0 as the work between checkpoints, in place of a range and Optimal.
	// It may be "optimal", and is then sought among equal pieces of the work, where the best ones lie.
	Interval bool
}

// maxWhole fits an int on every system.
const maxWhole = 1e9

var keyPattern = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

func keyIndex(all []Key, name string) int {
	return slices.IndexFunc(all, func(k Key) bool { return k.Name == name })
}

func (k Key) isNumeric() bool { return k.Kind != Flag && k.Kind != Word }

func (k Key) isTunable() bool { return k.Interval || k.Optimal != search.Axis{} }

func (k Key) numbers() format.Range {
	limit := format.Largest
	if k.Kind == Whole {
		limit = maxWhole
	}
	return format.Range{
		Min: max(k.Min, -limit), Max: min(cmp.Or(k.Max, limit), limit), OpenMin: k.AboveMin || k.Interval, OpenMax: k.BelowMax,
		Integer: k.Kind == Whole, Time: k.Kind == Time, Rate: k.Kind == Rate,
	}
}

func (k Key) axis(modules.Machine) search.Axis {
	axis := k.Optimal
	axis.Integer = axis.Integer || k.Kind == Whole
	return axis
}

func (k Key) defaultText() string {
	switch k.Kind {
	case Flag:
		return "false"
	case Word:
		return k.Words[0]
	default:
		return fmt.Sprint(k.Default)
	}
}

func (k Key) field() format.Field {
	shape := keys.Number(k.numbers())
	switch {
	case k.Kind == Flag:
		shape = keys.Words("true", "false")
	case k.Kind == Word:
		shape = keys.Words(k.Words...)
	case k.isTunable():
		shape = keys.Tunable(shape)
	}
	help := strings.TrimSuffix(cmp.Or(k.Help, "Its "+k.Name), ".")
	if k.Required {
		return keys.Required(k.Name, shape, help+".")
	}
	return keys.Optional(k.Name, shape, fmt.Sprintf("%s (%s).", help, k.defaultText()))
}

func isMeasure(name string) bool {
	return slices.Contains(measures.Names(slices.Concat(measures.Of(measures.TaskStudy), measures.Of(measures.MissionStudy))...), name)
}

func (k Key) validate() error {
	hasNumbers := k.Default != 0 || k.Min != 0 || k.Max != 0 || k.AboveMin || k.BelowMax || k.isTunable()
	switch {
	case !keyPattern.MatchString(k.Name):
		return errors.New("its Name must begin with a letter, and have only lower-case letters, digits and _")
	case slices.Contains([]string{"type", "name", "at"}, k.Name):
		return errors.New("scenarios have another use for that name; choose another")
	case isMeasure(k.Name):
		return errors.New("that is the name of a measure; choose another")
	case !slices.Contains([]Kind{Time, Rate, Number, Whole, Flag, Word}, k.Kind):
		return errors.New("give it a Kind: Time, Rate, Number, Whole, Flag or Word")
	case (k.Kind == Word) != (len(k.Words) > 0):
		return errors.New("a Word needs Words, and no other Kind takes them")
	case k.Interval && (k.Kind != Time || k.Min != 0 || k.Max != 0 || k.Optimal != search.Axis{}):
		return errors.New("an Interval is a Time whose range follows from the machine; give it no Min, Max or Optimal")
	case k.isNumeric():
		return k.validateNumbers()
	case hasNumbers:
		return fmt.Errorf("a %s takes no Default, range or Optimal", k.Kind)
	}
	for i, word := range k.Words {
		if !wordPattern.MatchString(word) || slices.Index(k.Words, word) < i {
			return fmt.Errorf("the word %q must come once, begin with a letter, and have only lower-case letters, digits, - and _", word)
		}
	}
	return nil
}

func (k Key) validateNumbers() error {
	numbers, axis := k.numbers(), k.Optimal
	hasRoom := numbers.Min < numbers.Max || numbers.Holds(numbers.Min)
	startFits := axis.Start == 0 || axis.Min <= axis.Start && axis.Start <= axis.Max
	axisIsSound := 0 < axis.Min && axis.Min <= axis.Max && startFits
	axisFits := numbers.Holds(axis.Min) && numbers.Holds(axis.Max) && (!axis.Zero || numbers.Holds(0))
	switch {
	case !hasRoom:
		return fmt.Errorf("no number lies between its Min, %g, and its Max, %g", numbers.Min, numbers.Max)
	case k.Min < 0 && (k.Kind == Time || k.Kind == Rate):
		return fmt.Errorf("a %s cannot have a Min below 0", k.Kind)
	case k.Required && k.Default != 0:
		return errors.New("it is Required, so its Default would never count; remove one of them")
	case !k.Required && !numbers.Holds(k.Default):
		return fmt.Errorf("it does not take its own Default, %g; give one in its range, or make it Required", k.Default)
	case k.Interval:
		return nil
	case k.isTunable() && !axisIsSound:
		return errors.New("its Optimal needs 0 < Min <= Max, with any Start between them; set Zero to try 0 too")
	case k.isTunable() && !axisFits:
		return errors.New("its Optimal reaches numbers that the key does not take")
	}
	return nil
}
