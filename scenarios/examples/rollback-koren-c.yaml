# Koren, Koren and Su's case c: nearly every error is latent, and for long.
# The unit of time is one simple instruction.
faultsim: 1
name: rollback-koren-c
description: "Koren's case c, where an earlier checkpoint pays"
study: task

modules:
  - &unit
    name: cpu
    kind: cpu
    coverage: 1e-5             # the paper's alpha
    arrival: {rate: 1e-10}
    transient: {share: 0.95, active: {rate: 0.1}}
    permanent: {share: 0.05}    # s
  - {<<: *unit, name: memory, kind: memory}
  - {<<: *unit, name: io, kind: io}

workload:
  instructions: 6e9
  mix:                         # a fault in a module that the class does not use is harmless
    - {name: simple, share: 0.5, time: 1, uses: [cpu], unretryable: 0.1}
    - {name: load, share: 0.3, time: 2, uses: [cpu, memory], unretryable: 0.3}
    - {name: complex, share: 0.2, time: 4, uses: [cpu, memory, io], unretryable: 0.2}

costs: {retry: 10, restore: 1e5, reconfigure: 1e9, checkpoint: 1e4}

policies:                      # an interval is in instructions
  - {name: k10, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 0, interval: optimal}
  - {name: k20, type: koren, retries: 10, rollbacks: 2, earlier_rollbacks: 0, interval: optimal}
  - {name: k11, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 1, interval: optimal}

quantiles: [0.99]
run: {replications: 100000, seed: 1}
