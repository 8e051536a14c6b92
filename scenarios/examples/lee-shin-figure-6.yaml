# In the shape of Lee and Shin's Figure 6: how long to retry a new fault. As
# faults get frequent, the paper's shortcut V1(x) = x breaks down.
faultsim: 1
name: lee-shin-figure-6
description: "Sweep: the retry of a new fault, and where the paper's shortcut fails"
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 0.8}
    transient: {share: 0.6, active: {rate: 15}}
    intermittent: {share: 0.3, active: {rate: 10}, benign: {rate: 5}}
    permanent: {share: 0.1}

workload: {work: 1}
costs: {reconfigure: 0.1}

policies:
  - {name: optimal, type: lee-shin}

sweep:
  modules.cpu.arrival.rate: [0.01, 0.1, 0.5, 1, 3]

at: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
quantiles: [0.99]
run: {replications: 20000, seed: 1}
