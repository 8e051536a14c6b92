// Package modules simulates a machine of CPU, memory, I/O or TMR modules that runs a
// workload while faults strike, and asks a [Policy] what to do about each error.
//
// A [Machine] is its modules, their [Workload], and the [Costs] of recovery. An active fault
// causes an error, which is detected at once or stays latent for a while. The policy is then shown an
// [Incident], which holds only what a real system could know, and answers with an [Action]: retry,
// roll back or restart, after a reconfiguration if it likes. It is asked again each time that its answer fails.
//
// A policy needs one method. It may also be a [Planner], which takes checkpoints; a [Learner], which
// remembers from task to task; or an [Explainer], which gives its reasons in traces.
//
// A [Simulator] runs one machine under one policy. [Simulator.Reset] starts a replication, and
// [Simulator.RunTask] returns a [Task] that says where the time went. Simulators with the same key meet
// the same faults, so policies can be compared in pairs. Package batch runs many replications in parallel.
package modules
