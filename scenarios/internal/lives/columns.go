package lives

import (
	"cmp"
	"errors"
	"slices"
	"strings"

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
	// No column has one of these roles by its name alone: it is given, or follows from a clue.
	idRole
	unitRole
	truncationRole
	exposureRole
	inspectedRole
	atRiskRole
	enteredRole
	lowerRole // another name for last_inspection, where that is a bound
	upperRole // and for time
	lifeRoles
)

func lifeColumn(names string, numeric bool) table.Column {
	return table.Column{Names: strings.Fields(names), Numeric: numeric}
}

// headings returns the sets of headings to try, the surest first, so that age or hours beside time is left alone.
func (r *lifeReader) headings() [][]table.Column {
	sure := []table.Column{
		timeRole:       lifeColumn("time times duration lifetime", true),
		failedRole:     lifeColumn("failed failure event status observed", false),
		censoredRole:   lifeColumn("censored suspended censor survived", false),
		countRole:      lifeColumn("count counts quantity n qty freq frequency weights number_in_state", true),
		startRole:      lifeColumn("start", true),
		endRole:        lifeColumn("end", true),
		inspectionRole: lifeColumn("last_inspection last_inspected previous_inspection", true),
		entryRole:      lifeColumn("entry entry_time entry_age", true),
		failuresRole:   lifeColumn("failures n_failed number_failed deaths n.event n_event n_events n_failures", true),
		survivorsRole:  lifeColumn("survivors suspensions right_censored n_censored number_censored n.censor n_censor", true),
		idRole:         lifeColumn("id", false),
		unitRole:       lifeColumn("unit", false),
		truncationRole: lifeColumn("truncation", true),
		exposureRole:   lifeColumn("exposure", true),
		inspectedRole:  lifeColumn("inspected", true),
		atRiskRole:     lifeColumn("at_risk", true),
		enteredRole:    lifeColumn("entered", true),
		lowerRole:      lifeColumn("lower", true),
		upperRole:      lifeColumn("upper", true),
	}
	likely := slices.Clone(sure)
	likely[timeRole] = lifeColumn("time durations lifetimes life t ttf time_to_failure time_to_event failure_time failure_times "+
		"survival_time state_end_time time_to_f_or_s futime exit exit_time exit_age runtime uptime operating_hours power_on_hours "+
		"event_at seconds minutes hours hrs days weeks months years cycles kilocycles miles mileage km distance", true)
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
	listed := slices.Clone(sure)
	listed[failuresRole].Required = true
	exposed := slices.Clone(sure)
	exposed[exposureRole].Required = true
	for _, columns := range [][]table.Column{sure, likely, bounds, age} {
		columns[timeRole].Required = true
	}
	switch {
	case r.wasAssigned(exposureRole, sure):
		return [][]table.Column{exposed}
	case r.wasAssigned(lowerRole, sure) || r.wasAssigned(upperRole, sure):
		return [][]table.Column{bounds}
	}
	return [][]table.Column{sure, likely, bounds, dates, age, listed, exposed}
}

// givenHeading returns the heading, or the none, that the user gave to a role, and else "".
func (r *lifeReader) givenHeading(role string) string {
	for _, a := range r.given.Columns {
		if strings.EqualFold(a.Role, role) {
			return a.Heading
		}
	}
	return ""
}

func (r *lifeReader) wasAssigned(role int, columns []table.Column) bool {
	heading := r.givenHeading(columns[role].Names[0])
	return heading != "" && !strings.EqualFold(heading, none)
}

// isOpen reports that no column has a role, and that the user has said nothing of it.
func (r *lifeReader) isOpen(role int) bool {
	return !r.table.Has(role) && r.givenHeading(r.name(role)) == ""
}

func (r *lifeReader) name(role int) string { return r.columns[role].Names[0] }

const none = "none"

var boundRoles = map[string]string{"lower": "last_inspection", "upper": "time"}

// firstGuide returns the user's guide, with the roles that go by clues left empty for now.
func (r *lifeReader) firstGuide(columns []table.Column) *table.Guide {
	guide := r.given
	guide.Columns = nil
	for _, a := range r.given.Columns {
		a.Role = cmp.Or(boundRoles[strings.ToLower(a.Role)], a.Role)
		guide.Columns = append(guide.Columns, a)
	}
	for _, column := range columns[idRole:] {
		role := column.Names[0]
		if boundRoles[role] != "" || r.givenHeading(role) == "" && !column.Required {
			guide.Columns = append(guide.Columns, table.Assignment{Role: role, Heading: none})
		}
	}
	return &guide
}

// reread returns the table with some roles changed, and the options that say so.
func (r *lifeReader) reread(assignments ...table.Assignment) (*table.Table, table.Options, error) {
	guide := *r.options.Guide
	guide.Columns = slices.DeleteFunc(slices.Clone(guide.Columns), func(old table.Assignment) bool {
		return slices.ContainsFunc(assignments, func(a table.Assignment) bool { return strings.EqualFold(a.Role, old.Role) })
	})
	guide.Columns = append(guide.Columns, assignments...)
	options := r.options
	options.Guide = &guide
	t, err := table.Read(r.file, r.data, r.columns, options)
	return t, options, err
}

// assign reads the table again, with more roles settled.
func (r *lifeReader) assign(assignments ...table.Assignment) (err error) {
	if len(assignments) > 0 {
		r.table, r.options, err = r.reread(assignments...)
	}
	return err
}

// open reads the table under the first set of headings that its header fits.
func (r *lifeReader) open() error {
	var first error
	for _, columns := range r.headings() {
		r.options.Guide = r.firstGuide(columns)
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
