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
	survivorWords = strings.Fields("s c censored censor cens suspended suspension susp right_censored right rc " +
		"running working alive survived survivor ok operating in_service")
	// Words for a failure that came before the row's time, and for one that came since the last inspection.
	beforeWords   = strings.Fields("left_censored left")
	intervalWords = strings.Fields("interval_censored interval")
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

// An outcome is what a status says of a row's units.
type outcome uint8

const (
	survived outcome = iota
	failedThen
	failedBefore
	unknown // the row is bad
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
	return statusWords(r.given.Failed)
}

func (r *lifeReader) refuseWords() error {
	if len(r.given.FailedBefore) > 0 {
		return r.askf("failed", "--failed-before needs a status column; name one with --column failed=HEADING")
	}
	if len(r.givenWords()) > 0 {
		return r.askf("failed", "--failed needs a status column; name one with --column failed=HEADING")
	}
	return nil
}

func (r *lifeReader) lacksStatus() bool {
	t := r.table
	hasStatus := t.Has(failedRole) || t.Has(censoredRole) || r.shape.counted() || r.shape == lists && t.Has(r.survivors)
	return !hasStatus && !t.Declined(failedRole)
}

// findStatus takes an unused column for the status, if the table has none and only one is plainly that.
func (r *lifeReader) findStatus() error {
	if !r.lacksStatus() || r.shape == lists {
		return nil
	}
	var plain []table.Assignment
	for _, extra := range r.table.Unused() {
		role := r.plainRole(extra)
		if role != "" {
			plain = append(plain, table.Assignment{Role: role, Heading: extra.Heading})
		}
	}
	if len(plain) != 1 {
		return nil
	}
	return r.assign(plain...)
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
	isGiven := func(word string) bool {
		return allAmong([]string{word}, r.givenWords(), statusWords(r.given.FailedBefore))
	}
	speaks := allAmong(words, failureWords, survivorWords) || namesCensoring(words) || slices.ContainsFunc(words, isGiven)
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

// namesCensoring reports that some words tell kinds of censoring apart. Left alone may as well be a unit that left, or a side.
func namesCensoring(words []string) bool {
	has := func(word string) bool { return slices.Contains(words, word) }
	if has("left_censored") || has("interval_censored") {
		return true
	}
	return has("left") && has("exact") || has("interval") && (has("exact") || has("right"))
}

// readStatus returns the outcome of each row.
func (r *lifeReader) readStatus() ([]outcome, error) {
	t := r.table
	var failed []outcome
	for _, role := range []int{failedRole, censoredRole} {
		if !t.Has(role) {
			continue
		}
		byRole, err := r.readStatusColumn(role)
		if err != nil {
			return nil, err
		}
		for row := range failed {
			if failed[row] == unknown || byRole[row] == unknown {
				byRole[row] = unknown
				continue
			}
			if (failed[row] == survived) != (byRole[row] == survived) {
				return nil, t.Errorf(row, role, "contradicts the column failed; a unit is one or the other. "+
					"If the two count units, give --column failures=HEADING and --column survivors=HEADING")
			}
			byRole[row] = max(byRole[row], failed[row])
		}
		failed = byRole
	}
	if failed == nil {
		r.sayf("there is no status column, so every time given is a failure")
		return slices.Repeat([]outcome{failedThen}, t.Len()), r.refuseWords()
	}
	return failed, nil
}

func (r *lifeReader) readStatusColumn(role int) ([]outcome, error) {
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
	meanings, err := r.meanings(role, words, firstRows)
	if err != nil {
		return nil, err
	}
	r.sayStatus(role, meanings, firstRows)
	outcomes := make([]outcome, len(rows))
	for row, i := range rows {
		outcomes[row] = meanings[i]
	}
	return outcomes, nil
}

// meanings returns the outcome that each of a column's words stands for.
func (r *lifeReader) meanings(role int, words []string, firstRows []int) ([]outcome, error) {
	t := r.table
	settled := map[string]outcome{}
	isCensoring := namesCensoring(words) || slices.Contains(words, "right")
	for _, word := range words {
		switch {
		case slices.Contains(r.givenWords(), word):
		case r.given.SkipBadRows && isBlankCell(word) && len(r.given.Failed) == 0:
			settled[word] = unknown
		case isCensoring && slices.Contains(beforeWords, word):
			settled[word] = failedBefore
		case isCensoring && slices.Contains(intervalWords, word):
			if !t.Has(inspectionRole) {
				return nil, r.askf(t.Heading(role), "an interval needs two bounds; give --column lower=HEADING and --column upper=HEADING")
			}
			settled[word] = failedBefore
		}
	}
	if role == r.either(failedRole, censoredRole) {
		for _, word := range statusWords(r.given.FailedBefore) {
			if !slices.Contains(words, word) || slices.Contains(r.givenWords(), word) {
				return nil, r.askf(t.Heading(role), "%s is in no row, or is given to --failed too; give --failed-before some of %s",
					table.Quote(word), quoteWords(words))
			}
			settled[word] = failedBefore
		}
	}
	var rest []string
	var restRows []int
	for i, word := range words {
		if _, ok := settled[word]; !ok {
			rest = append(rest, word)
			restRows = append(restRows, firstRows[i])
		}
	}
	failing, err := r.failingWords(role, rest, restRows)
	if err != nil {
		return nil, err
	}
	meanings := make([]outcome, len(words))
	for i, word := range words {
		meaning, ok := settled[word]
		if !ok && slices.Contains(failing, word) {
			meaning = failedThen
		}
		meanings[i] = meaning
	}
	return meanings, nil
}

func (r *lifeReader) sayStatus(role int, meanings []outcome, firstRows []int) {
	cells := map[outcome][]string{}
	for i, meaning := range meanings {
		cells[meaning] = append(cells[meaning], r.table.Text(firstRows[i], role))
	}
	phrases := [...]string{failedThen: "failed", failedBefore: "had failed by then", survived: "still working"}
	var said []string
	for _, meaning := range []outcome{failedThen, failedBefore, survived} {
		if cells[meaning] != nil {
			said = append(said, quoteWords(cells[meaning])+" means "+phrases[meaning])
		}
	}
	r.sayf("under %s, %s", table.Quote(r.table.Heading(role)), strings.Join(said, " and "))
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
		threeWays := len(words) == 3 && allAmong(words, []string{"-1", "0", "1"})
		if role == censoredRole && threeWays && !slices.Contains(given, "-1") {
			return nil, r.askf(heading, "-1 often means had failed by then. If so, give --failed-before -1; "+
				"if it means still working, %s", r.flag(failedRole, heading))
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
				"mend the row, or say which of %s mean a failure with --failed WORD[,WORD], and an earlier one with --failed-before WORD "+
				"(in a scenario, the keys failed and failed_before). If it counts failures, give %s",
				table.Quote(t.Text(firstRows[i], role)), quoteWords(words), r.flag(failuresRole, heading))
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
