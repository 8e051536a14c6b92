package sheet

// A Policy is one of an experiment's, with the settings that it runs with.
type Policy struct {
	Name     string
	Settings []Setting
}

// A Setting is the value of a key that may be optimal.
type Setting struct {
	Key   string
	Value float64
	Time  bool
	Rate  bool
}
