// Package sim is the simulation kernel: a clock with its queue of events, and
// keyed random streams. It knows nothing of faults or machines.
//
// A [Queue] holds events of any type. A model schedules each after a delay, and calls [Queue.Next]
// in a loop to move the clock to the one that fires next. A [Phase] orders the events of one instant.
//
// A [Key] names a family of random streams, with one [Stream] for each replication. Give each
// purpose a key of its own, with [Key.Child]. A result then depends only on the seed, and not on which worker
// ran it, and two designs that are compared meet the same random numbers.
package sim
