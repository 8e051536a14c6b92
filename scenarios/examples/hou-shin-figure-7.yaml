# Parameter set I of Hou and Shin, with the rate at which transient faults go varied.
faultsim: 1
name: hou-shin-figure-7
description: "Sweep: retry success against the rate at which transient faults go"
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
  modules.module.transient.active.rate: [0.001, 0.05, 0.2, 5]

at: [1, 4, 10, 16, 22, 28, 34]
run: {replications: 50000, seed: 1}
