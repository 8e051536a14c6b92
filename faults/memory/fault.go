package memory

import (
	"fmt"

	"github.com/faultsim/faultsim/sim"
)

// A Fault is one arrival. Of Bank, Row, Column and Bit, those that its mode spans are 0.
type Fault struct {
	Time                         float64
	Mode                         Mode
	Permanent                    bool
	Chip, Bank, Row, Column, Bit int
}

// String says what the fault is, and where.
func (f Fault) String() string {
	text := "transient"
	if f.Permanent {
		text = "permanent"
	}
	text += fmt.Sprintf(" %s fault in chip %d", f.Mode, f.Chip)
	fixed := fixedBy[f.Mode]
	if fixed&bankAxis != 0 {
		text += fmt.Sprintf(", bank %d", f.Bank)
	}
	if fixed&rowAxis != 0 {
		text += fmt.Sprintf(", row %d", f.Row)
	}
	if fixed&columnAxis != 0 {
		text += fmt.Sprintf(", column %d", f.Column)
	}
	if f.Mode == Bit {
		text += fmt.Sprintf(", bit %d", f.Bit)
	}
	return text
}

// axes is a set of the parts of a word's address.
type axes uint8

const (
	bankAxis axes = 1 << iota
	rowAxis
	columnAxis
	allAxes = bankAxis | rowAxis | columnAxis
)

// fixedBy has the parts of the address in which all the words of a fault agree.
var fixedBy = [Modes]axes{Bit: allAxes, Word: allAxes, Column: bankAxis | columnAxis, Row: bankAxis | rowAxis, Bank: bankAxis}

type address struct{ bank, row, column int32 }

// along returns the given parts of the fault's address.
func (f *Fault) along(parts axes) (at address) {
	if parts&bankAxis != 0 {
		at.bank = int32(f.Bank)
	}
	if parts&rowAxis != 0 {
		at.row = int32(f.Row)
	}
	if parts&columnAxis != 0 {
		at.column = int32(f.Column)
	}
	return at
}

func (f *Fault) sharesWord(other *Fault) bool {
	shared := fixedBy[f.Mode] & fixedBy[other.Mode]
	return f.along(shared) == other.along(shared)
}

// sameSymbol reports whether two faults spoil the same one of the parts of a word, of which the code
// can lose one. It holds only for faults that are not fatal alone.
func (c Code) sameSymbol(f, other *Fault) bool {
	return f.Chip == other.Chip && (c == Chipkill || f.Bit == other.Bit)
}

func (c Code) defeatedBy(f, other *Fault) bool { return !c.sameSymbol(f, other) && f.sharesWord(other) }

func (a *Array) fatalAlone(mode Mode) bool {
	return a.Code == None || a.Code == SECDED && mode != Bit && a.Width > 1
}

// A source is the arrivals, in the whole array, of one mode and one permanence.
type source struct {
	mode      Mode
	permanent bool
	rate      float64
}

func (a *Array) sources() (all []source) {
	for mode := range Modes {
		rates := a.Faults[mode]
		if rates.Transient > 0 {
			all = append(all, source{mode, false, rates.Transient * float64(a.Chips)})
		}
		if rates.Permanent > 0 {
			all = append(all, source{mode, true, rates.Permanent * float64(a.Chips)})
		}
	}
	return all
}

// arrivals are some sources, with the sum of their rates.
type arrivals struct {
	sources []source
	rate    float64
}

func (a *Array) arrivals() arrivals {
	all := arrivals{sources: a.sources()}
	for _, from := range all.sources {
		all.rate += from.rate
	}
	return all
}

func (a *arrivals) draw(stream *sim.Stream) source {
	left := stream.Float64() * a.rate
	last := len(a.sources) - 1
	for _, from := range a.sources[:last] {
		left -= from.rate
		if left < 0 {
			return from
		}
	}
	return a.sources[last]
}

// rateOf returns the rate of the fault's source.
func (a *Array) rateOf(f *Fault) float64 {
	if f.Permanent {
		return a.Faults[f.Mode].Permanent * float64(a.Chips)
	}
	return a.Faults[f.Mode].Transient * float64(a.Chips)
}

// place draws where a fault falls.
func (a *Array) place(stream *sim.Stream, from source, time float64) Fault {
	f := Fault{Time: time, Mode: from.mode, Permanent: from.permanent, Chip: stream.IntN(a.Chips)}
	fixed := fixedBy[f.Mode]
	if fixed&bankAxis != 0 {
		f.Bank = stream.IntN(a.Banks)
	}
	if fixed&rowAxis != 0 {
		f.Row = stream.IntN(a.Rows)
	}
	if fixed&columnAxis != 0 {
		f.Column = stream.IntN(a.Columns)
	}
	if f.Mode == Bit {
		f.Bit = stream.IntN(a.Width)
	}
	return f
}

// placeAgainst draws where a fault falls, given that it is fatal together with an earlier one.
func (a *Array) placeAgainst(stream *sim.Stream, from source, earlier *Fault, time float64) Fault {
	f := a.place(stream, from, time)
	for a.Code.sameSymbol(&f, earlier) {
		f = a.place(stream, from, time)
	}
	shared := fixedBy[f.Mode] & fixedBy[earlier.Mode]
	if shared&bankAxis != 0 {
		f.Bank = earlier.Bank
	}
	if shared&rowAxis != 0 {
		f.Row = earlier.Row
	}
	if shared&columnAxis != 0 {
		f.Column = earlier.Column
	}
	return f
}
