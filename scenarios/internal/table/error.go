package table

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// An Error is a fault in a user's file.
type Error struct {
	File    string
	Line    int    // from 1; 0 if no one line is to blame
	Key     string // the key or column, if any
	Message string // what is wrong, and how to mend it
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += fmt.Sprintf(":%d", e.Line)
	}
	if e.Key != "" {
		place += ": " + e.Key
	}
	return place + ": " + e.Message
}

// Nearest returns the candidate that is most like word, and the number of edits between them.
func Nearest(word string, candidates []string) (nearest string, edits int) {
	const longest = 200 // the cost is quadratic
	word = strings.ToLower(word[:min(len(word), longest)])
	edits = 2 * longest
	for _, c := range candidates {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(c[:min(len(c), longest)])); d < edits {
			nearest = c
			edits = d
		}
	}
	return nearest, edits
}

// Quote quotes a user's text for a message, cutting it short if it is long.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return fmt.Sprintf("%q", text)
}
