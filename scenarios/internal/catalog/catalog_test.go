package catalog_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
)

type (
	key         = scenarios.PolicyKey
	constructor = func(modules.Machine, scenarios.Settings) (modules.Policy, error)
)

const text = `
faultsim: 1
study: task
unit: h
modules: [{kind: cpu, arrival: {rate: 0.02}, permanent: {share: 1}}]
workload: {work: 100}
costs: {reconfigure: 1, checkpoint: 0.25, restore: 0.25}
policies: [{type: periodic, gap: 5}, {type: checkpoint, interval: 5}]
run: {replications: 200}
`

// periodic acts as the built-in type checkpoint does. Its count and work have the names of other keys of other kinds.
func periodic() scenarios.PolicyType {
	return scenarios.PolicyType{
		Name:  "periodic",
		Help:  "Saves at even gaps.",
		Needs: []string{"checkpoint"},
		Keys: []key{
			{Name: "gap", Kind: scenarios.Time, Required: true, Interval: true},
			{Name: "guess", Kind: scenarios.Rate, Default: 0.5, Help: "The fault rate that it expects."},
			{Name: "count", Kind: scenarios.Number, Min: -1, Max: 3},
			{Name: "work", Kind: scenarios.Whole, Default: 2},
			{Name: "eager", Kind: scenarios.Flag},
			{Name: "rule", Kind: scenarios.Word, Words: []string{"young", "daly"}},
		},
		New: func(_ modules.Machine, s scenarios.Settings) (modules.Policy, error) {
			return policies.Checkpoint{Interval: s.Time("gap")}, nil
		},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func source(settings ...string) scenarios.Source {
	return scenarios.Source{File: "own.yaml", Text: []byte(text), Settings: settings}
}

func open(own scenarios.PolicyType, settings ...string) (*scenarios.Scenario, error) {
	return must(scenarios.NewCatalog(own)).Open(source(settings...))
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestSettingsReachTheConstructor(t *testing.T) {
	var got []any
	own := periodic()
	own.New = func(_ modules.Machine, s scenarios.Settings) (modules.Policy, error) {
		got = []any{s.Time("gap"), s.Rate("guess"), s.Number("count"), s.Whole("work"), s.Flag("eager"), s.Word("rule")}
		return policies.Reconfigure{}, nil
	}
	for given, want := range map[string][]any{
		"gap: 90min": {1.5, 0.5, 0.0, 2, false, "young"},
		"gap: 2, guess: 6/d, count: -0.5, work: 7, eager: true, rule: Daly": {2.0, 0.25, -0.5, 7, true, "daly"},
	} {
		try.Solve(t, must(open(own, "policies=[{type: periodic, "+given+"}]")))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", given, got, want)
		}
	}
}

func TestAnOwnTypeIsTunedAndSeenByExpressions(t *testing.T) {
	r := try.Solve(t, must(open(periodic(), "policies.periodic.gap=optimal", "policies.checkpoint.interval=optimal",
		"outputs={daily: guess * 1d}")))
	for _, pair := range [][2]string{{"gap", "interval"}, {"completion_time", "completion_time"}} {
		want := float64(*r.Row("checkpoint", pair[1]).Exact)
		if got := r.Row("periodic", pair[0]); !try.Near(got.Exact, want, 1e-6) {
			t.Errorf("got %s, want %g", try.JSON(t, got), want)
		}
	}
	if got := r.Row("periodic", "daily"); !try.Near(got.Exact, 12, 1e-12) {
		t.Errorf("got %s, want 12", try.JSON(t, got))
	}
}

func TestOptimalPassesOverSettingsThatAreRefused(t *testing.T) {
	own := periodic()
	own.Keys = []key{{Name: "pieces", Kind: scenarios.Whole, Required: true, Optimal: search.Axis{Min: 1, Max: 100}}}
	own.New = func(_ modules.Machine, s scenarios.Settings) (modules.Policy, error) {
		if s.Whole("pieces") > 10 {
			return nil, errors.New("too many")
		}
		return policies.Checkpoint{Interval: 100 / float64(s.Whole("pieces"))}, nil
	}
	r := try.Solve(t, must(open(own, "policies=[{type: periodic, pieces: optimal}]")))
	if got := r.Row("periodic", "pieces"); !try.Near(got.Exact, 10, 1e-12) {
		t.Errorf("got %s, want 10", try.JSON(t, got))
	}
}

func TestAnOwnTypeRunsWhereverABuiltInOneDoes(t *testing.T) {
	for _, settings := range [][]string{
		{"study=mission", "workload.period=130", "at=[1300]"},
		{"choose={policies.periodic.gap: [2, 5]}", "minimize=completion_time"},
		{"uncertain={costs.checkpoint: {between: [0.2, 0.3]}}", "run.draws=4"},
	} {
		r := try.Run(t, must(open(periodic(), settings...)))
		if !strings.Contains(try.JSON(t, r), `"policy":"periodic"`) {
			t.Errorf("%v: the policy has no rows", settings)
		}
	}
}

func TestASweepRoundsOnlyTheKeysThatAreWhole(t *testing.T) {
	for path, points := range map[string]int{"policies.periodic.count": 5, "policies.periodic.work": 2, "workload.work": 5, "n": 5} {
		s := must(open(periodic(), "parameters={n: 1}", "policies.periodic.count=n", "sweep={"+path+": {from: 1, to: 2, points: 5}}"))
		if s.Points() != points {
			t.Errorf("%s has %d points, want %d", path, s.Points(), points)
		}
	}
}

func TestDrawsDoNotTellAnOwnPolicyTheirMachine(t *testing.T) {
	own := periodic()
	own.Keys = []key{{Name: "interval", Kind: scenarios.Time, Default: 5}}
	own.New = func(m modules.Machine, s scenarios.Settings) (modules.Policy, error) {
		if m.Costs.Reconfigure != 1 {
			t.Errorf("it was told of a reconfiguration of %g", m.Costs.Reconfigure)
		}
		return policies.Checkpoint{Interval: s.Time("interval")}, nil
	}
	try.Solve(t, must(open(own, "policies=[{type: periodic}]", "uncertain={costs.reconfigure: {between: [0.5, 2]}}", "run.draws=4")))
}

func TestScenariosAreHeldToTheDeclaration(t *testing.T) {
	for setting, want := range map[string]string{
		"policies.periodic.gap=0":         "a time above 0",
		"policies.periodic.gap=null":      `"gap" is missing`,
		"policies.periodic.gues=1":        "did you mean",
		"policies.periodic.guess=optimal": "give a rate",
		"policies.periodic.work=1.5":      "whole number",
		"costs.checkpoint=null":           "policies.periodic: needs costs.checkpoint",
	} {
		_, err := open(periodic(), setting)
		wantError(t, err, want)
	}
	own := periodic()
	own.RunsOn = scenarios.Voting
	_, err := open(own)
	wantError(t, err, "periodic does not run on a machine without a tmr")

	voting := []string{"modules.0.kind=tmr", "costs.vote=0", "policies=[{type: periodic, gap: 5}]"}
	_, err = open(periodic(), voting...)
	wantError(t, err, "periodic does not run on a machine with a tmr")
	own.RunsOn = scenarios.AnyMachine
	if _, err := open(own, voting...); err != nil {
		t.Error(err)
	}
}

func TestFaultyDeclarationsAreRefused(t *testing.T) {
	for want, bad := range map[string]key{
		"declared twice":   {Name: "gap", Kind: scenarios.Time},
		"lower-case":       {Name: "a.b", Kind: scenarios.Time},
		"another use":      {Name: "type", Kind: scenarios.Time},
		"of a measure":     {Name: "completion_time", Kind: scenarios.Time},
		"give it a Kind":   {Name: "k"},
		"needs Words":      {Name: "k", Kind: scenarios.Word},
		"takes no Default": {Name: "k", Kind: scenarios.Flag, Default: 1},
		"own Default":      {Name: "k", Kind: scenarios.Number, Min: 1},
		"no number lies":   {Name: "k", Kind: scenarios.Number, Min: math.NaN()},
		"0 < Min <= Max":   {Name: "k", Kind: scenarios.Number, Optimal: search.Axis{Max: 2}},
		"does not take":    {Name: "k", Kind: scenarios.Number, Max: 1, Optimal: search.Axis{Min: 1, Max: 2}},
	} {
		own := periodic()
		own.Keys = append(own.Keys, bad)
		_, err := scenarios.NewCatalog(own)
		wantError(t, err, want)
	}
	_, err := scenarios.NewCatalog(periodic(), periodic())
	wantError(t, err, "two policy types")
	_, err = scenarios.NewCatalog(scenarios.PolicyType{Name: "koren", New: periodic().New})
	wantError(t, err, "is built in")
	_, err = scenarios.NewCatalog(scenarios.PolicyType{Name: "empty"})
	wantError(t, err, "has no New")
}

func TestAFaultyConstructorIsNamed(t *testing.T) {
	reading := func(name string) constructor {
		return func(_ modules.Machine, s scenarios.Settings) (modules.Policy, error) {
			return policies.Checkpoint{Interval: s.Time(name)}, nil
		}
	}
	for want, build := range map[string]constructor{
		`did you mean "gap"?`: reading("gapp"),
		`call Rate("guess")`:  reading("guess"),
		"panicked: oops":      func(modules.Machine, scenarios.Settings) (modules.Policy, error) { panic("oops") },
		"returned nil":        func(modules.Machine, scenarios.Settings) (modules.Policy, error) { return nil, nil },
		"too slow":            func(modules.Machine, scenarios.Settings) (modules.Policy, error) { return nil, errors.New("too slow") },
	} {
		for _, gap := range []string{"5", "optimal"} {
			own := periodic()
			own.New = build
			_, err := must(open(own, "policies.periodic.gap="+gap)).Run(t.Context(), scenarios.Options{})
			wantError(t, err, want)
			wantError(t, err, "policies.periodic")
		}
	}
}

func TestKeysAndSchemaHaveAnOwnType(t *testing.T) {
	c := must(scenarios.NewCatalog(periodic()))
	const doc = "The fault rate that it expects (0.5)."
	isGuess := func(k scenarios.Key) bool { return k.Path == "policies.NAME.guess" && k.Doc == doc }
	if !slices.ContainsFunc(c.Keys(), isGuess) || !strings.Contains(string(must(c.Schema())), doc) {
		t.Error("the key guess is not documented")
	}
	if slices.ContainsFunc(scenarios.Keys(), isGuess) {
		t.Error("the stock catalog has changed")
	}
}

func TestAnUnknownTypeNamesItsProgram(t *testing.T) {
	for setting, want := range map[string]string{
		"name=unnamed":                 "under the key program",
		"program=example.com/periodic": `needs the program "example.com/periodic"`,
		"policies=[{type: chekpoint}]": `did you mean "checkpoint"`,
	} {
		_, err := scenarios.Open(source(setting))
		wantError(t, err, want)
	}
}

func TestASavedRunKeepsToItsProgramAndDeclarations(t *testing.T) {
	first := must(open(periodic()))
	saved := source()
	saved.Origin.Program = first.Program()

	reworded := periodic()
	reworded.Help = "Other words."
	if again := must(must(scenarios.NewCatalog(reworded)).Open(saved)); again.Digest() != first.Digest() {
		t.Error("help has changed the digest")
	}

	changed := periodic()
	changed.Keys[1].Default = 0.25
	if must(open(changed)).Digest() == first.Digest() {
		t.Error("another default has the same digest")
	}
	_, err := must(scenarios.NewCatalog(changed)).Open(saved)
	wantError(t, err, "other keys, defaults or versions")

	saved.Origin.Program.Path = "example.com/periodic"
	_, err = scenarios.Open(saved)
	wantError(t, err, `needs the program "example.com/periodic"`)

	const builtInOnly = "policies=[{type: reconfigure}]"
	if must(open(periodic(), builtInOnly)).Digest() != must(scenarios.Open(source(builtInOnly))).Digest() {
		t.Error("a type that is not used has changed the digest")
	}
}
