# In the shape of Lee and Shin's Figure 7: how long to retry a returning fault,
# against the prior belief that it is of the kind that calms quickly.
faultsim: 1
name: lee-shin-figure-7
description: "Sweep: the Bayes retry against the prior"
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 0.01}
    intermittent: {share: 1, active: {rate: 10}, benign: {rate: 5}}

workload: {work: 1}
costs: {reconfigure: 0.1}

policies:
  - name: bayes
    type: lee-shin-bayes
    hypotheses: [{rate: 10}, {rate: 5}]
    prior: [0.5]               # the last hypothesis gets the rest

sweep:
  policies.bayes.prior.0: {from: 0.1, to: 0.9, points: 9}

at: [0.5, 0.55, 0.6, 0.65]
quantiles: [0.99]
run: {replications: 20000, seed: 1}
