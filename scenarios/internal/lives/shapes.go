package lives

import (
	"cmp"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// chooseShape settles which columns hold the times, and which say how a life ended.
func (r *lifeReader) chooseShape() error {
	if r.table.Has(exposureRole) {
		if err := r.passOver(timeRole, startRole, endRole); err != nil {
			return err
		}
		return r.chooseCounted(exposures, exposureRole, unitRole)
	}
	t := r.table
	datesChosen := t.Assigned(startRole) && t.Assigned(endRole)
	r.twoDates = datesChosen || !t.Has(timeRole) && t.Has(startRole) && t.Has(endRole)
	needless := []int{startRole, endRole}
	if r.twoDates {
		needless = []int{timeRole}
	}
	if err := r.passOver(needless...); err != nil {
		return err
	}
	r.failures = r.either(failuresRole, failedRole)
	r.survivors = r.either(survivorsRole, censoredRole)
	switch {
	case !r.twoDates && !t.Has(timeRole):
		r.shape = lists
		return r.checkLists()
	case t.Has(atRiskRole):
		return r.chooseCounted(riskTable, atRiskRole, timeRole, unitRole, r.survivors, enteredRole)
	case t.Has(enteredRole):
		return r.askf(t.Heading(enteredRole), "counts those who join the units at risk; give --column at_risk=HEADING too")
	case t.Has(inspectedRole):
		return r.chooseCounted(inspections, inspectedRole, timeRole, unitRole, startRole, endRole, inspectionRole, entryRole)
	case t.Has(idRole):
		r.shape = histories
		return r.allowOnly(idRole, timeRole, unitRole, startRole, endRole, failedRole, censoredRole, entryRole)
	}
	return r.findTallies()
}

// chooseCounted settles on a shape that counts failures beside the column key.
func (r *lifeReader) chooseCounted(s shape, key int, others ...int) error {
	r.shape = s
	r.failures = r.either(failuresRole, failedRole)
	if !r.table.Has(r.failures) {
		return r.askf(r.table.Heading(key), "needs the number of failures in each row; give --column failures=HEADING")
	}
	r.sayf("%s counts the failures", table.Quote(r.table.Heading(r.failures)))
	return cmp.Or(r.allowOnly(key, append(others, r.failures)...), r.refuseWords())
}

// allowOnly refuses the columns that a shape, marked by the column key, has no use for.
func (r *lifeReader) allowOnly(key int, others ...int) error {
	var headings, flags []string
	for role := range lifeRoles {
		if r.table.Has(role) && role != key && !slices.Contains(others, role) {
			headings = append(headings, r.table.Heading(role))
			flags = append(flags, r.flag(role, none))
		}
	}
	if headings == nil {
		return nil
	}
	return r.askf(r.table.Heading(key), "as %s, does not go with %s; give %s, or else %s",
		r.name(key), quoteWords(headings), strings.Join(flags, " "), r.flag(key, none))
}

// flag spells the option that gives a role to a heading.
func (r *lifeReader) flag(role int, heading string) string {
	return "--column " + r.name(role) + "=" + shellescape.Quote(heading)
}

func (r *lifeReader) either(role, otherwise int) int {
	if r.table.Has(role) {
		return role
	}
	return otherwise
}

// passOver takes their roles from columns that the shape has no use for.
func (r *lifeReader) passOver(roles ...int) error {
	var declined []table.Assignment
	for _, role := range roles {
		if r.table.Assigned(role) {
			return r.askf(r.table.Heading(role), "a row holds a time, an exposure, or a start and an end; "+
				"give --column for time alone, for exposure alone, or for both start and end")
		}
		if r.table.Has(role) {
			r.columns[role].Required = false
			declined = append(declined, table.Assignment{Role: r.name(role), Heading: none})
		}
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
			return r.askf(heading, "lists of times have no use for the column %s; "+
				"if this one holds the time of every row, give --column time=%s",
				table.Quote(t.Heading(role)), shellescape.Quote(heading))
		}
	}
	if len(r.otherNumbers()) > 0 && !t.Assigned(failuresRole) {
		return r.askf(heading, "may hold the times of failures, or count them. For times, give --column failures=%s; "+
			"for counts at each age, --column time=HEADING; for counts in a total running time, %s",
			shellescape.Quote(heading), r.flag(exposureRole, r.likelyExposure()))
	}
	r.sayf("%s lists the times of failures", table.Quote(heading))
	return r.refuseWords()
}

// findTallies settles whether failures and survivors are counted in columns of their own.
func (r *lifeReader) findTallies() error {
	t := r.table
	named := t.Has(failuresRole) || t.Has(survivorsRole)
	both := t.Has(r.failures) && t.Has(r.survivors)
	if !named && (!both || !r.holdsCounts()) {
		return nil
	}
	r.shape = tallies
	role := r.either(r.failures, r.survivors)
	heading := t.Heading(role)
	survivorsInDoubt := !both && !t.Declined(survivorsRole)
	crowded := t.Has(countRole) || t.Has(failuresRole) && t.Has(failedRole) || t.Has(survivorsRole) && t.Has(censoredRole)
	switch {
	case crowded:
		return r.askf(heading, "units are counted either under failures and survivors, or by a status and a count; "+
			"leave the others out with --column ROLE=none, as in --column count=none or --column failures=none")
	case !t.Has(r.failures):
		return r.askf(heading, "may count survivors or mark them. For a mark, give --column censored=%s; "+
			"for counts, --column failures=HEADING too", shellescape.Quote(heading))
	case survivorsInDoubt && r.isOpen(exposureRole) && exposureHeading.MatchString(bareHeading(t.Heading(timeRole))):
		return r.askf(t.Heading(timeRole), "may be the running time of many units, and not an age. If so, give %s in place of time; "+
			"if not, --column survivors=HEADING or --column survivors=none", r.flag(exposureRole, t.Heading(timeRole)))
	case survivorsInDoubt && !t.Assigned(failuresRole):
		return r.askf(heading, "may count failures, with no survivors, or be a status in which 0 survived. "+
			"For counts at each age, give --column survivors=HEADING or --column survivors=none; for counts in a total running time, %s; "+
			"for a status, %s%s",
			r.flag(exposureRole, cmp.Or(t.Heading(timeRole), "HEADING")), r.flag(failedRole, heading), listDoubts(r.doubts()))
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
