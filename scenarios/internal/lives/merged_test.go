package lives

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

func roundedTimes(rows int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	data := []byte("time\n")
	for range rows {
		data = fmt.Appendf(data, "%.1f\n", 1+100*random.ExpFloat64())
	}
	return data
}

func TestMergedTimesAreTheTimesMerged(t *testing.T) {
	// Two lists give more observations than rows, so the sample must make room.
	lists := []byte("failures,suspensions\n5.5,7.5\n5.5,8.5\n3.5,7.5\n9.5,2.5\n")
	for _, data := range [][]byte{roundedTimes(5000), lists} {
		want, err := readTimes("t.csv", data, table.Options{}, 0)
		if err != nil {
			t.Fatal(err)
		}
		want.Sample = want.Sample.Compact()
		got, err := ReadMergedTimes("t.csv", data, table.Options{}, 0)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v and %v, want %v", got, err, want)
		}
	}
}

func TestScanningAllocatesLittleForEachRow(t *testing.T) {
	const rows, mostBytesEach = 100_000, 40
	data := roundedTimes(rows)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := ScanTimes("t.csv", data, table.Options{}, 0, func(fit.Observation) {})
	runtime.ReadMemStats(&after)
	each := (after.TotalAlloc - before.TotalAlloc) / rows
	if err != nil || each > mostBytesEach {
		t.Errorf("%d bytes for each row, and %v", each, err)
	}
}
