// Package scenarios reads scenario files and runs them: it simulates, solves, and judges the one against the other.
// It is what the faultsim command is built on, and gives the same numbers.
//
// [Load] reads a file or an embedded scenario ([List] names those), and [Open] reads one from memory. Both apply
// settings such as "costs.reconfigure=2", and check every point of a sweep. A fault in the input is an [InputError],
// with its file, line and key.
//
// [Scenario.Run] returns a row for each point, policy and measure: the estimate with its confidence interval, the exact
// value where a solver applies, and a verdict on whether they agree. The result depends on the scenario and its seed,
// and not on the number of workers. [Scenario.Solve] runs the solvers alone, and [Scenario.Trace] shows one replication.
//
// [NewCatalog] adds types of policy that scenarios can name.
// [Scenario.AddPolicy] and [Scenario.AddTunedPolicy] let a policy of your own meet the same faults as the scenario's.
// [Fit] fits distributions to a table of lifetimes or a fault log.
package scenarios
