package scenarios

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/result"
)

const lifetimeHeading = "faultsim: 1\nstudy: lifetime\n"

func prismLine(states int) Source {
	tra := fmt.Appendf(nil, "%d %d\n", states, states-1)
	for state := range states - 1 {
		tra = fmt.Appendf(tra, "%d %d 2\n", state, state+1)
	}
	lab := fmt.Appendf(nil, "0=\"init\" 1=\"down\"\n0: 0\n%d: 1\n", states-1)
	text := lifetimeHeading + "measures: [mttf]\nchain: {prism: m, failed: [down]}"
	return Source{Text: []byte(text), Files: map[string][]byte{"m.tra": tra, "m.lab": lab}}
}

func duplexSweep(points int) Source {
	text := lifetimeHeading + "redundancy: {units: 2, needed: 1, failure: {rate: 1}}"
	return Source{Text: []byte(text), Settings: []string{fmt.Sprintf("sweep.redundancy.failure.rate={from: 1, to: 2, points: %d}", points)}}
}

func solveWithin(t *testing.T, bytes int64, source Source) (*result.Result, error) {
	t.Helper()
	defer budget.Pretend(bytes)()
	s, err := Open(source)
	if err != nil {
		return nil, err
	}
	return s.Solve(t.Context(), Options{Workers: 4})
}

func TestWhatCannotFitIsRefusedAsBadInput(t *testing.T) {
	drawn := lifetimeHeading + "redundancy: {units: 1, needed: 1, failure: {dist: empirical, file: t.csv}}"
	sources := map[string]Source{
		"keys and values":           {Text: []byte(lifetimeHeading + "at: [" + strings.Repeat("1,", 10_000) + "]")},
		"reading 49999 transitions": prismLine(50_000),
		"a result of some":          duplexSweep(10_000),
		"has 100000 times":          {Text: []byte(drawn), Files: map[string][]byte{"t.csv": []byte("time,count\n1,100000\n")}},
	}
	for want, source := range sources {
		_, err := solveWithin(t, 1<<20, source)
		refused := errors.As(err, new(*InputError))
		if !refused || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "needs about") {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func TestALongPRISMFileIsReadInPieces(t *testing.T) {
	const states = 100_000
	r, err := solveWithin(t, 1<<30, prismLine(states))
	if err != nil {
		t.Fatal(err)
	}
	if got := *r.Row("", "mttf").Exact; got != (states-1)/2.0 {
		t.Errorf("the MTTF is %v", got)
	}
}

func TestALongSweepKeepsItsOrderAndNoSpareRows(t *testing.T) {
	r, err := solveWithin(t, 1<<30, duplexSweep(1000))
	if err != nil {
		t.Fatal(err)
	}
	if cap(r.Rows) != len(r.Rows) {
		t.Errorf("%d rows have room for %d", len(r.Rows), cap(r.Rows))
	}
	for i := 1; i < len(r.Rows); i++ {
		if *r.Rows[i].Point[0].Number < *r.Rows[i-1].Point[0].Number {
			t.Fatalf("row %d is out of order", i)
		}
	}
}
