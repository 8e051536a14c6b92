package memory

// An Array is one rank of chips. A word is one bank, row and column across all of them.
type Array struct {
	Chips, Banks, Rows, Columns int
	Width                       int // the bits that a chip gives to a word
	Code                        Code
	Scrub                       float64 // the period of a scrub that removes all transient faults; 0 for none
	Faults                      [Modes]Rates
}

// Rates are those at which one chip gets faults of one mode.
type Rates struct{ Transient, Permanent float64 }

// A Code is what a word can survive.
type Code string

// The codes.
const (
	None     Code = "none"     // no faulty bit
	SECDED   Code = "secded"   // one faulty bit
	Chipkill Code = "chipkill" // any faulty bits of one chip
)

// A Mode is the bits of a chip that a fault makes faulty.
type Mode uint8

// The modes.
const (
	Bit    Mode = iota // one bit of one word
	Word               // all its bits of one word
	Column             // all its bits in one column of one bank
	Row                // all its bits in one row of one bank
	Bank               // all its bits in one bank
	Chip               // all its bits
	Modes
)

func (m Mode) String() string { return [...]string{"bit", "word", "column", "row", "bank", "chip"}[m] }
