package table

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	timeColumn = iota
	failedColumn
	countColumn
)

var columns = []Column{
	timeColumn:   {Names: []string{"time", "time_to_failure"}, Required: true, Numeric: true},
	failedColumn: {Names: []string{"failed"}},
	countColumn:  {Names: []string{"count"}, Numeric: true},
}

func mustRead(t *testing.T, text string, options Options) *Table {
	t.Helper()
	table, err := Read("f.csv", []byte(text), columns, options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return table
}

// A complaint is the place that an error must name, and a word of its message.
type complaint struct {
	line      int
	key, word string
}

func (want complaint) check(t *testing.T, err error) {
	t.Helper()
	got, ok := errors.AsType[*Error](err)
	if !ok {
		t.Fatalf("got %v, want %+v", err, want)
	}
	placed := got.File == "f.csv" && got.Line == want.line && got.Key == want.key
	if !placed || !strings.Contains(got.Message, want.word) {
		t.Errorf("got %v, want %+v", err, want)
	}
}

func TestEveryLayoutGivesTheSameCells(t *testing.T) {
	for name, text := range map[string]string{
		"commas":            "time,failed\n12,yes\n30,no\n",
		"semicolons":        "time;failed\n12;yes\n30;no\n",
		"tabs":              "time\tfailed\n12\tyes\n30\tno\n",
		"bars":              "time | failed\n12 | yes\n30 | no\n",
		"spaces":            "time  failed\n12    yes\n30    no\n",
		"quotes":            "\"time\",\"failed\"\n\"12\",\"yes\"\n30,no",
		"another order":     "failed,id,time\nyes,a,12\nno,b,30\n",
		"dressed headings":  "Time to failure (h),FAILED?\n12,yes\n30,no\n",
		"a title":           "The time of each failure\n\ntime,failed\n12,yes\n30,no\n",
		"a header after #":  "# time,failed\n12,yes\n30,no\n",
		"blanks and a note": "time,failed\n\n12,yes,,\n,,\n# checked\n30,no\n",
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, text, Options{})
			var got []string
			for row := range table.Len() {
				got = append(got, table.Text(row, timeColumn), table.Text(row, failedColumn))
			}
			if !slices.Equal(got, []string{"12", "yes", "30", "no"}) {
				t.Errorf("got %q", got)
			}
			if table.Has(countColumn) {
				t.Error("it has a column that the file lacks")
			}
		})
	}
}

func TestBareNumbersAreTheFirstColumn(t *testing.T) {
	table := mustRead(t, "12\n30\n", Options{})
	if table.Len() != 2 || table.Text(0, timeColumn) != "12" {
		t.Errorf("got %+v", table)
	}
}

func TestWhatIsPassedOverIsNoted(t *testing.T) {
	table := mustRead(t, "Pump trial\ntime,serial\n12,a\n# checked\n", Options{})
	notes := strings.Join(table.Notes, "\n")
	for _, word := range []string{"Pump trial", "serial", "comment"} {
		if !strings.Contains(notes, word) {
			t.Errorf("%q is not in the notes %q", word, notes)
		}
	}
}

func TestACellKnowsItsLineInTheFile(t *testing.T) {
	table := mustRead(t, "Title\n\ntime,remark\n1,\"two\nlines\"\n\n#N/A,x\n", Options{})
	_, err := table.Number(1, timeColumn)
	complaint{7, "time", "#N/A"}.check(t, err)
}

func TestABadTableIsRefused(t *testing.T) {
	for _, c := range []struct {
		name, text string
		options    Options
		want       complaint
	}{
		{"empty", "", Options{}, complaint{0, "", "header"}},
		{"a missing column", "hours,failed\n1,0\n", Options{}, complaint{0, "", "time"}},
		{"a misspelt column", "time,faild\n1,0\n", Options{}, complaint{1, "faild", "failed"}},
		{"one column twice", "time,time_to_failure\n1,2\n", Options{}, complaint{1, "time_to_failure", "same"}},
		{"too many cells", "time,failed\n1,0\n2,0,7\n", Options{}, complaint{3, "", "3 cells"}},
		{"an open quote", "time,failed\n1,0\n\"2,0\n", Options{}, complaint{3, "", "quote"}},
		{"a workbook", "PK\x03\x04", Options{}, complaint{0, "", "spreadsheet"}},
		{"a bad decimal option", "time\n1\n", Options{Decimal: "dot"}, complaint{0, "decimal", "point"}},
		{"a bad dates option", "time\n1\n", Options{Dates: "ydm"}, complaint{0, "dates", "dmy"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := Read("f.csv", []byte(c.text), columns, c.options)
			c.want.check(t, err)
		})
	}
}

func cellsOf(table *Table, column int) (cells []string) {
	for row := range table.Len() {
		cells = append(cells, table.Text(row, column))
	}
	return cells
}

func TestAGuideGivesRolesAndPicksRows(t *testing.T) {
	guide := &Guide{Columns: []Assignment{{"time", "Age"}, {"count", "none"}}, Where: []Condition{{"model", "x1"}, {"model", "X3"}}}
	for name, text := range map[string]string{
		"CSV":        "time,age (days),model,count\n1,12,X1,5\n2,20,X2,5\n3,30,X3,5\n",
		"spaces":     "age_(days) model site\n12 X1 a\n20 X2 a\n30 X3 b\n",
		"JSON":       `[{"age (days)": 12, "model": "X1"}, {"model": "X2"}, {"model": "X3", "age (days)": "30", "a": {"b": null}}]`,
		"JSON Lines": "{\"age (days)\": 12, \"model\": \"X1\"}\n{\"model\": 2}\n{\"age (days)\": 30, \"model\": \"X3\"}\n",
		"wrapped":    `{"n": 3, "rows": [{"age (days)": 12, "model": "X1"}, {"model": "X2"}, {"age (days)": 30, "model": "X3"}]}`,
	} {
		table := mustRead(t, strings.Replace(text, "_(", "(", 1), Options{Guide: guide})
		if got := cellsOf(table, timeColumn); !slices.Equal(got, []string{"12", "30"}) || table.Has(countColumn) || table.Unit(timeColumn) != 24*time.Hour {
			t.Errorf("%s: got %q in %v", name, got, table.Unit(timeColumn))
		}
	}
}

func TestWhatCanBeReadInTwoWaysIsRefused(t *testing.T) {
	for text, c := range map[string]struct {
		guide *Guide
		want  complaint
	}{
		"120,1\n130,0\n":                 {nil, complaint{1, "", "two columns or one number"}},
		"120;1\n130;0\n":                 {nil, complaint{1, "", "no header"}},
		"time,model\n1,a\n":              {&Guide{Where: []Condition{{"model", "b"}}}, complaint{0, "model", "no row has"}},
		"time\n1\n":                      {&Guide{Columns: []Assignment{{"failed", "dead"}}}, complaint{1, "dead", "no column has this heading"}},
		"time\n2\n":                      {&Guide{Columns: []Assignment{{"age", "time"}}}, complaint{0, "age", "the roles are"}},
		"[{\"time\": 1},\n{\"time\": 2}": {nil, complaint{2, "", "not closed"}},
	} {
		_, err := Read("f.csv", []byte(text), columns, Options{Guide: c.guide})
		c.want.check(t, err)
	}
}

func TestAGuideNumbersTheColumnsOfAFileWithoutAHeader(t *testing.T) {
	table := mustRead(t, "120,1\n130,0\n", Options{Guide: &Guide{Columns: []Assignment{{"time", "1"}, {"failed", "2"}}}})
	if got := append(cellsOf(table, timeColumn), cellsOf(table, failedColumn)...); !slices.Equal(got, []string{"120", "130", "1", "0"}) {
		t.Errorf("got %q", got)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(`[{"time": 1, "a": {"b": [2]}}]`, "a.b")
	f.Add("time|x\n1|\"a\" b\n", "x")
	f.Add("1,2\n", "2")
	f.Fuzz(func(t *testing.T, text, heading string) {
		for _, guide := range []*Guide{nil, {Columns: []Assignment{{"time", heading}}}, {Where: []Condition{{heading, "1"}}}} {
			table, err := Read("f.csv", []byte(text), columns, Options{Guide: guide})
			if _, placed := errors.AsType[*Error](err); err != nil && !placed {
				t.Errorf("the error %v names no file", err)
			}
			if err == nil && len(cellsOf(table, timeColumn)) != table.Len() {
				t.Error("a row has no time")
			}
		}
	})
}
