# Faults are frequent and long, and many are there to stay. Blind re-execution
# now loses to replacing, and only the Bayes policy knows when to try.
faultsim: 1
name: tmr-harsh
description: "TMR under harsh faults, where re-executing blindly loses"
study: task
unit: h

modules:
  - name: tmr
    kind: tmr                  # add voter: {mean: 1000} for faults in the voter
    arrival: {rate: 0.02}
    transient: {share: 0.6, active: {mean: 3}}
    intermittent: {share: 0.2, active: {rate: 1}, benign: {rate: 0.05}}
    permanent: {share: 0.2}

workload: {work: 50}
costs: {vote: 0.1, reconfigure: 25}

policies:
  - {name: replace, type: tmr-reexecute, votes: 3, reexecutions: 0}
  - {name: twice, type: tmr-reexecute, votes: 3, reexecutions: 2}
  - {name: bayes, type: tmr-bayes, votes: 3}
  - {name: tuned, type: tmr-reexecute, votes: optimal, reexecutions: 0}

quantiles: [0.99]
run: {replications: 200000, seed: 1}
