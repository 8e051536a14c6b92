# Koren, Koren and Su's case a: many permanent faults, few latent errors.
# The unit of time is one simple instruction.
faultsim: 1
name: rollback-koren-a
description: "Koren's case a, where one rollback is enough"
study: task

modules:
  - &unit
    name: cpu
    kind: cpu
    coverage: 0.99             # the paper's alpha
    arrival: {rate: 1e-11}
    transient: {share: 0.6, active: {rate: 0.1}}
    permanent: {share: 0.4}    # s
  - {<<: *unit, name: memory, kind: memory}
  - {<<: *unit, name: io, kind: io}

workload:
  instructions: 6e9
  mix:                         # a fault in a module that the class does not use is harmless
    - {name: simple, share: 0.5, time: 1, uses: [cpu], unretryable: 0.1}
    - {name: load, share: 0.3, time: 2, uses: [cpu, memory], unretryable: 0.3}
    - {name: complex, share: 0.2, time: 4, uses: [cpu, memory, io], unretryable: 0.2}

costs: {retry: 10, restore: 2.5e7, reconfigure: 1e9, checkpoint: 3e7}

policies:                      # an interval is in instructions
  - {name: k10, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 0, interval: optimal}
  - {name: k20, type: koren, retries: 10, rollbacks: 2, earlier_rollbacks: 0, interval: optimal}
  - {name: k11, type: koren, retries: 10, rollbacks: 1, earlier_rollbacks: 1, interval: optimal}

quantiles: [0.99]
run: {replications: 200000, seed: 1}
