# Figure 1b of Koren, Koren and Su: the cost of each procedure against the interval.
# The unit of time is one simple instruction.
faultsim: 1
name: koren-figure-1
description: "Sweep: three recovery procedures against the checkpoint interval"
study: task

modules:
  - &unit
    name: cpu
    kind: cpu
    coverage: 0.01             # the paper's alpha
    arrival: {rate: 1.8e-10}
    transient: {share: 0.995, active: {rate: 0.1}}
    permanent: {share: 0.005}    # s
  - {<<: *unit, name: memory, kind: memory}
  - {<<: *unit, name: io, kind: io}

workload:
  instructions: 6e9
  mix:                         # a fault in a module that the class does not use is harmless
    - {name: simple, share: 0.5, time: 1, uses: [cpu], unretryable: 0.1}
    - {name: load, share: 0.3, time: 2, uses: [cpu, memory], unretryable: 0.3}
    - {name: complex, share: 0.2, time: 4, uses: [cpu, memory, io], unretryable: 0.2}

costs: {retry: 10, restore: 1e5, reconfigure: 5e9, checkpoint: 5e6}

policies:                      # an interval is in instructions
  - {name: k10, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 0, interval: 6e7}
  - {name: k20, type: koren, retries: 10, rollbacks: 2, earlier_rollbacks: 0, interval: 6e7}
  - {name: k11, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 1, interval: 6e7}

sweep:                         # * stands for every item of a list
  policies.*.interval: {from: 1e7, to: 3e8, points: 9, scale: log}

quantiles: [0.99]
run: {replications: 10000, seed: 1}
