# How many parity shards does a stripe of 17 data shards need for eleven nines:
# a chance of 1e-11 at most of losing data in a year?
#
# The failure rate and the rebuild time are assumed, as is that disks fail
# independently. See storage-erasure for what a shared rack does to that.
faultsim: 1
name: choose-parity
description: The least parity that gives eleven nines of durability
study: lifetime
unit: y

parameters:
  parity: 3

redundancy:
  units: 17 + parity
  needed: 17
  failure: {rate: 1%/y}
  repair: {mean: 3d}
  crews: all # every failed disk is rebuilt at once

at: [1]
measures: [unreliability]

choose:
  parity: [1, 2, 3, 4, 5, 6]
require: unreliability(1y) <= 1e-11
minimize: parity
run: {replications: 20000, seed: 1}
