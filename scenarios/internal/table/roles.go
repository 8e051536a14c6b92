package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

func (t *Table) guide() *Guide {
	if t.options.Guide == nil {
		return &Guide{}
	}
	return t.options.Guide
}

func (a Assignment) declines() bool { return strings.EqualFold(a.Heading, "none") }

// assignments returns those that the guide makes for a column.
func (t *Table) assignments(column int) (made []Assignment) {
	for _, a := range t.guide().Columns {
		if strings.EqualFold(a.Role, t.columns[column].Names[0]) {
			made = append(made, a)
		}
	}
	return made
}

// Assigned reports that the guide gave the column its heading.
func (t *Table) Assigned(column int) bool {
	return len(t.assignments(column)) > 0 && !t.Declined(column)
}

// Declined reports that the guide says that there is no such column.
func (t *Table) Declined(column int) bool {
	return slices.ContainsFunc(t.assignments(column), Assignment.declines)
}

func (t *Table) checkRoles() error {
	var roles []string
	for column, c := range t.columns {
		roles = append(roles, c.Names[0])
		if len(t.assignments(column)) > 1 && (!c.Several || t.Declined(column)) {
			return &Error{File: t.file, Key: c.Names[0], Message: "is given two headings; give one"}
		}
		if c.Required && t.Declined(column) {
			return &Error{File: t.file, Key: c.Names[0], Message: "cannot be none; give its heading"}
		}
	}
	for _, a := range t.guide().Columns {
		if !slices.Contains(roles, strings.ToLower(a.Role)) {
			return &Error{File: t.file, Key: a.Role, Message: "no column has this role here; the roles are " + strings.Join(roles, ", ")}
		}
	}
	return nil
}

var (
	bracketed  = regexp.MustCompile(`\s*[(\[](.*)[)\]]$`)
	wordBreaks = strings.NewReplacer(" ", "_", "-", "_")
)

// plain returns a heading in lower case, with underscores between its words, and without what follows it in brackets.
func plain(heading string) string {
	name := strings.ToLower(bracketed.ReplaceAllString(strings.TrimSpace(heading), ""))
	return wordBreaks.Replace(strings.TrimRight(name, "?:*"))
}

// columnOf returns the column whose role a heading has, or -1.
func (t *Table) columnOf(heading string) int {
	if t.wanted != nil && t.wanted(heading) {
		return 0
	}
	for column := range t.columns {
		for _, a := range t.assignments(column) {
			parts := append(strings.Split(a.Heading, "+"), a.Heading)
			if !a.declines() && slices.ContainsFunc(parts, func(part string) bool { return plain(part) == plain(heading) }) {
				return column
			}
		}
	}
	return t.columnNamed(heading)
}

// columnNamed goes by the usual names, for the columns of which the guide says nothing.
func (t *Table) columnNamed(heading string) int {
	name := plain(heading)
	stem, _ := splitUnit(name)
	for _, candidate := range []string{name, stem} {
		for column, c := range t.columns {
			if slices.Contains(c.Names, candidate) && t.assignments(column) == nil {
				return column
			}
		}
	}
	return -1
}

// find returns the place of a heading that the guide names.
func (t *Table) find(heading string, line int) (int, error) {
	for _, spell := range []func(string) string{strings.TrimSpace, plain} {
		matches := func(h string) bool { return spell(h) == spell(heading) }
		place := slices.IndexFunc(t.header, matches)
		if place < 0 {
			continue
		}
		if slices.ContainsFunc(t.header[place+1:], matches) {
			return 0, &Error{t.file, line, heading, "two columns have this heading; rename one"}
		}
		return place, nil
	}
	return 0, &Error{t.file, line, heading, "no column has this heading; they are " + Quote(strings.Join(t.header, ", "))}
}

// place finds where each column is in the header.
func (t *Table) place(line int) error {
	t.places = make([][]int, len(t.columns))
	for column := range t.columns {
		if err := t.placeAssigned(column, line); err != nil {
			return err
		}
	}
	for place, heading := range t.header {
		t.extras = append(t.extras, Extra{Heading: heading})
		column := t.columnNamed(heading)
		if column < 0 || t.hasRole(place) {
			continue
		}
		if role := t.columns[column].Names[0]; t.places[column] != nil {
			return &Error{t.file, line, heading, fmt.Sprintf("means the same as the column %s; "+
				"choose one with --column %s=HEADING (in a scenario, the key column)",
				Quote(t.Heading(column)), role)}
		}
		t.places[column] = []int{place}
	}
	for column, places := range t.places {
		if places != nil {
			t.cells[column] = new(packed)
		}
	}
	if !t.suffices(t.header) {
		return t.noHeader(strings.Join(t.header, ","))
	}
	return t.noteUnused(line)
}

func (t *Table) placeAssigned(column, line int) error {
	for _, a := range t.assignments(column) {
		if a.declines() {
			continue
		}
		headings := []string{a.Heading}
		if _, err := t.find(a.Heading, line); err != nil && t.columns[column].Several {
			headings = strings.Split(a.Heading, "+")
		}
		for _, heading := range headings {
			place, err := t.find(heading, line)
			if err != nil {
				return err
			}
			if t.hasRole(place) {
				return &Error{t.file, line, heading, "is given two roles; give it one"}
			}
			t.places[column] = append(t.places[column], place)
		}
	}
	return nil
}

func (t *Table) hasRole(place int) bool {
	return slices.ContainsFunc(t.places, func(places []int) bool { return slices.Contains(places, place) })
}

func (t *Table) isUnused(place int) bool {
	heading := t.header[place]
	picksRows := slices.ContainsFunc(t.guide().Where, func(c Condition) bool { return plain(c.Heading) == plain(heading) })
	return heading != "" && !picksRows && !t.hasRole(place)
}

// noteUnused refuses a heading that looks like a misspelt role.
func (t *Table) noteUnused(line int) error {
	for place, heading := range t.header {
		if !t.isUnused(place) {
			continue
		}
		for column, c := range t.columns {
			role := c.Names[0]
			_, edits := Nearest(heading, c.Names[:1])
			if !c.Rare && !t.Has(column) && !t.Declined(column) && edits <= len(role)/3 && edits < len(heading)/2 {
				return &Error{t.file, line, heading, fmt.Sprintf("unknown column; did you mean %q? "+
					"If so, give --column %[2]s=%[3]s, and if not, --column %[2]s=none", role, role, heading)}
			}
		}
		t.Notes = append(t.Notes, fmt.Sprintf("the column %s is not used", Quote(heading)))
	}
	return nil
}
