# In the shape of Lee and Shin's Figure 3: how long to retry a returning fault
# whose hazard falls. At shape 1 the answer is for ever, or not at all.
faultsim: 1
name: lee-shin-figure-3
description: "Sweep: the retry of a returning fault, for Weibull active times"
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 0.05}
    intermittent:
      share: 1
      active: {dist: weibull, shape: 0.5, scale: 0.1}
      benign: {rate: 5}

workload: {work: 1}
costs: {reconfigure: 0.1}

policies:
  - {name: optimal, type: lee-shin}

sweep:
  modules.cpu.intermittent.active.shape: [0.4, 0.5, 0.6, 0.7, 1]

at: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
quantiles: [0.99]
run: {replications: 20000, seed: 1}
