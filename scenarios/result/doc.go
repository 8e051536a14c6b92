// Package result holds what a scenario gives, in the shape of its JSON.
//
// A [Result] has a [Row] for each measure of each policy, at each point of a sweep. A row sets up to three
// answers side by side: the simulation's estimate with its confidence interval, a solver's exact value, and a
// paper's approximation. Its [Verdict] says whether the first two agree.
//
// To use a row's number, call [Row.Value] and do not pick among those fields. The [Value] says whether the
// number is exact, estimated, only bounded or unknown, and gives its range. It never takes an approximation
// for the answer. [Row.Phrase] words it with the digits that it supports.
//
// A task study also ranks its policies, and gives three views of that ranking. A [Decision] says whether
// the policies differ at all, [Advice] says which to use, and the result's Conclusion says so in a sentence.
package result
