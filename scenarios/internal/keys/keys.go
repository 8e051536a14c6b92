// Package keys has the words in which keys are declared, and the shapes that all studies share.
// The reader, its messages, the JSON Schema and the list of keys all follow from such declarations.
package keys

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// MaxAt is the most points at which a curve may be reported.
const MaxAt = 1000

// Shapes of single values.
var (
	Name         = &format.Shape{Text: true}
	Share        = Number(format.Range{Max: 1})
	Level        = Number(format.Range{Max: 1, OpenMin: true, OpenMax: true})
	Positive     = Number(format.Range{Max: format.Largest, OpenMin: true})
	Time         = Number(format.Range{Max: format.Largest, Time: true})
	PositiveTime = Number(format.Range{Max: format.Largest, OpenMin: true, Time: true})
	TimeLimit    = Number(format.Range{Max: math.Inf(1), Time: true})
	Rate         = Number(format.Range{Max: format.Largest, Rate: true})
)

// Parameters names numbers. They are checked as they are worked out, before the other keys.
var Parameters = Optional("parameters",
	&format.Shape{Raw: true, Entries: Number(format.Range{Min: -format.Largest, Max: format.Largest})},
	"Maps names to numbers or expressions, such as {nodes: 512, write: 10s + nodes * 20ms}. Any number may be an expression of them.")

// Optional declares a key that may be left out.
func Optional(name string, s *format.Shape, doc string) format.Field {
	return format.Field{Name: name, Shape: s, Doc: doc}
}

// Required declares a key that must be given.
func Required(name string, s *format.Shape, doc string) format.Field {
	return format.Field{Name: name, Shape: s, Doc: doc, Required: true}
}

// Number takes a number in a range.
func Number(r format.Range) *format.Shape { return &format.Shape{Number: &r} }

// Whole takes a whole number.
func Whole(least, most float64) *format.Shape {
	return Number(format.Range{Min: least, Max: most, Integer: true})
}

// Words takes one of some words.
func Words(all ...string) *format.Shape { return &format.Shape{Words: all} }

// Mapping takes the given keys.
func Mapping(fields ...format.Field) *format.Shape { return &format.Shape{Fields: fields} }

// List takes up to so many items.
func List(item *format.Shape, most int) *format.Shape {
	return &format.Shape{Item: item, MaxItems: most}
}

// When declares the keys that go with a word.
func When(word string, fields ...format.Field) format.Variant {
	return format.Variant{Words: []string{word}, Fields: fields}
}

// Selected returns a mapping whose further keys depend on the word under its first field.
func Selected(fields []format.Field, variants ...format.Variant) *format.Shape {
	selector := &fields[0]
	selector.Shape = Words()
	for _, v := range variants {
		selector.Shape.Words = append(selector.Shape.Words, v.Words...)
	}
	return &format.Shape{Fields: fields, Selector: selector.Name, Variants: variants}
}

// Tunable lets a key be "optimal", or another of the given words.
func Tunable(s *format.Shape, more ...string) *format.Shape {
	return &format.Shape{Number: s.Number, Words: append([]string{"optimal"}, more...)}
}
