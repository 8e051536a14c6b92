# Hardware that wears out, and faults whose length has a long tail. The longer
# such a fault has lasted the longer it is likely to go on, so even a returning
# one is worth only a limited retry.
faultsim: 1
name: task-weibull
description: Optimal retry with Weibull and gamma times
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {dist: weibull, shape: 1.5, scale: 1.2}
    transient:
      share: 0.5
      active: {dist: gamma, shape: 0.6, scale: 0.15}
    intermittent:
      share: 0.35
      active: {dist: weibull, shape: 0.5, scale: 0.06}
      benign: {dist: gamma, shape: 2, scale: 0.1}
    permanent: {share: 0.15}

workload: {work: 1, deadline: 2}
costs: {reconfigure: 0.1}

policies:
  - {name: optimal, type: lee-shin}
  - {name: best-fixed, type: fixed-retry, duration: optimal}
  - {name: never, type: reconfigure}

at: [0.5]
quantiles: [0.99]
run: {replications: 200000, seed: 1}
