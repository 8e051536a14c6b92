package gather

import (
	"fmt"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

func TestALateWarningOutranksAnyNumberOfLesserNotes(t *testing.T) {
	var sheets []*sheet.Sheet
	for i := range 300 {
		sheets = append(sheets, &sheet.Sheet{Notes: []string{fmt.Sprintf("off by %d%%", i)}, Details: []string{fmt.Sprint(i, " rows")}})
	}
	var r result.Result
	AddNotes(&r, append(sheets, nil, &sheet.Sheet{Notes: []string{"corrupt"}}))
	weighty := r.Notes[:len(r.Notes)-r.LesserNotes]
	if !slices.Equal(weighty, []string{"off by 0%", "off by 1%", "corrupt"}) || r.LesserNotes != 2*mostLesserNotes {
		t.Errorf("%q come before %d lesser notes", weighty, r.LesserNotes)
	}
}

func TestADetailOfSomePointsSaysSo(t *testing.T) {
	var r result.Result
	AddNotes(&r, []*sheet.Sheet{{Details: []string{"of all", "of one"}}, nil, {Details: []string{"of all"}}})
	if want := []string{"of all", "of one (at some points only)"}; !slices.Equal(r.Notes, want) {
		t.Errorf("got %q, want %q", r.Notes, want)
	}
}
