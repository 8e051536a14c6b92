# What are the fewest spare servers that keep a job's goodput at 0.89 or more?
#
# The failure rate is that of job-spares, and all else is assumed. To see whether
# the answer stands if that rate is off, add --uncertain mtbf=2500h:5500h.
faultsim: 1
name: choose-spares
description: The fewest spare servers that keep goodput at 0.89
study: task
unit: h

parameters:
  mtbf: 3692h # of one server
  spares: 8

modules:
  - name: server
    kind: cpu
    count: 1024
    arrival: {mean: mtbf}
    permanent: {share: 1}
    spares: spares
    repair: {mean: 24h} # so about 6 servers are away at a time

workload: {work: 14d}
costs: {checkpoint: 30s, restore: 2min, reconfigure: 3min}
policies: [{name: daly, type: checkpoint, interval: daly}]

choose:
  spares: {from: 4, to: 14, points: 11}
require: goodput >= 0.89
minimize: spares
run: {replications: 1000, seed: 1}
