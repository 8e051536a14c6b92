package table

import (
	"fmt"
	"strconv"
	"testing"
)

func TestCellsAndLinesHoldAcrossBlocks(t *testing.T) {
	data := []byte("time\n")
	line := 1
	var lines []int
	for row := range 2*blockSize + 1 {
		if row%1000 < 3 {
			data = append(data, '\n')
			line++
		}
		data = fmt.Appendln(data, row)
		line++
		lines = append(lines, line)
	}
	read, err := Read("t.csv", data, []Column{{Names: []string{"time"}, Required: true}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	clear(data) // the table must not lean on it
	for row, line := range lines {
		if read.Text(row, 0) != strconv.Itoa(row) || read.line(row) != line {
			t.Fatalf("row %d is %q on line %d, want line %d", row, read.Text(row, 0), read.line(row), line)
		}
	}
	if read.Heading(0) != "time" {
		t.Errorf("the heading is %q", read.Heading(0))
	}
}
