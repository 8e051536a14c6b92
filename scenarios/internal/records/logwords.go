package records

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// An event's word may follow a subject, as in fault_start or NodeDown.
const eventSubject = `(?i)^(?:(?:fault|failure|outage|error|alarm|alert|incident|node|host|link)[ _.-]?)?`

var (
	startWord = regexp.MustCompile(eventSubject +
		`(?:start|started|begin|down\*?|fail|failed|failure|fault|open|opened|raised|firing|offline|unhealthy|unreachable|notready)$`)
	endWord = regexp.MustCompile(eventSubject +
		`(?:end|ended|repair|repaired|recovery|recovered|restored|resolved|fixed|close|closed|clear|cleared)$`)
	healthyWord = regexp.MustCompile(eventSubject + `(?:up|ok|online|healthy|ready|available|operational)$`)

	upHeading   = headingOf(`up|ok|alive|healthy|success|available|online|reachable`)
	downHeading = headingOf(`down|failed|faulty|offline`)

	binaryWords = map[string]string{"0": "0", "0.0": "0", "false": "0", "no": "0", "1": "1", "1.0": "1", "true": "1", "yes": "1"}
)

func endsFault(word string) bool { return endWord.MatchString(word) || healthyWord.MatchString(word) }

// isBinary reports that a column holds both yes and no, in any spelling, and at most a code or two beside them.
func isBinary(words table.Extra) bool {
	const mostCodes = 5
	seen := map[string]bool{}
	for _, word := range words.Values {
		seen[binaryWords[strings.ToLower(word)]] = true
	}
	return seen["0"] && seen["1"] && len(words.Values) <= mostCodes
}

// binaryDownWord returns which of 0 and 1 means down under a heading, or "" if the heading does not say.
func binaryDownWord(heading string) string {
	switch {
	case upHeading.MatchString(heading):
		return "0"
	case downHeading.MatchString(heading):
		return "1"
	}
	return ""
}

// A meaning is what a row's word does to a fault.
type meaning int

const (
	unknown meaning = iota
	starting
	ending
	neither
)

func hasWord(words []string, word string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return strings.EqualFold(w, word) })
}

// plainMeaning goes by the guide, and then by the usual words on the side of which the guide says nothing.
func (r *logReader) plainMeaning(word string) meaning {
	g := r.guide()
	down := binaryDownWord(r.table.Heading(r.wordColumn))
	binary := binaryWords[word]
	isFlag := down != "" && binary != ""
	switch {
	case hasWord(g.Failed, word), hasWord(g.Failed, table.BareState(word)):
		return starting
	case hasWord(g.Repaired, word), hasWord(g.Repaired, table.BareState(word)):
		return ending
	case len(g.Failed) > 0 && len(g.Repaired) > 0:
		return neither
	case len(g.Failed) == 0 && (startWord.MatchString(word) || isFlag && binary == down):
		return starting
	case len(g.Repaired) == 0 && (endsFault(word) || isFlag && binary != down):
		return ending
	}
	return unknown
}

// meanings settles every word in the log, in lower case, or asks about all that it cannot.
func (r *logReader) meanings() (map[string]meaning, error) {
	t := r.table
	g := r.guide()
	meanings := map[string]meaning{}
	var unsettled []string
	var firstUnsettled int
	for row := range t.Len() {
		word := strings.ToLower(t.Text(row, r.wordColumn))
		if _, seen := meanings[word]; seen {
			continue
		}
		meanings[word] = r.plainMeaning(word)
		if meanings[word] != unknown {
			continue
		}
		if unsettled == nil {
			firstUnsettled = row
		}
		unsettled = append(unsettled, word)
	}
	found := slices.Collect(maps.Values(meanings))
	hasStarts := slices.Contains(found, starting)
	hasEnds := slices.Contains(found, ending)
	onlyOther := len(unsettled) == 1 && unsettled[0] != ""
	switch {
	case len(g.Repaired) > 0 && !hasEnds:
		return nil, &table.Error{File: r.file, Key: "repaired", Message: fmt.Sprintf(
			"no row has such an event; those here include %s", listWords(r.wordsOf(r.wordColumn).Values))}
	case len(unsettled) == 0:
	case len(g.Failed) > 0 && !hasEnds && onlyOther:
		meanings[unsettled[0]] = ending
	case len(g.Repaired) > 0 && !hasStarts && onlyOther:
		meanings[unsettled[0]] = starting
	case len(g.Failed) > 0:
		return nil, t.Errorf(firstUnsettled, r.wordColumn, "%s may end a fault or leave it as it is; give the words that end one with "+
			"--repaired WORD[,WORD], and the rest are passed over (in a scenario, the key repaired)", listWords(unsettled))
	default:
		return nil, t.Errorf(firstUnsettled, r.wordColumn, "%s may start a fault, end one or do neither; "+
			"give the words that start one with --failed WORD[,WORD] and those that end one with --repaired, "+
			"or --column event=none if each row is a fault (in a scenario, the keys have these names)", listWords(unsettled))
	}
	return meanings, nil
}

func listWords(words []string) string {
	const mostListed = 8
	var quoted []string
	for _, word := range words[:min(len(words), mostListed)] {
		quoted = append(quoted, table.Quote(word))
	}
	if len(words) > mostListed {
		quoted = append(quoted, "and others")
	}
	return strings.Join(quoted, ", ")
}
