# Shin and Kim claim that several votes beat one: each resynchronises a wrong
# replica before a second goes wrong.
faultsim: 1
name: tmr-votes
description: "TMR: one vote against the best number"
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
  - {name: one, type: tmr-bayes, votes: 1}
  - {name: several, type: tmr-bayes, votes: optimal}

quantiles: [0.99]
run: {replications: 200000, seed: 1}
