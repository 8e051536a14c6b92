package table

import (
	"slices"
	"testing"
)

func TestDialectsGiveTheSameTimes(t *testing.T) {
	for name, text := range map[string]string{
		"R":                    "\"time\" \"remark\"\n\"4\" 12.5 \"a b\"\n\"9\" 30.5 NA\n\"2\" 7.5 NA\n",
		"R with one column":    "\"time\"\n\"1\" 12.5\n\"2\" 30.5\n\"3\" 7.5\n",
		"R without quotes":     "time\tfailed\n1\t12.5\t1\n2\t30.5\t0\n3\t7.5\t1\n",
		"R with an empty end":  "\"time\",\"note\"\n\"1\",12.5,\n\"2\",30.5,\n\"3\",7.5,\n",
		"a trailing separator": "\"id\",\"time\"\n\"1\",12.5,\n\"2\",30.5,\n\"3\",7.5,\n",
		"a series":             "0\n12.5\n30.5\n7.5\n",
		"an indexed series":    ",0\n0,12.5\n1,30.5\n2,7.5\n",
		"a wrapped heading":    "id,\"Time to\nfailure\n(h)\"\na,12.5\nb,30.5\nc,7.5\n",
		"a Markdown fence":     "```csv\nid,time\na,12.5\nb,30.5\nc,7.5\n```\n",
		"names with #":         "id,time\n# 1,12.5\n# a remark\n# 2,30.5\n#3,7.5\n",
	} {
		if got := cellsOf(mustRead(t, text, Options{}), timeColumn); !slices.Equal(got, []string{"12.5", "30.5", "7.5"}) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestWhatOnlyResemblesADialectIsRefused(t *testing.T) {
	for text, want := range map[string]complaint{
		"time,failed\n12,5,1\n30,5,0\n41,5,1\n": {2, "", "3 cells"},
		"0\n12\n30\n":                           {1, "", "heading"},
		"id,time\na,12\n# b,30\n":               {3, "", "comment"},
		"time failed\n12 1\n# 30 1\n":           {3, "", "comment"},
		"id,\"Time\n(h)\"\na,1,2\nb,1\n":        {3, "", "3 cells"},
	} {
		_, err := Read("f.csv", []byte(text), columns, Options{})
		want.check(t, err)
	}
	for heading, rows := range map[string]int{"0": 2, "1": 3} {
		table := mustRead(t, "0\n12\n30\n", Options{Guide: &Guide{Columns: []Assignment{{"time", heading}}}})
		if table.Len() != rows {
			t.Errorf("time=%s: got %d rows, want %d", heading, table.Len(), rows)
		}
	}
}
