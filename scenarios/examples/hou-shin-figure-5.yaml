# Parameter set I of Hou and Shin, with the fault rate varied.
faultsim: 1
name: hou-shin-figure-5
description: "Sweep: retry success against the fault rate"
study: retry
first_fault: equal             # as in the paper; a running machine goes by-rate

modules:
  - name: module
    kind: cpu
    count: 3
    arrival: {rate: 1e-4}
    transient: {share: 0.7, active: {rate: 0.2}}
    intermittent: {share: 0.3, active: {rate: 0.2}, benign: {rate: 0.01}}

sweep:
  modules.module.arrival.rate: [1e-6, 1e-3, 0.01, 0.1]

at: [1, 4, 10, 16, 22, 28, 34]
run: {replications: 50000, seed: 1}
