package format

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
)

const someParameters = "{write: 30min + nodes * 15min, Nodes: 6, mtbf: 4000h, lambda: 2/h, bare: 4, twice: 2 * bare, d: 7}"

var aShare = &Range{Max: 1}

func scopeOf(t *testing.T, parameters string) *Scope {
	t.Helper()
	scope, err := (&Parser{Unit: hour}).Scope(mustParse(t, parameters))
	if err != nil {
		t.Fatal(err)
	}
	return scope
}

func TestAnExpressionStandsForANumber(t *testing.T) {
	scope := scopeOf(t, someParameters)
	for _, c := range []struct {
		text  string
		in    *Range
		want  float64
		timed bool
	}{
		{"2 * write", aTime, 4, true},
		{"1/mtbf", aRate, 0.00025, true},
		{"3/(d)", aRate, 3.0 / 7, false},
		{"48/day", aRate, 2, true},
		{"250FIT", aRate, 2.5e-7, true},
		{"bare", aRate, 4, false},
		{"100 * twice", aTime, 800, false},
		{"twice * 30min", aTime, 4, true},
		{"NODES / 2", aCount, 3, false},
		{"(0.1 + 0.2) * 10", aCount, 3, false},
		{"mtbf / 8h", aCount, 500, false},
		{"50%", aShare, 0.5, false},
		{"1 - 0.9 - 0.1", aShare, 0, false},
	} {
		n, err := mustParse(t, c.text).CheckIn(scope, &Shape{Number: c.in}, "x")
		if err != nil || n.Or(-1) != c.want || n.Timed() != c.timed {
			t.Errorf("%s: got %v, timed %v, error %v; want %v, timed %v", c.text, n.Or(-1), n.Timed(), err, c.want, c.timed)
		}
	}
}

func TestABadExpressionIsRefused(t *testing.T) {
	scope := scopeOf(t, someParameters)
	for _, c := range []struct {
		text string
		in   *Range
		word string
	}{
		{"mtbf", aRate, "is a time"},
		{"2 * lambda", aTime, "is a rate"},
		{"mtbf * write", aTime, "power 2"},
		{"write", aCount, "divide"},
		{"nodes / 4", aCount, "whole"},
		{"nodes - 6", aCount, "range"},
		{"1 / (nodes - 6)", aRate, "zero"},
		{"3/d", aRate, "day"},
		{"1/mtb", aRate, `"mtbf"`},
		{"lamda", aRate, `"lambda"`},
		{"3 lambda", aRate, "put *"},
		{"1%", aRate, "a rate"},
		{"1%", aTime, "a time"},
		{"2.5M", aTime, "millions"},
		{"010", aCount, "octal"},
		{"min(1", aCount, "quotes"},
		{"0 + 1", &Range{Max: 1, Literal: true}, "not a number"},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, err := mustParse(t, c.text).CheckIn(scope, &Shape{Number: c.in}, "x")
			complaint{1, "x", c.word}.check(t, err)
		})
	}
}

func TestABadParameterIsRefusedAtItsLine(t *testing.T) {
	for text, want := range map[string]complaint{
		"a: 1\nb: 2 * c": {2, "parameters.b", `"c"`},
		"a: 1\nb: [1]":   {2, "parameters.b", "expression"},
		"a: 1\npi: 3":    {2, "parameters.pi", "pi"},
		"a: 0\nb: 1 / a": {2, "parameters.b", "zero"},
		"[a]":            {1, "parameters", "names"},
	} {
		_, err := (&Parser{}).Scope(mustParse(t, text))
		want.check(t, err)
	}
}

func TestAnExpressionThatYAMLCutsIsToBeQuoted(t *testing.T) {
	_, err := Parse("s.yaml", []byte("{low: min(a, b, 1), high: max(a, 1)}"))
	if err == nil || !strings.Contains(err.Error(), "in quotes") {
		t.Errorf("got %v", err)
	}
}

func TestUnusedParametersAreNamed(t *testing.T) {
	scope := scopeOf(t, someParameters)
	if _, err := mustParse(t, "write").CheckIn(scope, &Shape{Number: aTime}, "x"); err != nil {
		t.Fatal(err)
	}
	got := scope.Unused(mustParse(t, "{cost: 2 * Lambda}"), nil)
	if want := []string{"mtbf", "twice", "d"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheLongestChainOfParameters(t *testing.T) {
	var text strings.Builder
	for i := expr.MaxParameters; i > 1; i-- {
		fmt.Fprintf(&text, "p%d: p%d + 1\n", i, i-1)
	}
	n, err := mustParse(t, "p10000").CheckIn(scopeOf(t, text.String()+"p1: 1"), &Shape{Number: aTime}, "x")
	if err != nil || n.Or(0) != expr.MaxParameters {
		t.Errorf("got %v and %v", n.Or(0), err)
	}
}

func TestNaturesAreFoundInAnUncheckedTree(t *testing.T) {
	item := &Shape{Fields: []Field{{Name: "count", Shape: &Shape{Number: aCount}}, {Name: "rate", Shape: &Shape{Number: aRate}}}}
	shape := &Shape{Fields: []Field{{Name: "parts", Shape: &Shape{Item: item}}}}
	root := mustParse(t, "parts: [{name: a, count: Nodes}, {count: 2 * racks, rate: lambda}]")
	for path, want := range map[string]expr.Nature{"parts.a.rate": expr.Rate, "parts.*.count": expr.Pure, "parts.b.rate": expr.Unknown} {
		if got := shape.RangeAt(root, path).Nature(); got != want {
			t.Errorf("%s: got %v, want %v", path, got, want)
		}
	}
}
