package table

import (
	"strings"
	"testing"
)

// sumSkipping adds up the times, and asks about a negative one.
func sumSkipping(text string) (sum float64, notes []string, err error) {
	notes, err = SkipBadRows(Options{Guide: &Guide{SkipBadRows: true}}, func(options Options) error {
		sum = 0
		table, err := Read("f.csv", []byte(text), columns, options)
		if err != nil {
			return err
		}
		return table.EachRow(func(row int) error {
			x, err := table.Number(row, timeColumn)
			if x < 0 {
				return table.Errorf(row, timeColumn, "is negative; give --sign")
			}
			sum += x
			return err
		})
	})
	return sum, notes, err
}

func TestBadRowsAreSkippedAndNamed(t *testing.T) {
	for text, want := range map[string]string{
		"time\n1\nNA\n2\n4\n8\n":                              "1 bad row is skipped, on line 3",
		"time,id\n1,a\nx,b\n2,c\n5,d,e\n4,f\n5,g\"\n8,h\n":    "3 bad rows are skipped, on lines 3, 5, 7",
		"time\n1\n# 50\n14\n":                                 "on line 3",
		`[{"time": 7}, {"time": null, "id": 1}, {"time": 8}]`: "1 bad row",
	} {
		sum, notes, err := sumSkipping(text)
		if err != nil || sum != 15 || len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("%q: got %v, %q, %v", text, sum, notes, err)
		}
	}
}

func TestSkippingHidesNoFaultOfTheWholeFile(t *testing.T) {
	for text, want := range map[string]complaint{
		"time\n1\nx\ny\n":          {3, "time", "too many"},
		"time\n1\n2\n-3\n":         {4, "time", "--sign"},
		"time\n1\n2\n\"3\n4\n5\n6": {4, "", "quote"},
	} {
		_, _, err := sumSkipping(text)
		want.check(t, err)
	}
}
