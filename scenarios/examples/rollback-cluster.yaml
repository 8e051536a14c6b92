# A month of work on 2,048 servers, any one of which stops the job when it fails.
# How often should it checkpoint?
faultsim: 1
name: rollback-cluster
description: The checkpoint interval of a month-long job on 2,048 servers
study: task
unit: h

modules:
  - name: node
    kind: cpu
    count: 2048
    arrival: {mean: 16000}     # for one server; `faultsim fit --log` finds it from a fault log
    permanent: {share: 1}

workload: {work: 30d, deadline: 38d}
costs:
  checkpoint: 6min
  restore: 9min
  reconfigure: 15min           # swapping in a spare

policies:
  - {name: every-4h, type: checkpoint, interval: 4h}
  - {name: young, type: checkpoint, interval: young}
  - {name: daly, type: checkpoint, interval: daly}
  - {name: optimal, type: checkpoint, interval: optimal}

quantiles: [0.99]
run: {replications: 20000, seed: 1}
