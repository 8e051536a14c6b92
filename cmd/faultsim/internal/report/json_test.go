package report

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

func sweptResult(t *testing.T) *result.Result {
	t.Helper()
	return run(t, "task-exponential", "sweep.costs.reconfigure=[0.1, 1]", `name='<"results": []>'`)
}

func TestStreamedJSONIsThatOfTheLibrary(t *testing.T) {
	full := sweptResult(t)
	empty := &result.Result{Rows: []result.Row{}}
	for i, value := range []any{full, empty, Validation{}, Validation{1, []*result.Result{full, empty}}} {
		var got bytes.Buffer
		err := JSON(&got, value)
		if err != nil {
			t.Fatal(err)
		}
		want, err := json.MarshalIndent(value, "", "  ")
		if err != nil {
			t.Fatal(err)
		}
		if got.String() != string(want)+"\n" {
			t.Errorf("value %d gave\n%s\nwant\n%s", i, &got, want)
		}
	}
}

// longestWrite is a writer that keeps the length of its longest write.
type longestWrite int

func (l *longestWrite) Write(data []byte) (int, error) {
	*l = max(*l, longestWrite(len(data)))
	return len(data), nil
}

func TestLongOutputGoesOutInPieces(t *testing.T) {
	r := sweptResult(t)
	for range 3 {
		r.Rows = append(r.Rows, r.Rows...)
	}
	var longest longestWrite
	for _, err := range []error{JSON(&longest, r), All(&longest, r), CSV(&longest, r)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if longest > 8<<10 {
		t.Errorf("%d bytes were held at once", longest)
	}
}
