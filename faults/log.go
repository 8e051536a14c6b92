package faults

import (
	"errors"
	"math"
	"sort"
)

// A Log is a record of faults in a number of like modules, from time 0 to Until.
//
// A [Group] of fewer copies than Modules meets the faults of a random subset of
// them in each replication. In a larger group, each further Modules copies replay
// the log from a random start of their own, and a remainder takes a subset.
type Log struct {
	Faults  []Entry // in the order of their starts; those of one module do not overlap
	Modules int
	Until   float64
}

// An Entry is one recorded fault.
type Entry struct {
	Module     int // from 0
	Start, End float64
	Open       bool // still active when the record ends, which is then its End
}

func (l *Log) validate() error {
	valid := l.Until > 0 && l.Until <= math.MaxFloat64
	previous := 0.0
	for _, f := range l.Faults {
		valid = valid && previous <= f.Start && f.Start <= f.End && f.End <= l.Until && f.Module >= 0 && f.Module < l.Modules
		previous = f.Start
	}
	if !valid {
		return errors.New("a log needs a length above 0, and its faults in order, within that length and its modules")
	}
	return nil
}

// firstFrom returns the index of the first fault that starts at a time or later.
func (l *Log) firstFrom(at float64) int {
	return sort.Search(len(l.Faults), func(j int) bool { return l.Faults[j].Start >= at })
}
