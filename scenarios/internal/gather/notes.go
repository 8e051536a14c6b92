package gather

import (
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	mostLesserNotes = 100
	// mostAlike is how often a sweep makes the same warning with other numbers before it counts as a repeat.
	mostAlike = 2
)

// AddNotes adds each of the points' notes once: all that could change the decision, then their repeats, then the details.
func AddNotes(r *result.Result, sheets []*sheet.Sheet) {
	var repeats, details []string
	addLesser := func(notes []string, note string) []string {
		if len(notes) == mostLesserNotes || slices.Contains(notes, note) {
			return notes
		}
		return append(notes, note)
	}
	alike := map[string]int{}
	for _, s := range sheets {
		if s == nil {
			continue
		}
		for _, note := range s.Notes {
			switch warning := withoutNumbers(note); {
			case slices.Contains(r.Notes, note):
			case alike[warning] < mostAlike:
				alike[warning]++
				r.Notes = append(r.Notes, note)
			default:
				repeats = addLesser(repeats, note)
			}
		}
		for _, note := range s.Details {
			details = addLesser(details, note)
		}
	}
	for i, detail := range details {
		lacksIt := func(s *sheet.Sheet) bool { return s != nil && !slices.Contains(s.Details, detail) }
		if slices.ContainsFunc(sheets, lacksIt) {
			details[i] += " (at some points only)"
		}
	}
	r.Notes = append(r.Notes, slices.Concat(repeats, details)...)
	r.LesserNotes = len(repeats) + len(details)
}

func withoutNumbers(note string) string {
	isNumber := func(word string) bool {
		_, err := strconv.ParseFloat(strings.TrimRight(word, "%,;"), 64)
		return err == nil
	}
	return strings.Join(slices.DeleteFunc(strings.Fields(note), isNumber), " ")
}
