package measures

import (
	"cmp"
	"math"
	"slices"
)

// A Prominence says where a measure's rows are worth their room.
type Prominence uint8

// The degrees of prominence.
const (
	Main    Prominence = iota
	ForJobs            // main for a job that takes checkpoints, and else minor
	Detail             // left out of a sweep's rows; it has a column or a plot only where it has a rank
	Minor              // only among all the rows
)

// Ranks order the measures in each view, from 1. A main measure without a rank follows those that have one.
type Ranks struct {
	Summary int // among the columns beside the objective, with a line for each policy
	Sweep   int // the same, with a line for each point
	Plot    int // among the plots of a sweep
}

// Omit is the rank that keeps a measure out of a view unless it is the objective.
const Omit = -1

var nowhere = Ranks{Summary: Omit, Sweep: Omit, Plot: Omit}

// InSummary returns the measures that a table of policies shows beside the objective, the weightiest first.
func InSummary() []Measure { return ranked(Of(TaskStudy), func(r Ranks) int { return r.Summary }) }

// InSweep is like InSummary for the table of a sweep.
func InSweep() []Measure { return ranked(Of(TaskStudy), func(r Ranks) int { return r.Sweep }) }

// Plotted returns the measures that have a plot along a sweep, in order.
func Plotted() []Measure { return ranked(declared, func(r Ranks) int { return r.Plot }) }

func ranked(some []Measure, rankIn func(Ranks) int) []Measure {
	shown := slices.DeleteFunc(slices.Clone(some), func(m Measure) bool {
		rank := rankIn(m.Rank)
		return rank == Omit || rank == 0 && m.Prominence >= Detail
	})
	place := func(m Measure) int { return cmp.Or(rankIn(m.Rank), math.MaxInt) }
	slices.SortStableFunc(shown, func(a, b Measure) int { return cmp.Compare(place(a), place(b)) })
	return shown
}

// Headlines returns the measures that can answer a retry or lifetime study, the best answer first.
func Headlines() []Measure {
	headlines := Where(func(m Measure) bool { return m.Headline > 0 })
	slices.SortStableFunc(headlines, func(a, b Measure) int { return cmp.Compare(a.Headline, b.Headline) })
	return headlines
}

// Losses returns the parts of a completion time beyond the useful work.
func Losses() []Measure { return Where(func(m Measure) bool { return m.Part && m != UsefulWork }) }

// RetryLimits returns the limits that a policy may work out for itself.
func RetryLimits() []Measure { return Where(func(m Measure) bool { return m.Limit != "" }) }
