# A job was planned for a fault every 100 hours, and meets one every 8.
# How much of the loss does a policy that learns the rate win back?
faultsim: 1
name: unknown-rate
description: An interval that adapts, against fixed ones, on a fault rate that it was not told
program: github.com/faultsim/faultsim/examples/adaptive
study: task
unit: h

parameters: {mtbf: 8h}

modules:
  - name: cluster
    kind: cpu
    arrival: {mean: mtbf}
    permanent: {share: 1}

workload: {work: 30d}
costs: {checkpoint: 6min, restore: 9min, reconfigure: 15min}

policies:
  - {name: adaptive, type: adaptive, guess: 100h}
  - {name: as-planned, type: checkpoint, interval: 4.4h}   # Daly's rule for the guess
  - {name: every-20min, type: checkpoint, interval: 20min}
  - {name: told, type: checkpoint, interval: daly}         # Daly's rule for the true rate

run: {replications: 2000, seed: 1}
