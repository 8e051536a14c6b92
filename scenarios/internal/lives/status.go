package lives

import (
	"regexp"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

var (
	// Words that mean the same under any heading.
	failureWords  = strings.Fields("f fail failed fails failure dead died death broken event exact")
	survivorWords = strings.Fields("s c censored censor cens suspended suspension susp right_censored rc running working alive survived " +
		"survivor ok operating in_service")
	// Words that answer the heading.
	yesWords = strings.Fields("1 yes y true t on ja wahr oui vrai")
	noWords  = strings.Fields("0 no n false f off nein falsch non faux")

	// Headings that are taken for the status where there is no surer one: those to which yes means a failure,
	// those to which it means a survivor, and those that need plain words.
	failureHeadings  = strings.Fields("event_observed observed_event events dead died death fail is_failed has_failed is_failure fustat delta")
	survivorHeadings = strings.Fields("is_censored alive suspension running")
	neutralHeadings  = strings.Fields("category state state_f_or_s f_or_s f_s type result outcome condition cens cnsr censoring")

	statusHeading = regexp.MustCompile(`cens|cnsr|fail|status|dead|death|died|surviv|susp|(^|_)(event|state|outcome|mode|cause)(_|$)`)
	wholeDecimal  = regexp.MustCompile(`^\d+[.,]0+$`)
)

// mostStatusWords is how many words a column may hold and still look like a status.
const mostStatusWords = 4

// statusWord spells a cell as the lists of words do.
func statusWord(cell string) string {
	if len(cell) > 2 && wholeDecimal.MatchString(cell) {
		return cell[:strings.IndexAny(cell, ".,")]
	}
	word := strings.ToLower(strings.TrimSpace(cell))
	if strings.HasPrefix(word, "-") {
		return word
	}
	return strings.ReplaceAll(strings.ReplaceAll(word, " ", "_"), "-", "_")
}

func statusWords(cells []string) (words []string) {
	for _, cell := range cells {
		words = append(words, statusWord(cell))
	}
	return words
}

func allAmong(words []string, lists ...[]string) bool {
	known := slices.Concat(lists...)
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(known, word) })
}

func quoteWords(words []string) string {
	var quoted []string
	for _, word := range words[:min(len(words), 2*mostStatusWords)] {
		quoted = append(quoted, table.Quote(word))
	}
	if len(quoted) < len(words) {
		quoted = append(quoted, "others")
	}
	return strings.Join(quoted, ", ")
}

// givenWords returns the words that the user says mean a failure.
func (r *lifeReader) givenWords() []string {
	if r.options.Guide == nil {
		return nil
	}
	return statusWords(r.options.Guide.Failed)
}

func (r *lifeReader) refuseWords() error {
	if len(r.givenWords()) > 0 {
		return r.askf("failed", "--failed needs a status column; name one with --column failed=HEADING")
	}
	return nil
}

// findStatus looks among the unused columns for a status, if the table has none.
func (r *lifeReader) findStatus() error {
	t := r.table
	hasStatus := t.Has(failedRole) || t.Has(censoredRole)
	if hasStatus || r.tallies || r.twoLists && t.Has(r.survivors) {
		return nil
	}
	if t.Declined(failedRole) {
		return r.refuseWords()
	}
	var plain []table.Assignment
	candidates := slices.DeleteFunc(t.Unused(), func(extra table.Extra) bool { return !r.looksLikeStatus(extra) })
	for _, extra := range candidates {
		role := r.plainRole(extra)
		if role != "" {
			plain = append(plain, table.Assignment{Role: role, Heading: extra.Heading})
		}
	}
	switch {
	case len(candidates) == 0:
		return r.refuseWords()
	case len(plain) == 1 && !r.twoLists:
		return r.assign(plain[0])
	}
	extra := candidates[0]
	return r.askf(extra.Heading, "holds %s, and may say which units failed. If 1 or yes means failed, give --column failed=%s; "+
		"if it means still working, --column censored=%[2]s; for other words, add --failed WORD. If all units failed, give --column failed=none",
		quoteWords(extra.Values), shellescape.Quote(extra.Heading))
}

func (r *lifeReader) looksLikeStatus(extra table.Extra) bool {
	words := statusWords(extra.Values)
	if statusHeading.MatchString(bareHeading(extra.Heading)) || r.plainRole(extra) != "" {
		return true
	}
	isPlain := func(word string) bool { return len(word) > 1 && allAmong([]string{word}, failureWords, survivorWords) }
	marks := []string{"", "2", "-1", "x", "+", "*", "up", "down", "good", "bad", "pass", "na"}
	onlyMarks := len(words) > 1 && len(words) <= mostStatusWords && allAmong(words, yesWords, noWords, failureWords, survivorWords, marks)
	return onlyMarks || slices.ContainsFunc(words, isPlain)
}

// plainRole returns the role of an unused column that can be read in only one way, or "".
func (r *lifeReader) plainRole(extra table.Extra) string {
	heading := bareHeading(extra.Heading)
	words := slices.DeleteFunc(statusWords(extra.Values), func(word string) bool { return word == "" }) // an empty cell is refused by its row
	isGiven := func(word string) bool { return slices.Contains(r.givenWords(), word) }
	speaks := allAmong(words, failureWords, survivorWords) || slices.ContainsFunc(words, isGiven)
	answers := allAmong(words, yesWords, noWords)
	switch {
	case len(words) == 0:
		return ""
	case slices.Contains(neutralHeadings, heading) && speaks, slices.Contains(failureHeadings, heading) && (speaks || answers):
		return "failed"
	case slices.Contains(survivorHeadings, heading) && (speaks || answers):
		return "censored"
	}
	return ""
}

// assign reads the table again, with more roles settled.
func (r *lifeReader) assign(assignments ...table.Assignment) (err error) {
	var guide table.Guide
	if r.options.Guide != nil {
		guide = *r.options.Guide
	}
	guide.Columns = append(slices.Clone(guide.Columns), assignments...)
	r.options.Guide = &guide
	r.table, err = table.Read(r.file, r.data, r.columns, r.options)
	return err
}

// readStatus returns whether each row is of failures.
func (r *lifeReader) readStatus() ([]bool, error) {
	t := r.table
	var failed []bool
	for _, role := range []int{failedRole, censoredRole} {
		if !t.Has(role) {
			continue
		}
		byRole, err := r.readStatusColumn(role)
		if err != nil {
			return nil, err
		}
		for row := range failed {
			if failed[row] != byRole[row] {
				return nil, t.Errorf(row, role, "contradicts the column failed; a unit is one or the other. "+
					"If the two count units, give --column failures=HEADING and --column survivors=HEADING")
			}
		}
		failed = byRole
	}
	if failed == nil {
		r.sayf("there is no status column, so every time given is a failure")
		return slices.Repeat([]bool{true}, t.Len()), nil
	}
	return failed, nil
}

func (r *lifeReader) readStatusColumn(role int) ([]bool, error) {
	t := r.table
	var words []string
	var firstRows []int
	index := map[string]int{}
	rows := make([]int32, t.Len())
	for row := range rows {
		word := statusWord(t.Text(row, role))
		if _, seen := index[word]; !seen {
			index[word] = len(words)
			words = append(words, word)
			firstRows = append(firstRows, row)
		}
		rows[row] = int32(index[word])
	}
	failing, err := r.failingWords(role, words, firstRows)
	if err != nil {
		return nil, err
	}
	fails := make([]bool, len(words))
	var ended, working []string
	for i, word := range words {
		fails[i] = slices.Contains(failing, word)
		if fails[i] {
			ended = append(ended, t.Text(firstRows[i], role))
		} else {
			working = append(working, t.Text(firstRows[i], role))
		}
	}
	r.sayStatus(role, ended, working)
	failed := make([]bool, len(rows))
	for row, i := range rows {
		failed[row] = fails[i]
	}
	return failed, nil
}

func (r *lifeReader) sayStatus(role int, ended, working []string) {
	var meanings []string
	if ended != nil {
		meanings = append(meanings, quoteWords(ended)+" means failed")
	}
	if working != nil {
		meanings = append(meanings, quoteWords(working)+" means still working")
	}
	r.sayf("under %s, %s", table.Quote(r.table.Heading(role)), strings.Join(meanings, " and "))
}

// failingWords returns the words that mean a failure in a column, given those that it holds and where each first stands.
func (r *lifeReader) failingWords(role int, words []string, firstRows []int) ([]string, error) {
	t := r.table
	heading := t.Heading(role)
	given := r.givenWords()
	if len(given) > 0 && role == r.either(failedRole, censoredRole) {
		for _, word := range given {
			if !slices.Contains(words, word) {
				return nil, r.askf(heading, "no row holds %s; give --failed some of %s", table.Quote(word), quoteWords(words))
			}
		}
		return given, nil
	}
	isStatus := bareHeading(heading) == "status"
	asksForFailure := role == censoredRole || slices.Contains([]string{"failed", "failure", "event", "observed"}, bareHeading(heading))
	switch {
	case len(words) == 2 && allAmong(words, []string{"1", "2"}):
		if role == failedRole && (isStatus || bareHeading(heading) == "event") {
			return []string{"2"}, nil // as in R's survival package
		}
		return nil, r.askf(heading, "holds 1 and 2, and either may mean failed; "+
			"give --failed 1 or --failed 2, or for counts --column failures=%s", shellescape.Quote(heading))
	case !asksForFailure && (slices.Contains(words, "on") || slices.Contains(words, "off")):
		return nil, r.askf(heading, "on may mean that the unit works, or that it has a fault; give --failed off or --failed on")
	case allAmong(words, failureWords, survivorWords):
		return failureWords, nil
	case bareHeading(heading) == "censor" && !t.Assigned(role):
		return nil, r.askf(heading, "holds %s. If 1 or yes means failed, give --column failed=%s; "+
			"if it means still working, --column censored=%[2]s; "+
			"for other words, --failed WORD", quoteWords(words), heading)
	}
	for i, word := range words {
		if !allAmong([]string{word}, yesWords, noWords, failureWords, survivorWords) {
			return nil, t.Errorf(firstRows[i], role, "%s is neither yes nor no; "+
				"mend the row, or say which of %s mean a failure with --failed WORD[,WORD] (in a scenario, the key failed)",
				table.Quote(t.Text(firstRows[i], role)), quoteWords(words))
		}
	}
	if slices.Contains(words, "f") && !allAmong(words, []string{"t", "f"}) {
		return nil, r.askf(heading, "among %s, F may mean failed or false; give --failed WORD[,WORD]", quoteWords(words))
	}
	failing := slices.Concat(yesWords, failureWords[1:]) // here F is false
	if role == censoredRole {
		failing = slices.Concat(noWords, failureWords)
	}
	return failing, nil
}
