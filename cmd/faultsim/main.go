// Faultsim injects faults into models of hardware, runs recovery policies against
// them, and checks what it measures against analytic solvers.
package main

import "github.com/faultsim/faultsim/cmd/faultsim/command"

func main() { command.Main() }
