# Every simplex policy runs on every simplex workload, and meets the same faults.
# The unit of time is one simple instruction.
faultsim: 1
name: rollback-side-by-side
description: "Fixed retry, Lee-Shin, Hou-Shin, Koren and periodic checkpoints on one machine"
study: task

modules:
  - &unit
    name: cpu
    kind: cpu
    coverage: 0.9             # the paper's alpha
    arrival: {rate: 1e-10}
    transient: {share: 0.9, active: {rate: 0.1}}
    permanent: {share: 0.1}    # s
  - {<<: *unit, name: memory, kind: memory}
  - {<<: *unit, name: io, kind: io}

workload:
  instructions: 6e9
  mix:                         # a fault in a module that the class does not use is harmless
    - {name: simple, share: 0.5, time: 1, uses: [cpu], unretryable: 0.1}
    - {name: load, share: 0.3, time: 2, uses: [cpu, memory], unretryable: 0.3}
    - {name: complex, share: 0.2, time: 4, uses: [cpu, memory, io], unretryable: 0.2}

costs: {retry: 10, restore: 2.5e7, reconfigure: 1e9, checkpoint: 3e7}

policies:
  - {name: fixed, type: fixed-retry, attempts: 10}
  - {name: lee-shin, type: lee-shin}
  - {name: hou-shin, type: hou-shin, required_success: 0.85}
  - {name: koren, type: koren, retries: optimal, rollbacks: 2, interval: optimal}
  - {name: periodic, type: checkpoint, interval: daly, retry: 100}

quantiles: [0.99]
run: {replications: 100000, seed: 1}
