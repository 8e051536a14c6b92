package table

// A Guide settles what a file leaves open, and picks its rows.
type Guide struct {
	Columns []Assignment
	// Failed are the words, in the status column, that mean a failure.
	Failed []string
	// Where keeps only the rows that meet it. Conditions on one heading are alternatives, and all headings must hold.
	Where []Condition
}

// An Assignment gives a role, such as time or failed, to a heading. A role may be given twice where two columns make it up.
type Assignment struct{ Role, Heading string }

// A Condition asks for a value under a heading.
type Condition struct{ Heading, Value string }
