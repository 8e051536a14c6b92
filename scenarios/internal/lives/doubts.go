package lives

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// This file alone decides what an unused column may be: plainly of some role, in doubt, or ordinary.

const unitNouns = `(unit|item|drive|disk|device|node|host|machine|server|system|part|component|sample|specimen|subject|patient|` +
	`asset|engine|pump|vehicle|gpu|module|equipment)`

var (
	countHeading = regexp.MustCompile(`^(weight|wt|number|num|units|cases|multiplicity|cnt)$|(^|_)(qty|quantity|freq)(_|$)|` +
		`^(number|no|num|n|count)_(of_)?` + unitNouns + `s$|^` + unitNouns + `s?_count$`)
	entryHeading = regexp.MustCompile(`(^|_)(entry|enter|entered|trunc|truncation|truncated)(_|$)|` +
		`^(t_?0|t_?start|start_age|age_in|initial_age|(age|hours)_at_(start|install))$`)
	truncationHeading = regexp.MustCompile(`(^|_)(r?trunc|truncation|truncated)(_|$)`)
	visitHeading      = regexp.MustCompile(`^(last|prev|previous|prior)_(insp|check|good|ok)|^(lower|left)(_bound)?$`)
	inspectedHeading  = regexp.MustCompile(`(^|_)(inspected|tested|examined|checked)$|^(total|sample_size)$`)
	exposureHeading   = regexp.MustCompile(`exposure|^(total|cumulative|fleet|person|` + unitNouns + `)_?(time|hours|days|months|years)$`)
	failuresHeading   = regexp.MustCompile(`^((n|no|num|number|total|` + unitNouns + `)_(of_)?)?` +
		`(fail(s|ed|ures?)|events?|deaths|died|faults)(_count)?$`)
	survivorsHeading = regexp.MustCompile(`cens|withdr|susp|surviv(ors|ed)|^(n_)?lost`)
	atRiskHeading    = regexp.MustCompile(`(^|_)(at_?risk|n_?risk|risk_set)(_|$)`)
	unitHeading      = regexp.MustCompile(`^((time|duration|age|life)_?)?(units?|uom)(_of_(time|measure))?$`)
	idHeading        = regexp.MustCompile(`(^|_)(id|uuid|serial|sn|wwn)(_?(no|nr|num|number))?$|^(s_n|name|hostname)$|` +
		`^` + unitNouns + `(_?(id|no|nr|num|number|name|tag))?$`)
	// groupHeading names what many units share.
	groupHeading = regexp.MustCompile(`model|type|batch|lot|site|group|vendor|rack|cluster|center|vault|pod|pool|test|reason|cause|mode|` +
		`^(part|component)(_?(no|nr|num|number|name))?$`)
	punctuation = regexp.MustCompile(`[^\pL\pN]+`)
)

// A clue is a sign that an unused column has a role.
type clue struct {
	role    int
	meaning string
	// plain, if there is one, reports that the column can be nothing else.
	plain func(r *lifeReader, column table.Extra) bool
	// possible, if there is one, reports that the user must be asked.
	possible func(r *lifeReader, column table.Extra) bool
}

var clues = []clue{
	{unitRole, "the unit of each row's time", isUnitColumn, mayBeUnitColumn},
	{atRiskRole, "the number at risk", isAtRisk, mayBeAtRisk},
	{enteredRole, "", isEntered, nil},
	{exposureRole, "the running time of all the row's units", isExposure, mayBeExposure},
	{inspectedRole, "the number of units inspected at each age", isInspected, mayBeInspected},
	{entryRole, "the age from which a unit was watched", numbersUnder(`^(tl|left_trunc(ation)?)$`), mayBeEntry},
	{truncationRole, "the age by which a unit had to fail to be on record", numbersUnder(`^(tr|right_trunc(ation)?)$`), mayBeTruncation},
	{inspectionRole, "the age at which a failed unit was last seen working", nil, mayBeVisit},
	{countRole, "the number of units in each row", nil, mayBeCount},
	{survivorsRole, "the number of units that left working", nil, mayBeSurvivors},
	{idRole, "the name of a unit that has several rows", nil, mayBeID},
}

// bareHeading spells a heading in lower case, with an underscore between its words.
func bareHeading(heading string) string {
	return strings.Trim(punctuation.ReplaceAllString(strings.ToLower(heading), "_"), "_")
}

func holdsNumbers(column table.Extra) bool {
	return slices.ContainsFunc(column.Values, func(value string) bool {
		_, isDuration := table.Duration(value)
		isNumber := value != "" && strings.Trim(value, "0123456789.,eE+- ") == "" && value[0] <= '9'
		return isDuration || isNumber || isAnyOf(value, "inf", "-inf")
	})
}

func hasNumbersUnder(heading *regexp.Regexp, column table.Extra) bool {
	return heading.MatchString(bareHeading(column.Heading)) && holdsNumbers(column)
}

func numbersUnder(pattern string) func(*lifeReader, table.Extra) bool {
	heading := regexp.MustCompile(pattern)
	return func(_ *lifeReader, column table.Extra) bool { return hasNumbersUnder(heading, column) }
}

// otherNumbers returns the unused columns that hold numbers.
func (r *lifeReader) otherNumbers() []table.Extra {
	return slices.DeleteFunc(r.table.Unused(), func(column table.Extra) bool {
		return bareHeading(column.Heading) == "" || !holdsNumbers(column)
	})
}

func isTimeUnit(cell string) bool { return units.InHeading(cell) != 0 }

func allTimeUnits(column table.Extra) bool {
	return !slices.ContainsFunc(column.Values, func(cell string) bool { return cell != "" && !isTimeUnit(cell) }) &&
		slices.ContainsFunc(column.Values, isTimeUnit)
}

func isUnitColumn(r *lifeReader, column table.Extra) bool {
	hasTimes := r.table.Has(timeRole) || r.table.Has(exposureRole)
	return hasTimes && unitHeading.MatchString(bareHeading(column.Heading)) && allTimeUnits(column)
}

func mayBeUnitColumn(r *lifeReader, column table.Extra) bool {
	spellsUnit := slices.ContainsFunc(column.Values, func(cell string) bool { return len(cell) > 2 && isTimeUnit(cell) })
	return !r.twoDates && (spellsUnit && allTimeUnits(column) ||
		unitHeading.MatchString(bareHeading(column.Heading)) && (spellsUnit || !column.More && slices.Contains(column.Values, "h")))
}

// failureCounts returns the heading of an unused column that may count failures, or "" unless there is just one.
func (r *lifeReader) failureCounts() string {
	columns := slices.DeleteFunc(r.table.Unused(), func(column table.Extra) bool { return !hasNumbersUnder(failuresHeading, column) })
	if len(columns) != 1 {
		return ""
	}
	return columns[0].Heading
}

// isAtRisk tells the number at risk from a score of risk: it stands beside counts of failures, or is whole and falls.
func isAtRisk(r *lifeReader, column table.Extra) bool {
	if !strings.Contains(bareHeading(column.Heading), "risk") || !r.table.Has(timeRole) || !holdsNumbers(column) {
		return false
	}
	if r.table.Has(failuresRole) {
		return true
	}
	var counts []int
	for _, value := range column.Values {
		count, err := strconv.Atoi(statusWord(value))
		if err != nil {
			return false
		}
		counts = append(counts, -count)
	}
	falls := len(counts) > 2 && slices.IsSorted(counts) && (column.More || len(counts) == r.table.Len())
	return falls || strings.Contains(bareHeading(column.Heading), "at_risk") && slices.Min(counts) < -1
}

// mayBeAtRisk asks about any risk that begins as a count too large for a rating, in a table that is sorted by time.
func mayBeAtRisk(r *lifeReader, column table.Extra) bool {
	const highestRating = 10
	if hasNumbersUnder(atRiskHeading, column) {
		return true
	}
	first, err := strconv.Atoi(statusWord(column.Values[0]))
	return strings.Contains(bareHeading(column.Heading), "risk") && err == nil && first > highestRating && r.timesRise()
}

func (r *lifeReader) timesRise() bool {
	if !r.table.Has(timeRole) {
		return false
	}
	last := 0.0
	for row := range r.table.Len() {
		age, err := r.table.Number(row, timeRole)
		if err != nil || age < last {
			return false
		}
		last = age
	}
	return true
}

func isEntered(r *lifeReader, column table.Extra) bool {
	hasRisk := r.table.Has(atRiskRole) || slices.ContainsFunc(r.table.Unused(), func(other table.Extra) bool { return isAtRisk(r, other) })
	return hasRisk && isAnyOf(bareHeading(column.Heading), "entrance", "entered", "n_enter", "entrants")
}

func isExposure(r *lifeReader, column table.Extra) bool {
	t := r.table
	onlyFailures := t.Has(failuresRole) && !t.Has(survivorsRole) && !t.Has(censoredRole) && !t.Assigned(timeRole)
	return onlyFailures && strings.HasPrefix(bareHeading(column.Heading), "exposure") && holdsNumbers(column)
}

func mayBeExposure(r *lifeReader, column table.Extra) bool {
	return r.lacksSurvivors() && hasNumbersUnder(exposureHeading, column)
}

// likelyExposure returns the heading to suggest for the exposure.
func (r *lifeReader) likelyExposure() string {
	for _, column := range r.table.Unused() {
		if hasNumbersUnder(exposureHeading, column) {
			return column.Heading
		}
	}
	return "HEADING"
}

func (r *lifeReader) lacksSurvivors() bool { return r.shape == tallies && !r.table.Has(r.survivors) }

func isInspected(r *lifeReader, column table.Extra) bool {
	t := r.table
	onlyFailures := t.Has(failuresRole) && !t.Has(survivorsRole) && !t.Has(censoredRole)
	return onlyFailures && t.Has(timeRole) && strings.HasSuffix(bareHeading(column.Heading), "inspected") && holdsNumbers(column)
}

func mayBeInspected(r *lifeReader, column table.Extra) bool {
	if r.lacksSurvivors() {
		return hasNumbersUnder(inspectedHeading, column) || hasNumbersUnder(countHeading, column)
	}
	isMark := allAmong(statusWords(column.Values), yesWords, noWords)
	return r.shape == lifeRows && !isMark && hasNumbersUnder(inspectedHeading, column)
}

func mayBeEntry(r *lifeReader, column table.Extra) bool {
	heading := bareHeading(column.Heading)
	if r.shape == exposures || r.shape == riskTable || strings.HasPrefix(heading, "right") {
		return false
	}
	if heading != "start" || !r.table.Has(timeRole) {
		return hasNumbersUnder(entryHeading, column)
	}
	start, err := strconv.ParseFloat(column.Values[0], 64)
	age, ageErr := r.table.Number(0, timeRole)
	return err == nil && ageErr == nil && start < age
}

func mayBeTruncation(_ *lifeReader, column table.Extra) bool {
	return !strings.HasPrefix(bareHeading(column.Heading), "left") && hasNumbersUnder(truncationHeading, column)
}

func mayBeVisit(r *lifeReader, column table.Extra) bool {
	return r.shape != exposures && r.shape != riskTable && hasNumbersUnder(visitHeading, column)
}

func mayBeCount(r *lifeReader, column table.Extra) bool {
	return !r.shape.counted() && hasNumbersUnder(countHeading, column)
}

func mayBeSurvivors(r *lifeReader, column table.Extra) bool {
	return r.lacksSurvivors() && hasNumbersUnder(survivorsHeading, column)
}

func mayBeID(r *lifeReader, column table.Extra) bool {
	heading := bareHeading(column.Heading)
	if r.shape != lifeRows || r.table.Has(countRole) || !idHeading.MatchString(heading) || groupHeading.MatchString(heading) {
		return false
	}
	measures := []string{"cycles", "km", "miles"}
	isLabel := unitHeading.MatchString(heading) && (allTimeUnits(column) || allAmong(statusWords(column.Values), measures))
	return !isLabel && r.repeats(column)
}

// repeats reports that two rows have the same name in an unused column.
func (r *lifeReader) repeats(column table.Extra) bool {
	t, _, err := r.reread(table.Assignment{Role: r.name(idRole), Heading: column.Heading})
	if err != nil {
		return true // it cannot be ruled out
	}
	seed := maphash.MakeSeed()
	hashes := make([]uint64, 0, t.Len())
	for row := range t.Len() {
		name := t.Text(row, idRole)
		if !isBlankCell(name) {
			hashes = append(hashes, maphash.String(seed, name))
		}
	}
	slices.Sort(hashes)
	return len(slices.Compact(hashes)) < len(hashes)
}

// takePlainColumns gives their roles to the unused columns that can be read in only one way.
func (r *lifeReader) takePlainColumns() error {
	var plain []table.Assignment
	taken := map[int]bool{}
	for _, column := range r.table.Unused() {
		for _, c := range clues {
			if c.plain != nil && !taken[c.role] && r.isOpen(c.role) && c.plain(r, column) {
				plain = append(plain, table.Assignment{Role: r.name(c.role), Heading: column.Heading})
				taken[c.role] = true
				break
			}
		}
	}
	needsCounts := slices.ContainsFunc([]int{exposureRole, inspectedRole, atRiskRole}, func(role int) bool {
		return taken[role] || r.table.Has(role)
	})
	if needsCounts && r.isOpen(failuresRole) && !r.table.Has(failedRole) && r.failureCounts() != "" {
		plain = append(plain, table.Assignment{Role: r.name(failuresRole), Heading: r.failureCounts()})
	}
	if !needsCounts && r.survivorsAreMarked() {
		plain = append(plain, table.Assignment{Role: r.name(censoredRole), Heading: r.table.Heading(survivorsRole)})
	}
	return r.assign(plain...)
}

// survivorsAreMarked reports that a column such as right_censored is a status, and no count.
func (r *lifeReader) survivorsAreMarked() bool {
	t := r.table
	if !t.Has(survivorsRole) || t.Assigned(survivorsRole) || !t.Has(timeRole) || t.Has(failuresRole) || !r.isOpen(censoredRole) {
		return false
	}
	if !t.Has(countRole) && (t.Has(failedRole) || bareHeading(t.Heading(survivorsRole)) != "right_censored") {
		return false
	}
	for row := range t.Len() {
		word := statusWord(t.Text(row, survivorsRole))
		if !slices.Contains(yesWords, word) && !slices.Contains(noWords, word) {
			return false
		}
	}
	return true
}

// A doubt is what a column may be, and the flags that settle it.
type doubt struct{ heading, question string }

// doubts returns one for each unused column that would change the fit if it had a role.
func (r *lifeReader) doubts() (doubts []doubt) {
	for _, column := range r.table.Unused() {
		question := cmp.Or(r.roleQuestion(column), r.statusQuestion(column))
		if question != "" {
			doubts = append(doubts, doubt{column.Heading, question})
		}
	}
	heading := r.table.Heading(timeRole)
	if bareHeading(heading) == "age" && !r.table.Assigned(timeRole) && !r.shape.counted() && len(r.otherNumbers()) > 0 {
		question := fmt.Sprintf("may be the lifetime, but so may %s; give --column time=HEADING", table.Quote(r.otherNumbers()[0].Heading))
		doubts = append(doubts, doubt{heading, question})
	}
	return doubts
}

func (r *lifeReader) roleQuestion(column table.Extra) string {
	var meanings, flags, refusals []string
	for _, c := range clues {
		if c.possible != nil && r.isOpen(c.role) && c.possible(r, column) {
			meanings = append(meanings, c.meaning)
			flags = append(flags, r.flag(c.role, column.Heading))
			refusals = append(refusals, r.flag(c.role, none))
		}
	}
	if meanings == nil {
		return ""
	}
	return fmt.Sprintf("may be %s. If so, give %s; if not, %s",
		strings.Join(meanings, ", or "), strings.Join(flags, " or "), strings.Join(refusals, " "))
}

func (r *lifeReader) statusQuestion(column table.Extra) string {
	if r.lacksStatus() && r.looksLikeStatus(column) {
		return fmt.Sprintf("holds %s, and may say which units failed. If 1 or yes means failed, give %s; "+
			"if it means still working, %s; for other words, add --failed WORD. If all units failed, give --column failed=none",
			quoteWords(column.Values), r.flag(failedRole, column.Heading), r.flag(censoredRole, column.Heading))
	}
	status := r.either(failedRole, censoredRole)
	marksEarlier := namesCensoring(statusWords(column.Values)) || strings.Contains(bareHeading(column.Heading), "left_cens")
	if marksEarlier && r.table.Has(status) && !r.table.Has(inspectionRole) && r.givenHeading(r.name(status)) == "" {
		return fmt.Sprintf("may say which units had failed before their time. If it is the whole status, give %s --failed-before WORD; "+
			"to leave it out, %s", r.flag(status, column.Heading), r.flag(status, r.table.Heading(status)))
	}
	return ""
}

// listDoubts words doubts to follow another question.
func listDoubts(doubts []doubt) string {
	var text strings.Builder
	for _, d := range doubts {
		fmt.Fprintf(&text, ".\nAlso, %s %s", table.Quote(d.heading), d.question)
	}
	return text.String()
}

// askAboutUnused names every column in doubt in one message.
func (r *lifeReader) askAboutUnused() error {
	doubts := r.doubts()
	if doubts == nil {
		return nil
	}
	return r.askf(doubts[0].heading, "%s%s", doubts[0].question, listDoubts(doubts[1:]))
}
