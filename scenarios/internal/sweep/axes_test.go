package sweep_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
)

// The MTTF of these units is life / n.
const series = `
faultsim: 1
study: lifetime
unit: h
parameters: {n: 1, life: 100h, size: n, base: 50h}
redundancy: {units: size, needed: size, failure: {mean: life}}
`

func openAxes(sweep, csv string, settings ...string) (*scenarios.Scenario, error) {
	files := map[string][]byte{"t.csv": []byte(csv)}
	return scenarios.Open(scenarios.Source{File: "s.yaml", Text: []byte(series + "sweep: " + sweep), Settings: settings, Files: files})
}

func TestEachKindOfAxisSetsItsPaths(t *testing.T) {
	const cases = "{cases: {a: {n: 2, life: 10}, b: {redundancy.failure: {mean: 8}}}}"
	const table = "{table: t.csv}"
	for _, c := range []struct {
		sweep, csv, setting string
		last                string // point
		mttf                []float64
	}{
		{"{N: [1, 2]}", "", "", "N = 2", []float64{100, 50}},
		{"{n: {from: 1, to: 2, points: 4}}", "", "", "n = 2", []float64{100, 50}},
		{"{life: {from: base, to: 2 * life, points: 2}}", "", "", "life = 200", []float64{50, 200}},
		{"{life: [1d, life / 4]}", "", "", "life = 25", []float64{24, 25}},
		{"{base: [1, 2], life: [3 * base]}", "", "", "base = 2, life = 3 * base", []float64{3, 6}},
		{"{n: [1, 2]}", "", "parameters.n=4", "", []float64{25}},
		{"{parameters.n: [1, 2]}", "", "sweep.n=[4, 5]", "n = 5", []float64{25, 20}},
		{"{parameters.n: [1, 2]}", "", "sweep.n=null", "", []float64{100}},
		{cases, "", "", "cases = b", []float64{5, 8}},
		{cases, "", "n=4", "cases = b", []float64{2.5, 2}},
		{cases, "", "redundancy.failure.mean=6", "cases = b", []float64{3, 6}},
		{cases, "", "cases=a", "cases = a", []float64{5}},
		{"{k: [2, 4], cases: {a: {parameters.k: 1, life: 8 * k}}}", "", "", "k = 4, cases = a", []float64{16, 32}},
		{table, "n,life\n1,10\n2,1d\n", "", "n = 2, life = 24", []float64{10, 12}},
		{table, "My points\nn;life (days)\n1;0,5\n2;1,5\n", "", "n = 2, life = 36", []float64{12, 18}},
		{table, ",life_in_days\n0,1\n1,2\n", "", "life = 48", []float64{24, 48}},
		{table, "redundancy.failure.rate (1/d)\n2\n", "", "redundancy.failure.rate = 0.08333333333333333", []float64{12}},
		{table, `[{"life": 6, "n": 2}]`, "", "life = 6, n = 2", []float64{3}},
		{table, "n,life\n1,10\n2,10\n1,20\n", "parameters.n=5", "life = 20", []float64{2, 4}},
		{table, "n,life\n1,10\n", "sweep.n=[2, 5]", "life = 10, n = 5", []float64{5, 2}},
		{"{table: {file: t.csv, ignore: remark}}", "remark,n\nfirst try,2\n", "", "n = 2", []float64{50}},
	} {
		s, err := openAxes(c.sweep, c.csv, strings.FieldsFunc(c.setting, func(r rune) bool { return r == '\n' })...)
		if err != nil {
			t.Errorf("%v: %v", c, err)
			continue
		}
		if last := s.Point(s.Points() - 1).String(); last != c.last || s.Points() != len(c.mttf) {
			t.Errorf("%v: %d points, up to %s", c, s.Points(), last)
			continue
		}
		want := c.mttf
		for _, row := range try.Solve(t, s).Rows {
			if row.Measure != "mttf" {
				continue
			}
			if !try.Near(row.Exact, want[0], 1e-9) {
				t.Errorf("%v: the MTTF at %s is %v", c, row.Point, row.Exact)
			}
			want = want[1:]
		}
		if len(want) > 0 {
			t.Errorf("%v: rows are missing", c)
		}
	}
}

func TestBadAxesAreRefused(t *testing.T) {
	const table = "{table: t.csv}"
	for _, c := range []struct{ sweep, csv, want string }{
		{"{n: [1], parameters.n: [2]}", "", "twice"},
		{"{n: [1], table: t.csv}", "n\n2\n", "twice"},
		{"{lief: [1]}", "", `did you mean "life"`},
		{"{cases: {a: {unit: d}}}", "", "whole scenario"},
		{"{cases: {a: 3}}", "", "maps paths"},
		{"{life: {from: 1h, to: 1/h, points: 2}}", "", "differ in kind"},
		{"{base: [1, 2], life: {from: 1, to: base, points: 2}}", "", "another axis"},
		{"{life: [10], redundancy.failure.rate: [life]}", "", "is a time"},
		{table, "n\n1\n1.0\n", "line 2"},
		{table, "n,life\n1,\n", "empty"},
		{table, "n\n1\n0.5\n", "whole"},
		{table, "life (miles)\n1\n", "unknown unit"},
		{table, "n,lief\n1,2\n", `did you mean "life"`},
		{table, "n\n", "0 rows"},
		{table, "1,2\n", "no header"},
	} {
		if _, err := openAxes(c.sweep, c.csv); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func TestAParameterThatHoldsATimeIsShownAsOne(t *testing.T) {
	s, err := openAxes("{life: {from: 1, to: 9, points: 2}, n: [1]}", "")
	if err != nil {
		t.Fatal(err)
	}
	if p := s.Point(1); !p[0].Time || p[1].Time {
		t.Errorf("got %+v", p)
	}
}

func TestTheDigestCoversATableAndWhatIsTakenOutOfIt(t *testing.T) {
	digest := func(csv string, settings ...string) string {
		s, err := openAxes("{table: t.csv}", csv, settings...)
		if err != nil {
			t.Fatal(err)
		}
		return s.Digest()
	}
	if first := digest("n\n2\n"); slices.Contains([]string{digest("n\n3\n"), digest("n\n2\n", "n=1")}, first) {
		t.Error("different points have one digest")
	}
}

func TestCasesMayDifferInTheirPolicies(t *testing.T) {
	cases := "sweep.cases={a: {policies: [{type: checkpoint, name: x, interval: 1h}]}, " +
		"b: {policies: [{type: checkpoint, name: y, interval: 2h}]}}"
	r := try.Solve(t, try.Load(t, "rollback-cluster", cases, "workload.deadline=null", "quantiles=[]"))
	if !strings.HasPrefix(r.Conclusion, "Over 2 points") {
		t.Error(r.Conclusion)
	}
}
