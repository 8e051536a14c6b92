# When a vote fails, re-execute on the same hardware or replace it? Shin and Kim
# claim that re-executing wins, since most faults pass.
faultsim: 1
name: tmr-shin-kim
description: "TMR: re-execution against always reconfiguring"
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
  - {name: twice, type: tmr-reexecute, votes: 2, reexecutions: 2}
  - {name: bayes, type: tmr-bayes, votes: 2}

quantiles: [0.99]
run: {replications: 200000, seed: 1}
