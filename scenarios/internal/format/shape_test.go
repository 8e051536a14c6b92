package format

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

var partShape = &Shape{
	Fields: []Field{
		{Name: "name", Shape: &Shape{Text: true}},
		{Name: "dist", Shape: &Shape{Words: []string{"exponential", "weibull"}}},
	},
	Selector: "dist",
	Variants: []Variant{
		{Words: []string{"exponential"}, Fields: []Field{{Name: "rate", Shape: &Shape{Number: aRate}}}},
		{Words: []string{"weibull"}, Fields: []Field{{Name: "scale", Shape: &Shape{Number: aTime}, Required: true}}},
	},
}

var studyShape = &Shape{Fields: []Field{
	{Name: "count", Shape: &Shape{Number: aCount}},
	{Name: "share", Shape: &Shape{Number: aFraction}},
	{Name: "interval", Shape: &Shape{Number: aTime, Words: []string{"optimal"}}},
	{Name: "times", Shape: &Shape{Item: &Shape{Number: aTime}, MaxItems: 2}},
	{Name: "parts", Shape: &Shape{Item: partShape, MaxItems: 2}},
}}

func mustCheck(t *testing.T, n *Node) *Node {
	t.Helper()
	checked, err := n.Check(studyShape, "", hour)
	if err != nil {
		t.Fatal(err)
	}
	return checked
}

func TestAWordMayStandForANumber(t *testing.T) {
	original := mustParse(t, "Interval: OPTIMAL")
	got := mustCheck(t, original).Get("interval")
	if got.Key != "interval" || got.Word() != "optimal" || got.Or(7) != 7 {
		t.Errorf("got %+v", got)
	}
	if kept := original.Get("interval"); kept.Key != "Interval" || kept.Text != "OPTIMAL" {
		t.Errorf("Check changed the original to %+v", kept)
	}
}

func TestALoneNumberMayStandForAList(t *testing.T) {
	for text, want := range map[string][]float64{"times: [1, 2d]": {1, 48}, "times: 2d": {48}} {
		got := mustCheck(t, mustParse(t, text)).Get("times")
		if !got.IsList() || !slices.Equal(got.Numbers(), want) {
			t.Errorf("%s: got %v", text, got.Numbers())
		}
	}
}

func TestAMisfitIsNamedByLineAndPath(t *testing.T) {
	for text, want := range map[string]complaint{
		"count: 1\nintervl: 2":                         {2, "intervl", `"interval"`},
		"interval:":                                    {1, "interval", "no value"},
		"count: [1]":                                   {1, "count", "whole number"},
		"times: [1, 2, 3]":                             {1, "times", "limit"},
		"times:\n- 1\n- -1":                            {3, "times.1", "range"},
		"parts: {rate: 1}":                             {1, "parts", "list"},
		"parts:\n- dist: weibul":                       {2, "parts.0.dist", `"weibull"`},
		"parts:\n- name: disk\n  dist: weibull":        {2, "parts.disk", "scale"},
		"parts:\n- name: disk\n  scale: 1":             {3, "parts.disk.scale", "weibull"},
		"parts:\n- {dist: weibull, rate: 1, scale: 1}": {2, "parts.0.rate", "exponential"},
	} {
		t.Run(text, func(t *testing.T) {
			_, err := mustParse(t, text).Check(studyShape, "", hour)
			want.check(t, err)
		})
	}
}

func decodeJSON(t *testing.T, text string) any {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestTheSchemaAgreesWithCheck(t *testing.T) {
	encoded, err := json.Marshal(studyShape.Schema())
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("study.json", decodeJSON(t, string(encoded))); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("study.json")
	for text, valid := range map[string]bool{
		`{"count": 1000, "share": 0.5}`:                true,
		`{"interval": "optimal", "times": "90s"}`:      true,
		`{"parts": [{"rate": "3/d"}]}`:                 true,
		`{"parts": [{"dist": "weibull", "scale": 2}]}`: true,
		`{"parts": [{"dist": "weibull"}]}`:             false,
		`{"parts": [{"scale": 2}]}`:                    false,
		`{"count": 0}`:                                 false,
		`{"count": 1.5}`:                               false,
		`{"count": 1001}`:                              false,
		`{"share": 0}`:                                 false,
		`{"share": 1}`:                                 false,
		`{"interval": "soon?"}`:                        false,
		`{"colour": 1}`:                                false,
	} {
		_, checkErr := mustParse(t, text).Check(studyShape, "", hour)
		schemaErr := schema.Validate(decodeJSON(t, text))
		if (checkErr == nil) != valid || (schemaErr == nil) != valid {
			t.Errorf("%s: Check gives %v, and the schema %v", text, checkErr, schemaErr)
		}
	}
}
