package lives

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// The roles of the columns of a lifetime table.
const (
	timeRole = iota
	failedRole
	censoredRole
	countRole
	startRole
	endRole
	inspectionRole
	entryRole
	failuresRole
	survivorsRole
	lifeRoles
)

func lifeColumn(names string, numeric bool) table.Column {
	return table.Column{Names: strings.Fields(names), Numeric: numeric}
}

// lifeHeadings returns the sets of headings to try, the surest first, so that age or hours beside time is left alone.
func lifeHeadings() [][]table.Column {
	sure := []table.Column{
		timeRole:       lifeColumn("time times duration lifetime", true),
		failedRole:     lifeColumn("failed failure event status observed", false),
		censoredRole:   lifeColumn("censored suspended censor survived", false),
		countRole:      lifeColumn("count counts quantity n qty freq frequency weights number_in_state", true),
		startRole:      lifeColumn("start", true),
		endRole:        lifeColumn("end", true),
		inspectionRole: lifeColumn("last_inspection last_inspected previous_inspection", true),
		entryRole:      lifeColumn("entry entry_time entry_age", true),
		failuresRole:   lifeColumn("failures n_failed number_failed deaths", true),
		survivorsRole:  lifeColumn("survivors suspensions right_censored n_censored number_censored", true),
	}
	likely := slices.Clone(sure)
	likely[timeRole] = lifeColumn("time durations lifetimes life t ttf time_to_failure time_to_event failure_time failure_times "+
		"survival_time state_end_time time_to_f_or_s futime exit exit_time exit_age runtime uptime operating_hours power_on_hours "+
		"seconds minutes hours hrs days weeks months years cycles kilocycles miles mileage km distance", true)
	bounds := slices.Clone(sure)
	bounds[timeRole] = lifeColumn("time upper upper_bound right", true)
	bounds[inspectionRole] = lifeColumn("last_inspection lower lower_bound left", true)
	bounds[inspectionRole].Required = true
	age := slices.Clone(sure)
	age[timeRole] = lifeColumn("time age", true)
	dates := slices.Clone(sure)
	dates[startRole] = lifeColumn("start start_date start_time installed install_date first_seen", true)
	dates[endRole] = lifeColumn("end end_date end_time stop removed removal_date last_seen", true)
	dates[startRole].Required = true
	dates[endRole].Required = true
	lists := slices.Clone(sure)
	lists[failuresRole].Required = true
	for _, columns := range [][]table.Column{sure, likely, bounds, age} {
		columns[timeRole].Required = true
	}
	return [][]table.Column{sure, likely, bounds, dates, age, lists}
}

// open reads the table under the first set of headings that its header fits.
func (r *lifeReader) open() error {
	var first error
	for _, columns := range lifeHeadings() {
		t, err := table.Read(r.file, r.data, columns, r.options)
		switch {
		case lacksHeader(err):
			if first == nil {
				first = err
			}
			continue
		case err != nil:
			return err
		case t.Len() == 0:
			return &table.Error{File: r.file, Message: "there are no rows below the header"}
		}
		r.table = t
		r.columns = columns
		return nil
	}
	return first
}

func lacksHeader(err error) bool {
	var refusal *table.Error
	return errors.As(err, &refusal) && strings.HasPrefix(refusal.Message, "no header found")
}

// chooseLayout settles which columns hold the times, and which say how a life ended.
func (r *lifeReader) chooseLayout() error {
	t := r.table
	datesChosen := t.Assigned(startRole) && t.Assigned(endRole)
	r.twoDates = datesChosen || !t.Has(timeRole) && t.Has(startRole) && t.Has(endRole)
	r.twoLists = !r.twoDates && !t.Has(timeRole)
	needless := []int{startRole, endRole}
	if r.twoDates {
		needless = []int{timeRole}
	}
	if err := r.passOver(needless...); err != nil {
		return err
	}
	r.failures = r.either(failuresRole, failedRole)
	r.survivors = r.either(survivorsRole, censoredRole)
	if r.twoLists {
		return r.checkLists()
	}
	return r.findTallies()
}

func (r *lifeReader) either(role, otherwise int) int {
	if r.table.Has(role) {
		return role
	}
	return otherwise
}

// passOver takes their roles from columns that the layout has no use for.
func (r *lifeReader) passOver(roles ...int) error {
	var declined []table.Assignment
	for _, role := range roles {
		if r.table.Assigned(role) {
			return r.askf(r.table.Heading(role), "a life is either a time or runs from start to end; "+
				"give --column for time alone, or for both start and end")
		}
		if r.table.Has(role) {
			r.columns[role].Required = false
			declined = append(declined, table.Assignment{Role: r.columns[role].Names[0], Heading: "none"})
		}
	}
	if declined == nil {
		return nil
	}
	return r.assign(declined...)
}

// checkLists refuses a table without a time whose failures may be counts.
func (r *lifeReader) checkLists() error {
	t := r.table
	if !t.Has(failuresRole) {
		return r.askf("time", "no column holds the times; give --column time=HEADING, or --column start=HEADING and --column end=HEADING")
	}
	heading := t.Heading(failuresRole)
	for role := range lifeRoles {
		if t.Has(role) && role != r.failures && role != r.survivors {
			return r.askf(heading, "lists of times have no use for the column %s; if this one holds the time of every row, give --column time=%s",
				table.Quote(t.Heading(role)), shellescape.Quote(heading))
		}
	}
	if len(r.otherNumbers()) > 0 && !t.Assigned(failuresRole) {
		return r.askf(heading, "may hold the times of failures, or count them. For times, give --column failures=%s; "+
			"for counts, --column time=HEADING", shellescape.Quote(heading))
	}
	r.sayf("%s lists the times of failures", table.Quote(heading))
	return r.refuseWords()
}

// findTallies settles whether failures and survivors are counted in columns of their own.
func (r *lifeReader) findTallies() error {
	t := r.table
	named := t.Has(failuresRole) || t.Has(survivorsRole)
	both := t.Has(r.failures) && t.Has(r.survivors)
	r.tallies = named || both && r.holdsCounts()
	if !r.tallies {
		return nil
	}
	role := r.either(r.failures, r.survivors)
	heading := t.Heading(role)
	crowded := t.Has(countRole) || t.Has(failuresRole) && t.Has(failedRole) || t.Has(survivorsRole) && t.Has(censoredRole)
	switch {
	case crowded:
		return r.askf(heading, "units are counted either under failures and survivors, or by a status and a count; "+
			"leave the others out with --column ROLE=none, as in --column count=none or --column failures=none")
	case !t.Has(r.failures):
		return r.askf(heading, "may count survivors or mark them. For a mark, give --column censored=%s; "+
			"for counts, --column failures=HEADING too", shellescape.Quote(heading))
	case !both && !t.Assigned(failuresRole) && !t.Declined(survivorsRole):
		return r.askf(heading, "may count failures, with no survivors, or be a status in which 0 survived. "+
			"For counts, give --column survivors=HEADING or --column survivors=none; for a status, --column failed=%s", shellescape.Quote(heading))
	}
	r.sayf("%s counts the failures at each time", table.Quote(heading))
	return r.refuseWords()
}

// holdsCounts reports that failed and censored hold numbers that no status would.
func (r *lifeReader) holdsCounts() bool {
	var aboveOne, otherThanR bool
	for row := range r.table.Len() {
		failed, err := r.count(row, failedRole)
		if err != nil {
			return false
		}
		censored, err := r.count(row, censoredRole)
		if err != nil {
			return false
		}
		aboveOne = aboveOne || failed > 1 || censored > 1
		otherThanR = otherThanR || failed == 0 || failed+censored != 2 // R's status is 1 if censored, and else 2
	}
	return aboveOne && otherThanR
}

var (
	countHeading = regexp.MustCompile(`^(weight|number|num|units)$|^(number|no|num|n)_of_(units|items)$|` +
		`(^|_)(qty|quantity|freq)(_|$)|^unit_count$`)
	entryHeading = regexp.MustCompile(`(^|_)(entry|truncation|truncated)(_|$)|^(start_age|age_at_start)$`)
	visitHeading = regexp.MustCompile(`^(last|prev|previous|prior)_(insp|check|good|ok)`)
	punctuation  = regexp.MustCompile(`[^\pL\pN]+`)
)

// bareHeading spells a heading in lower case, with an underscore between its words.
func bareHeading(heading string) string {
	return strings.Trim(punctuation.ReplaceAllString(strings.ToLower(heading), "_"), "_")
}

// otherNumbers returns the unused columns that hold numbers.
func (r *lifeReader) otherNumbers() []table.Extra {
	isNumber := func(value string) bool {
		return value != "" && strings.Trim(value, "0123456789.,eE+- ") == "" && value[0] <= '9'
	}
	return slices.DeleteFunc(r.table.Unused(), func(extra table.Extra) bool {
		return bareHeading(extra.Heading) == "" || !slices.ContainsFunc(extra.Values, isNumber)
	})
}

// checkUnused asks about an unused column that would change the fit if it had a role.
func (r *lifeReader) checkUnused() error {
	t := r.table
	doubts := []struct {
		role    int
		heading *regexp.Regexp
		meaning string
	}{
		{countRole, countHeading, "the number of units in each row"},
		{entryRole, entryHeading, "the age from which a unit was watched"},
		{inspectionRole, visitHeading, "the age at which a failed unit was last seen working"},
	}
	for _, extra := range r.otherNumbers() {
		for _, doubt := range doubts {
			if !t.Has(doubt.role) && !t.Declined(doubt.role) && doubt.heading.MatchString(bareHeading(extra.Heading)) {
				return r.askf(extra.Heading, "may be %s, or have no bearing on the fit; give --column %s=%s or --column %[2]s=none",
					doubt.meaning, r.columns[doubt.role].Names[0], shellescape.Quote(extra.Heading))
			}
		}
		if bareHeading(t.Heading(timeRole)) == "age" && !t.Assigned(timeRole) {
			return r.askf(t.Heading(timeRole), "may be the lifetime, but so may %s; give --column time=HEADING", table.Quote(extra.Heading))
		}
	}
	return nil
}
