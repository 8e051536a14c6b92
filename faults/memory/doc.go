// Package memory simulates a rank of memory chips whose faults pile up until they defeat its code.
//
// An [Array] gives the rank's shape, its [Code], the period of its scrub, and the rates at which one chip gets
// faults of each [Mode], from a single bit to the whole chip. A scrub removes the transient faults. The array
// fails when some word has more faulty bits than the code corrects.
//
// To make arrays part of a machine, set one as the Array of a fault process. A [Simulator] follows one
// array alone, and a [Fleet] many on one clock. Both go from fault to fault, so a large array costs no more than a small one.
package memory
