# Shin and Kim claim that the gain from re-executing grows with the length of the
# task and with the cost of reconfiguring.
faultsim: 1
name: tmr-gain
description: "Sweep: TMR's gain from re-execution against task length and cost"
study: task
unit: h

modules:
  - name: tmr
    kind: tmr                  # three replicas, each with these faults
    arrival: {rate: 0.0053}
    transient: {share: 0.9375, active: {mean: 0.002}}
    permanent: {share: 0.0625}

workload: {work: 50}
costs: {vote: 0.05, reconfigure: 10}

policies:
  - {name: replace, type: tmr-reexecute, votes: 2, reexecutions: 0}
  - {name: bayes, type: tmr-bayes, votes: 2}

sweep:
  costs.reconfigure: [2.5, 12.5]
  workload.work: [10, 25, 50, 100]

quantiles: [0.99]
run: {replications: 100000, seed: 1}
