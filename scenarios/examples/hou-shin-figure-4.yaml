# The chance and the mean length of a retry, for the paper's four parameter sets.
faultsim: 1
name: hou-shin-figure-4
description: "Sweep: retry success and length for the four parameter sets"
study: retry
first_fault: equal             # as in the paper; a running machine goes by-rate

modules:
  - &fair {name: cpu, kind: cpu, arrival: {rate: 1e-4},
           transient: {share: 0.7, active: {rate: 0.2}},
           intermittent: {share: 0.3, active: {rate: 0.2}, benign: {rate: 0.01}}}

sweep:
  modules:
    cases:                     # values with labels
      I: [{<<: *fair, count: 3}]
      II:
        - &good {name: good, kind: cpu, arrival: {rate: 1e-6},
                 transient: {share: 0.7, active: {rate: 0.8}},
                 intermittent: {share: 0.3, active: {rate: 0.8}, benign: {rate: 0.001}}}
        - &bad {name: bad, kind: memory, count: 2, arrival: {rate: 0.01},
                transient: {share: 0.7, active: {rate: 0.05}},
                intermittent: {share: 0.3, active: {rate: 0.05}, benign: {rate: 0.1}}}
      III: [{<<: *bad, count: 1}, {<<: *good, count: 2}]
      IV: [*good, {<<: *bad, count: 1}, *fair]

at: [1, 4, 10, 16, 22, 28, 34]
run: {replications: 50000, seed: 1}
