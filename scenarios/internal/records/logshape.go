package records

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A shape is what one row of a log stands for.
type shape int

const (
	instants shape = iota // a fault with no end
	spans                 // a fault, with its end or duration
	changes               // an event that starts or ends a fault, or a sampled state
)

// chooseShape also settles which column's words start and end faults.
func (r *logReader) chooseShape() shape {
	t := r.table
	r.wordColumn = eventColumn
	if t.Assigned(stateColumn) || !t.Has(eventColumn) {
		r.wordColumn = stateColumn
	}
	switch {
	case t.Has(endColumn) || t.Assigned(durationColumn):
		return spans
	case t.Has(r.wordColumn) && r.hasChanges():
		return changes
	case t.Has(durationColumn):
		return spans
	}
	return instants
}

func (r *logReader) hasChanges() bool {
	t := r.table
	words := r.wordsOf(r.wordColumn)
	switch {
	case r.wordColumn == stateColumn:
		guided := len(r.guide().Failed) > 0 && !t.Has(durationColumn)
		evident := binaryDownWord(words.Heading) != "" && isBinary(words) || slices.ContainsFunc(words.Values, healthyWord.MatchString)
		return t.Assigned(stateColumn) || !t.Declined(eventColumn) && (guided || evident)
	case t.Has(durationColumn):
		// A monitor writes beside each state how long it lasted.
		return slices.ContainsFunc(words.Values, healthyWord.MatchString) || t.Assigned(eventColumn) && r.axis.start == momentColumn
	}
	return true
}

// wordsOf returns the first few words that differ in a column.
func (r *logReader) wordsOf(column int) table.Extra {
	const mostWords = 16
	words := table.Extra{Heading: r.table.Heading(column)}
	for row := 0; row < r.table.Len() && !words.More; row++ {
		word := r.table.Text(row, column)
		if !slices.Contains(words.Values, word) {
			words.Values = append(words.Values, word)
			words.More = len(words.Values) > mostWords
		}
	}
	return words
}

// headingOf matches a heading that ends with one of some words.
func headingOf(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(?:` + words + `)(?:[ _.-]?(?:id|name|no|number))?$`)
}

var (
	endHeading = regexp.MustCompile(`(?i)\bend|_end|dur|down|repair|fix|resol|restor|recover|` +
		`clos|clear|stop|finish|until|length|outage|elapsed|ttr`)
	stateHeading = headingOf(`state|status|value|up|down|ok|alive|health|healthy|success|available|online|reachable|active|failed`)
	countHeading = headingOf(`(?:error|fault|event|failure)?counts?|cnt|n|num|qty|quantity|occurrences|times|freq|frequency|total|` +
		`faults|failures|errors|events|incidents|crashes|outages`)
	messageHeading = headingOf(`message|msg|comments?|notes?`)
	unitHeading    = headingOf(`units?|uom`)
	// remarkHeading matches what describes a fault, and so does not name its module.
	remarkHeading = headingOf(`reason|cause|description|desc|details?|comments?|notes?|remarks?|message|msg|summary|title|` +
		`severity|priority|level|impact|model|class|type|kind|category|code|status|state|ticket|incident|user|owner|url|` +
		`action|resolution|ping|latency|value`)
)

// checkDoubts refuses a log with unused columns that could change the result, and names them all.
func (r *logReader) checkDoubts() error {
	t := r.table
	unused := t.Unused()
	for _, column := range []int{eventColumn, stateColumn} {
		if r.shape != changes && t.Has(column) && !r.picksRows(t.Heading(column)) {
			unused = append(unused, r.wordsOf(column))
		}
	}
	namedEnd := slices.ContainsFunc(unused, isNamedEnd)
	var doubts []string
	for _, extra := range unused {
		doubt := r.stateDoubt(extra, namedEnd)
		if doubt == "" && r.shape == instants && (isNamedEnd(extra) || !namedEnd) {
			doubt = r.endDoubt(extra)
		}
		if doubt == "" {
			doubt = r.otherDoubt(extra)
		}
		if doubt != "" {
			doubts = append(doubts, "the column "+table.Quote(extra.Heading)+" "+doubt)
		}
	}
	if len(doubts) == 0 {
		return nil
	}
	return &table.Error{File: r.file, Message: strings.Join(doubts, "; and ") + " (in a scenario, the keys have these names)"}
}

func (r *logReader) picksRows(heading string) bool {
	return slices.ContainsFunc(r.guide().Where, func(c table.Condition) bool { return strings.EqualFold(c.Heading, heading) })
}

// assign writes the flag that gives a heading a role, as a shell takes it.
func assign(role, heading string) string {
	return "--column " + role + "=" + shellescape.Quote(heading)
}

func (r *logReader) stateDoubt(extra table.Extra, namedEnd bool) string {
	t := r.table
	if r.shape == changes || t.Declined(eventColumn) || t.Declined(stateColumn) {
		return ""
	}
	binary := isBinary(extra) && stateHeading.MatchString(extra.Heading)
	healthy := slices.ContainsFunc(extra.Values, healthyWord.MatchString)
	marksHealth := healthy && len(extra.Values) > 1 && !messageHeading.MatchString(extra.Heading)
	isTicketStatus := namedEnd && !healthy && !t.Declined(endColumn)
	switch {
	case slices.Contains(extra.Values, nodeFailure) && slices.ContainsFunc(extra.Values, isCensoredJobState):
		return "may say how jobs ended; give " + assign("state", extra.Heading) + " and --column nodes=HEADING, or --column state=none"
	case r.shape == spans && marksHealth, binary && t.Has(endColumn):
		return "may mark rows that are not faults; pick the faults with --where " + table.Quote(extra.Heading+"=WORD") +
			", or give --column state=none if each row is one"
	case binary:
		return "may hold sampled states; give " + assign("event", extra.Heading) +
			" with --failed and the value that means down, or --column event=none if each row is a fault"
	case r.shape == instants && !isTicketStatus && slices.ContainsFunc(extra.Values, endsFault):
		return "may start and end faults; give " + assign("event", extra.Heading) + ", or --column event=none if each row is a fault"
	}
	return ""
}

func isNamedEnd(extra table.Extra) bool {
	return endHeading.MatchString(extra.Heading) && strings.ContainsAny(strings.Join(extra.Values, ""), "0123456789")
}

func (r *logReader) endDoubt(extra table.Extra) string {
	if r.table.Declined(endColumn) || r.table.Declined(durationColumn) {
		return ""
	}
	holdsTimes := slices.ContainsFunc(extra.Values, r.isTime)
	var flags string
	switch {
	case !isNamedEnd(extra) && (!holdsTimes || countHeading.MatchString(extra.Heading)):
		return ""
	case !holdsTimes:
		flags = assign("duration", extra.Heading)
	case r.Timestamps:
		flags = assign("end", extra.Heading)
	default:
		flags = assign("end", extra.Heading) + " for times, " + assign("duration", extra.Heading) + " for lengths"
	}
	return "may say when faults end; give " + flags + ", or --column end=none if they have no end"
}

// isTime reports whether a text is written like the log's starts.
func (r *logReader) isTime(text string) bool {
	if r.Timestamps {
		_, _, isDate := r.axis.calendar.Parse(text)
		return isDate
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func (r *logReader) otherDoubt(extra table.Extra) string {
	t := r.table
	open := func(column int) bool { return !t.Has(column) && !t.Declined(column) }
	switch {
	case r.shape != changes && open(countColumn) && mayCount(extra):
		return "may count each row's faults; give " + assign("count", extra.Heading) + ", or --column count=none if each row is one fault"
	case r.shape == spans && open(endColumn) && r.mayMarkOpenFaults(extra):
		return "may show which faults were still open, whose durations are not whole; give " + assign("end", extra.Heading) +
			", or --column end=none if all had ended"
	case r.givesOtherUnits(extra):
		return "may give each row's unit of time; write the times in one unit, put that in their heading, and remove the column"
	case open(moduleColumn) && r.mayNameModules(extra):
		return "may name the modules; give " + assign("module", extra.Heading) + ", or --column module=none if the log is of one system"
	}
	return ""
}

// mayMarkOpenFaults reports that a column holds the dates of ends, some of which may be missing.
func (r *logReader) mayMarkOpenFaults(extra table.Extra) bool {
	holdsEnds := r.Timestamps && isNamedEnd(extra) && slices.ContainsFunc(extra.Values, r.isTime)
	return holdsEnds && (extra.More || slices.ContainsFunc(extra.Values, isOpenWord))
}

func mayCount(extra table.Extra) bool {
	return countHeading.MatchString(extra.Heading) && slices.ContainsFunc(extra.Values, func(value string) bool {
		count, err := strconv.ParseFloat(value, 64)
		return err == nil && count != 1
	})
}

func (r *logReader) givesOtherUnits(extra table.Extra) bool {
	t := r.table
	if !unitHeading.MatchString(extra.Heading) || r.Timestamps && !t.Has(durationColumn) {
		return false
	}
	taken := t.Unit(r.axis.start)
	if t.Has(durationColumn) && t.Unit(durationColumn) != 0 {
		taken = t.Unit(durationColumn)
	}
	if taken == 0 {
		taken = r.options.Unit
	}
	if taken == 0 {
		taken = units.InHeading(strings.ToLower(extra.Values[0]))
	}
	return slices.ContainsFunc(extra.Values, func(value string) bool {
		unit := units.InHeading(strings.ToLower(value))
		return unit != 0 && unit != taken
	})
}

func (r *logReader) mayNameModules(extra table.Extra) bool {
	isRowNumber := strings.EqualFold(extra.Heading, "id") && (extra.More || len(extra.Values) == r.table.Len())
	holdsDates := r.Timestamps && slices.ContainsFunc(extra.Values, r.isTime)
	return len(extra.Values) > 1 && !isRowNumber && !holdsDates && !isNamedEnd(extra) && !remarkHeading.MatchString(extra.Heading)
}

// checkWordsUnused refuses words for events in a log that has none.
func (r *logReader) checkWordsUnused() error {
	key := "failed"
	if len(r.guide().Repaired) > 0 {
		key = "repaired"
	} else if len(r.guide().Failed) == 0 {
		return nil
	}
	return &table.Error{File: r.file, Key: key, Message: fmt.Sprintf("each row of this log is a whole fault; "+
		"pick rows with --where HEADING=VALUE, or, if rows start and end faults, give %s", assign("event", "HEADING"))}
}
