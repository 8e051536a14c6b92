# Some servers fail far more often than the rest. After how many removals should one be retired?
#
# Published: the fleet, its faults, the repairs and the time to reconfigure are the defaults of the
# simulator AIReSim (github.com/karthikp-ubc/airesim, config.yaml). It reports 9,866 +- 13 h for
# this job without retirement.
# Assumed: that a retired server is replaced by a new one in the time of a repair, and at no price.
faultsim: 1
name: job-lemons
description: When to retire a server, on AIReSim's figures
study: task
unit: h

modules:
  - name: server
    kind: cpu
    count: 4096
    arrival: {rate: 0.01/d}    # of a sound server
    permanent: {share: 1}
    lemons: {share: 0.15, factor: 6, cure: 0.76}
    spares: 264
    repair: {mean: 40.4h}

workload: {work: 256d}
# AIReSim loses no work at a fault, for which free and frequent checkpoints stand in.
costs: {checkpoint: 0, restore: 0, reconfigure: 20min}

policies:
  - {name: keep, type: checkpoint, interval: 0.001}
  - {name: retire-1, type: checkpoint, interval: 0.001, retire_after: 1}
  - {name: retire-2, type: checkpoint, interval: 0.001, retire_after: 2}
  - {name: retire-3, type: checkpoint, interval: 0.001, retire_after: 3}

# A repair that cures 76% gives a better server than a new one. With poorer repairs, which are assumed, that changes.
sweep:
  modules.server.lemons.cure: [0.76, 0.3]
run: {replications: 50, seed: 1}
