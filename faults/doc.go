// Package faults makes faults arrive in modules, turn active and benign, and go.
// It knows nothing of what the modules are doing meanwhile.
//
// A [Process] describes the faults of one module: when they arrive, what share of them is of
// each [Kind], and how long they stay active. Arrivals come from a distribution, from a
// recorded [Log], or from the failures of a memory array. A [Group] is some like copies of a module.
//
// Most programs only describe a Process, and hand it to package modules as part of a machine.
// A [System] runs some groups on one clock: [System.Reset] starts a replication, [System.Next] waits
// for the next change, and [System.Renew] replaces hardware. Its cost follows the faults, not the
// copies, and the same key and replication always give the same faults.
//
// Where faults are too rare to be met in a feasible number of replications, a [Bias] makes them
// common, and [System.Weight] gives the likelihood ratio that corrects for it.
package faults
