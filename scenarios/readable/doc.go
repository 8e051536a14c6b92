// Package readable words results as a person would: 25 s, not 0.00694 h.
//
// A result holds every time in the scenario's unit, with all its digits. [Time] writes one in a unit that
// suits its size, and [Given] keeps one that a user gave as round as it was. [Phrase] does so for what a row
// knows, with its confidence interval or bound; [MeasureUnit] says whether the row holds a time at all.
// [Label] names the row, and [Nines] turns a chance of failure into nines.
//
// [Value] and [Range] write a policy's setting, rounded so that it stays near the best, and [Point] writes
// a place in a sweep.
//
// A scenario's unit that is no unit of time, such as cycles, is never converted.
package readable
