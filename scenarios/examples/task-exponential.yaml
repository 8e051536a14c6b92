# One module runs one task. Is it better to retry a fault, and for how long?
# Times are in units of the task's length, as in Lee and Shin's figures.
faultsim: 1
name: task-exponential
description: Fixed retry against Lee and Shin's optimal retry, on one faulty CPU
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 0.8}       # the time to the next fault; {mean: 1.25} is the same
    transient:                 # active for a while, then gone
      share: 0.6
      active: {rate: 15}
    intermittent:              # comes and goes until the module is replaced
      share: 0.3
      active: {rate: 10}
      benign: {rate: 5}
    permanent: {share: 0.1}    # the three shares sum to 1

workload: {work: 1}            # running time without faults; add deadline: 2 to count misses
costs: {reconfigure: 0.1}      # replacing the module, after which the task restarts

policies:                      # the others are compared with the first
  - {name: optimal, type: lee-shin}
  - {name: fixed, type: fixed-retry, duration: 0.1}   # or duration: optimal
  - {name: never, type: reconfigure}

at: [0.2, 0.9]                 # show the optimal retry limits with this much work left
quantiles: [0.99]
run: {replications: 200000, seed: 1}
