package format

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Suggest returns the candidate that the word is a misspelling or a shortening of, if there is one.
func Suggest(word string, candidates []string) (nearest string, found bool) {
	const (
		lettersPerSlip = 4
		editsInASwap   = 2
		shortestStem   = 4
	)
	nearest, edits := table.Nearest(word, candidates)
	if nearest == "" {
		return "", false
	}
	typed := strings.ToLower(word)
	meant := strings.ToLower(nearest)
	slipped := edits <= max(1, len(meant)/lettersPerSlip)
	swapped := edits == editsInASwap && slices.Equal(sortedLetters(typed), sortedLetters(meant))
	shortened := len(typed) >= shortestStem && strings.HasPrefix(meant, typed)
	return nearest, slipped || swapped || shortened
}

func sortedLetters(word string) []rune { return slices.Sorted(slices.Values([]rune(word))) }
