package table

// A Guide settles what a file leaves open, and picks its rows.
type Guide struct {
	Columns []Assignment
	// Failed are the words, in the status column, that mean a failure.
	Failed []string
	// FailedBefore are the words that mean that a unit had failed by the time in its row.
	FailedBefore []string
	// Repaired are the events that end a fault.
	Repaired []string
	// SkipBadRows goes on past the rows that cannot be read.
	SkipBadRows bool
	// Where keeps only the rows that meet it. Conditions on one heading are alternatives, and all headings must hold.
	Where []Condition
}

// An Assignment gives a role, such as time or failed, to a heading. A role may be given twice where two columns make it up.
type Assignment struct{ Role, Heading string }

// A Condition asks for a value under a heading.
type Condition struct{ Heading, Value string }

// Interprets reports that the guide, which may be nil, says what any column or word means.
func (g *Guide) Interprets() bool {
	return g != nil && len(g.Columns)+len(g.Failed)+len(g.FailedBefore)+len(g.Where) > 0
}
