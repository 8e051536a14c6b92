package released

import (
	"testing"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Whole runs that the releases saved are merged in the tests of the run directory.

func parse(t *testing.T, text string) *format.Node {
	t.Helper()
	n, err := format.Parse("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestOnlyTheFirstReleaseTookMForMinutes(t *testing.T) {
	const text = "{name: 3M, at: [1.5 M], chain: {transitions: [{from: 1M, to: 2M, rate: 2/M}]}, " +
		"sweep: {a.b: {from: 1M, to: 2}, a.name: [1M]}}"
	const want = "{name: 3M, at: [1.5 min], chain: {transitions: [{from: 1M, to: 2M, rate: 2/min}]}, " +
		"sweep: {a.b: {from: 1min, to: 2}, a.name: [1M]}}"
	if got := first.Values(parse(t, text)).String(); got != want {
		t.Errorf("got %s", got)
	}
	if got := second.Values(parse(t, text)).String(); got != text {
		t.Errorf("the second release gives %s", got)
	}
}

func TestAnOldDefaultYieldsToTheScenario(t *testing.T) {
	for text, want := range map[string]string{
		"{study: retry}":                       "{study: retry, first_fault: equal}",
		"{study: retry, first_fault: by-rate}": "{study: retry, first_fault: by-rate}",
		"{study: task}":                        "{study: task}",
	} {
		if got := withOldDefaults(parse(t, text)).String(); got != want {
			t.Errorf("%s becomes %s", text, got)
		}
	}
}

func TestAnOldDefaultFillsAMappingOrTheItemsOfAList(t *testing.T) {
	d := oldDefault{study: "task", in: "modules", given: "spares", key: "pool", value: "full"}
	got := d.apply(parse(t, "{study: task, modules: [{spares: 1}, {count: 2}]}")).String()
	if got != "{study: task, modules: [{spares: 1, pool: full}, {count: 2}]}" {
		t.Errorf("got %s", got)
	}
	d = oldDefault{study: "lifetime", in: "chain", key: "strict", value: "false"}
	if got := d.apply(parse(t, "{study: lifetime, chain: {start: a}}")).Get("chain").String(); got != "{start: a, strict: false}" {
		t.Errorf("got %s", got)
	}
}

func TestEveryStateOfASavedChainIsMeant(t *testing.T) {
	root := withStatesMeant(parse(t, "{chain: {transitions: [{from: both, to: down}, {from: down, to: bth}]}}"))
	if got := root.Get("chain", "states").String(); got != "[both, down, bth]" {
		t.Errorf("got %s", got)
	}
}

func TestEncodingsAreGuessedAsTheyWere(t *testing.T) {
	for text, want := range map[string]string{
		"a\x00\xe9\x00":                 "aé",
		"\x00a\x00\xe9":                 "aé",
		"\xff\xfe\x00\x00a\x00\x00\x00": "a",
		"é\xe9":                         "éé",
	} {
		if got := string(second.Text([]byte(text))); got != want {
			t.Errorf("%q is read as %q", text, got)
		}
	}
}

func TestOddFileNamesOfTheFirstFormatAreRecovered(t *testing.T) {
	for file, want := range map[string]string{"caf\ufffd.yaml": "caf\xe9.yaml", `C:\jobs\disks.yaml`: "disks.yaml"} {
		if got := first.File(file, shard.Origin{Copy: "caf\xe9.yaml"}); got != want {
			t.Errorf("%q is called %q", file, got)
		}
	}
}

func TestOnlyASimpleTableIsReadSurely(t *testing.T) {
	for _, c := range []struct {
		release     Release
		table, want string
	}{
		{first, "1.5\n2\n", "time,count\n1.5,1\n2,1\n"},
		{first, "model,Time (min),n\nx,3,2\n", "time,count\n3,2\n"},
		{first, "Bench test\ntime\n# cold\n3\n", "time,count\n3,1\n"},
		{first, "# time,count\n9,1\n", ""},
		{first, "2,0.5\n9,1\n", ""},
		{first, "time\n1,500\n", ""},
		{second, "time;count\n1,5;2\n", "time,count\n1.5,2\n"},
		{second, "time (min)\n3\n", ""},
		{second, "time,weight\n3,2\n", ""},
	} {
		if got := string(c.release.simpleTimes([]byte(c.table), "", true)); got != c.want {
			t.Errorf("release %d reads %q as %q", c.release, c.table, got)
		}
	}
}

func TestACountThatWasSetStaysTheSizeOfTheRecord(t *testing.T) {
	recorded := study.ReadRecordedSizes(parse(t, "{modules: [{kind: cpu, count: 4, log: a.csv}]}"))
	point := parse(t, "{modules: [{kind: cpu, count: 40, log: a.csv}]}")
	for release, want := range map[Release]int{today: 4, first: 40, second: 40} {
		var got int
		read := func(root *format.Node, sizes study.RecordedSizes) (*format.Node, *study.Reader, error) {
			got, _ = sizes.Watched(root.Get("modules").Items[0])
			return parse(t, "{study: task}"), nil, nil
		}
		if _, err := release.Read(point, recorded, nil, read); err != nil || got != want {
			t.Errorf("release %d: got %d, %v", release, got, err)
		}
	}
}
