// Package batch runs replications in parallel. Its results do not depend on the
// number of workers, nor on how often the run was stopped and resumed.
//
// A [Model] makes one [Replicator] for each worker, which fills a row of numbers for the replication
// that it is given. [Run] shares out a [Span] of replications, and adds their rows to the tally in a [State].
// It skips those that the state has already, so the same call resumes a run or extends it.
// States from several machines add up with [State.Merge].
package batch
