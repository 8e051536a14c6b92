package scenarios

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const small = `faultsim: 1
study: task
modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 1e-1}
    permanent: {share: 1}
workload: {work: 1}
costs: {reconfigure: 2}
policies:
  - {name: fixed, type: fixed-retry, duration: 0.5}
run: {replications: 1e3, seed: 1}
`

func refusal(t *testing.T, source Source) string {
	t.Helper()
	_, err := Open(source)
	if !errors.As(err, new(*InputError)) {
		t.Errorf("%s %q: got %v", source.Text, source.Settings, err)
		return ""
	}
	return err.Error()
}

func TestBadInputIsNamedByFileLineAndKey(t *testing.T) {
	const mix = "{instructions: 9, mix: [{share: 1, time: 1, uses: [cpu]}]}"
	for _, c := range [][3]string{
		{"replications: 1e3", "replications: 1.5", `f:12: run.replications: "1.5" is not a whole number`},
		{"rate: 1e-1", "rate: .nan", `f:6: modules.cpu.arrival.rate: ".nan" is not a number`},
		{"rate: 1e-1", "rate: -1", `f:6: modules.cpu.arrival.rate: "-1" is out of range; give a rate of 0 or more`},
		{"rate: 1e-1", "rate: 1e-999", `f:6: modules.cpu.arrival.rate: "1e-999" is outside the limits`},
		{"seed: 1", "seed: 010", `f:12: run.seed: "010" has a leading zero`},
		{"    kind: cpu", "    kind: cpu\n    Kind: io", "f:6: Kind: is given twice; remove this one or the one on line 5"},
		{"arrival", "arrivl", `f:6: modules.cpu.arrivl: unknown key; did you mean "arrival"?`},
		{"reconfigure: 2", "rerty: 2", `f:9: costs.rerty: unknown key; did you mean "retry"?`},
		{"reconfigure: 2", "reify: 2", `f:9: costs.reify: unknown key; the keys here are`},
		{"type: fixed-retry", "type: fixed-rety", `f:11: policies.fixed.type: "fixed-rety" is unknown; did you mean "fixed-retry"?`},
		{"{rate: 1e-1}", "0.1", `f:6: modules.cpu.arrival: "0.1" does not fit here; give a distribution`},
		{"{rate: 1e-1}", "{rate: 1, mean: 1}", "f:6: modules.cpu.arrival: give either rate or mean"},
		{"{rate: 1e-1}", "{shape: 1, scale: 1}", "f:6: modules.cpu.arrival.shape: goes with dist: weibull or gamma, not exponential"},
		{"{rate: 1e-1}", "{dist: constant, value: 0}", "f:6: modules.cpu.arrival: is always 0"},
		{"{rate: 1e-1}", "{dist: empirical, file: gone.csv}", "f:6: modules.cpu.arrival.file: cannot read gone.csv"},
		{"share: 1", "share: 0.9", "f:4: modules.cpu: the shares of transient, intermittent and permanent faults sum to 0.9"},
		{"    kind: cpu", "    kind: cpu\n    ecc: 0.5", "f:6: modules.cpu.ecc: goes with kind: memory, not cpu"},
		{"    kind: cpu", "    kind: cpu\n    coverage: 0.5", "f:4: modules.cpu: coverage is below 1, so it needs a latency"},
		{"kind: cpu", "kind: tmr", "f:11: policies.fixed.type: fixed-retry does not run on a machine with a tmr module; use tmr-reexecute or tmr-bayes"},
		{"fixed-retry, duration: 0.5", "tmr-bayes", "f:11: policies.fixed.type: tmr-bayes does not run on a machine without a tmr or lockstep module; use reconfigure, fixed-retry,"},
		{"fixed-retry, duration", "checkpoint, interval", "f:11: policies.fixed: needs costs.checkpoint"},
		{"work: 1", "work: 2h", `f:8: workload.work: "2h" has a unit, but the scenario has none`},
		{"{work: 1}", strings.Replace(mix, "[cpu]", "[cpo]", 1), `f:8: workload.mix.0.uses.0: there is no module "cpo"; did you mean "cpu"?`},
		{"{work: 1}", strings.Replace(mix, "share: 1", "share: 0.5", 1), "f:8: workload.mix: the shares sum to 0.5"},
		{"faultsim: 1", "faultsim: 2", "f:1: faultsim: format 2 needs a newer faultsim"},
		{"faultsim: 1\n", "", `f:1: the key "faultsim" is missing`},
		{"{work: 1}", "{work: 1", "f:7: not valid YAML"},
		{"run:", "---\nrun:", "f:12: a second document"},
		{"run:", "sweep: {modules.cpu.arrivl.rate: [1]}\nrun:", `f:12: modules.cpu.arrivl.rate: unknown key; did you mean "modules.cpu.arrival.rate"?`},
		{"run:", "sweep: {modules.cpo.arrival.rate: [1]}\nrun:", `f:12: modules.cpo.arrival.rate: no item has that name; did you mean "modules.cpu.arrival.rate"?`},
		{"run:", "sweep: {costs.reconfigure: [1, 2, -3]}\nrun:", `f:12: costs.reconfigure: "-3" is out of range; give a time of 0 or more (at the sweep's point costs.reconfigure = -3)`},
	} {
		if got := refusal(t, Source{File: "f", Text: []byte(strings.Replace(small, c[0], c[1], 1))}); !strings.HasPrefix(got, c[2]) {
			t.Errorf("got  %s\nwant %s", got, c[2])
		}
	}
}

func TestInputPastALimitIsRefused(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for text, want := range map[string]string{
		bomb:         "aliases stand for over",
		"a: &a [*a]": "an alias contains itself",
		"a: " + strings.Repeat("[", 99) + strings.Repeat("]", 99):                                                     "nested over 32 deep",
		strings.Repeat(" ", 33<<20):                                                                                   "32 MiB",
		strings.Replace(small, "kind: cpu", "kind: cpu\n    count: 1e7", 1):                                           "from 1 to 1e+06",
		small + "sweep: {costs.retry: {from: 1, to: 2, points: 1000}, workload.work: {from: 1, to: 2, points: 1000}}": "over 100000 points",
	} {
		if got := refusal(t, Source{Text: []byte(text)}); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAResavedFileGivesTheSameResult(t *testing.T) {
	text := "# café\n" + small
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	legacy, _ := charmap.Windows1252.NewEncoder().String(text)
	var tree map[string]any
	if err := yaml.Unmarshal([]byte(small), &tree); err != nil {
		t.Fatal(err)
	}
	indented, _ := json.MarshalIndent(tree, "", "\t")
	var want string
	for _, text := range []string{text, "\ufeff" + text, utf16, legacy, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
		strings.Replace(strings.ToUpper(text), "FIXED,", "fixed,", 1), string(indented),
		strings.Replace(text, "work: 1", "work: '1.0'", 1)} {
		s, err := Open(Source{File: "f", Text: []byte(text)})
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if got := asJSON(t, mustRun(t, s)); want == "" {
			want = got
		} else if got != want {
			t.Errorf("%q gives another result", text)
		}
	}
}

func TestJSONEscapesAreRead(t *testing.T) {
	const scenario = `{"faultsim": 1, "study": "task", "workload": {"work": 1}, "costs": {"reconfigure": 2},
		"modules": [{"kind": "cpu", "arrival": {"rate": 0.1}, "permanent": {"share": 1}}],
		"policies": [{"type": "reconfigure", "name": "%s"}], "run": {"replications": 10}}`
	for escaped, want := range map[string]result.Label{`a\/b`: "a/b", `a\\/b`: `a\/b`, `\ud842\uDFB7`: "𠮷", `\\ud842\\udfb7`: `\ud842\udfb7`} {
		s, err := Open(Source{File: "f.json", Text: fmt.Appendf(nil, scenario, escaped)})
		if err != nil {
			t.Fatalf("%s: %v", escaped, err)
		}
		if got := mustRun(t, s).Rows[0].Policy; got != want {
			t.Errorf("%s is read as %s", escaped, got)
		}
	}
}

func TestUnitsAndExponentsAreReadEverywhere(t *testing.T) {
	s := mustOpen(t, small[12:], "unit=min", "workload.work=1.5h", "costs.reconfigure=90s", "modules.0.arrival.rate=6/h", "at=[1e-6, 2E0]", "run.replications=1e6",
		"policies=[{type: lee-shin}]")
	var m modules.Machine
	err := s.AddPolicy("spy", func(given modules.Machine) (modules.Policy, error) {
		m = given
		return policies.Reconfigure{}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Solve(t.Context(), Options{})
	if err != nil || r.Row("lee-shin", "first_retry", 1e-6) == nil || r.Row("lee-shin", "first_retry", 2) == nil {
		t.Fatal(asJSON(t, r), err)
	}
	if got := fmt.Sprint(m.Workload.Work.Mean(), m.Costs.Reconfigure, m.Modules[0].Faults.Arrival, s.first.run.Replications); got != "90 1.5 {0.1} 1000000" {
		t.Error(got)
	}
}

const (
	prismScenario = "faultsim: 1\nstudy: lifetime\nchain: {prism: m, failed: [down]}\n"
	prismTra      = "# Transitions\n3 5\n2 2 9\n2 1 1 a\n2 1 1 b\n1 0 4\n0 2 1\n"
	prismLab      = "0=\"init\" 1=\"down\"\n0: 1\n2: 0\n"
)

func prismSource(scenario, tra, lab string) Source {
	return Source{File: "f", Text: []byte(scenario), Files: map[string][]byte{"m.tra": []byte(tra), "m.lab": []byte(lab)}}
}

func TestPRISMFilesAreReadOrRefusedByLine(t *testing.T) {
	s, err := Open(prismSource(prismScenario, prismTra, prismLab))
	if err != nil {
		t.Fatal(err)
	}
	if mttf := mustRun(t, s).Row("", "mttf"); *mttf.Exact != 0.75 || mttf.Verdict != "agrees" {
		t.Error(asJSON(t, mttf))
	}
	for want, source := range map[string]Source{
		"m.tra:6: the file ends after 4 of its 5":           prismSource(prismScenario, strings.TrimSuffix(prismTra, "0 2 1\n"), prismLab),
		`m.tra:6: the rate "-4"`:                            prismSource(prismScenario, strings.Replace(prismTra, " 4", " -4", 1), prismLab),
		`m.lab:2: there is no state "7"`:                    prismSource(prismScenario, prismTra, strings.Replace(prismLab, "0: 1", "7: 1", 1)),
		"m.lab:2: 0 states have the label init":             prismSource(prismScenario, prismTra, strings.TrimSuffix(prismLab, "2: 0\n")),
		`f:3: chain.failed.0: there is no label "dwn"; did`: prismSource(strings.Replace(prismScenario, "down", "dwn", 1), prismTra, prismLab),
	} {
		if got := refusal(t, source); !strings.HasPrefix(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestTheSchemaTakesEveryEmbeddedScenarioAndNoMisspelling(t *testing.T) {
	text, _ := Schema()
	document, _ := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")
	validate := func(text []byte) error {
		var tree any
		if err := yaml.Unmarshal(text, &tree); err != nil {
			t.Fatal(err)
		}
		instance, _ := jsonschema.UnmarshalJSON(strings.NewReader(asJSON(t, tree)))
		return schema.Validate(instance)
	}
	for _, name := range List() {
		text, _ := Embedded(name)
		if err := validate(text); err != nil || mustLoad(t, name).Name != name {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := validate([]byte(shortest)); err != nil {
		t.Error(err)
	}
	for _, rate := range []string{"250FIT", "1.5%/y", "1.5 % / y"} {
		if err := validate([]byte("$schema: s.json\n" + strings.Replace(small, "1e-1", rate, 1))); err != nil {
			t.Errorf("%s: %v", rate, err)
		}
	}
	for _, c := range [][2]string{{"arrival", "arrivl"}, {"duration", "votes"}, {"share: 1", "share: 2"}, {"{rate: 1e-1}", "3"}} {
		if validate([]byte(strings.Replace(small, c[0], c[1], 1))) == nil {
			t.Errorf("%s is taken", c[1])
		}
	}
}

func TestTheSchemaKeyIsNoPartOfTheDigest(t *testing.T) {
	if mustOpen(t, "$schema: s.json\n"+small[12:]).Digest() != mustOpen(t, small[12:]).Digest() {
		t.Error("the digests differ")
	}
}

func TestANegatedLabelIsEveryOtherState(t *testing.T) {
	const lab = "0=\"init\" 1=\"up\"\n1: 1\n2: 0 1\n"
	s, err := Open(prismSource(strings.Replace(prismScenario, "down", `"!up"`, 1), prismTra, lab))
	if err != nil {
		t.Fatal(err)
	}
	if mttf := mustRun(t, s).Row("", "mttf"); *mttf.Exact != 0.75 {
		t.Error(asJSON(t, mttf))
	}
}

func TestRowsThatSumToOneAreRefusedUnlessCalledRates(t *testing.T) {
	const tra = "3 3\n2 1 0.5\n2 2 0.5\n1 0 1\n"
	for text, want := range map[string]bool{tra: true, "# Transitions (CTMC)\n" + tra: false, prismTra: false} {
		_, err := Open(prismSource(prismScenario, text, prismLab))
		if refused := err != nil; refused != want || refused && !strings.Contains(err.Error(), "DTMC") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestAnotherProgramsFileIsToldWhatToExport(t *testing.T) {
	for name, want := range map[string]string{"m.sm": "-exportmodel", "m.XLSX": "as CSV"} {
		asScenario := Source{File: name, Text: []byte("ctmc\nmodule m\n  x : [0..1];\n")}
		asChain := Source{File: "f", Text: []byte(strings.Replace(prismScenario, "prism: m", "prism: "+name, 1))}
		for _, source := range []Source{asScenario, asChain} {
			if got := refusal(t, source); !strings.Contains(got, want) {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add([]byte(`{"$schema": "s", "faultsim": 1, "study": "lifetime", "unit": "h", "redundancy": {"units": 1, "needed": 1, "failure": {"rate": "2FIT"}}}`), "at=[1]")
	for _, name := range List() {
		text, _ := Embedded(name)
		f.Add(text, "run.seed=2")
	}
	f.Fuzz(func(t *testing.T, text []byte, setting string) {
		if _, err := Open(Source{Text: text, Settings: []string{setting}}); err != nil && !errors.As(err, new(*InputError)) {
			t.Error(err)
		}
	})
}

// A chain with a number this long may be too large to solve at a fuzzer's pace.
var manyStates = regexp.MustCompile(`(?m)^\s*\d{3}|(?is:ctmc.*\d{3})`)

func FuzzPRISM(f *testing.F) {
	f.Add(prismTra, prismLab)
	f.Add("3 2\n2 1/2:1:a 1:0\n", prismLab)
	f.Add("ctmc\n0 1 1/4\n", "#DECLARATION\ninit down\n#END\n0 init\n1 down\n")
	f.Fuzz(func(t *testing.T, tra, lab string) {
		s, err := Open(prismSource(prismScenario+"at: [1]", tra, lab))
		if err == nil && !manyStates.MatchString(tra) {
			var r *result.Result
			if r, err = s.Solve(t.Context(), Options{}); err == nil {
				asJSON(t, r)
			}
		}
		if err != nil && !errors.As(err, new(*InputError)) {
			t.Error(err)
		}
	})
}
